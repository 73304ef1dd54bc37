"""Bytes to text: UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark."""

import codecs
import re

from vehicles.i18n import Message
from vehicles.reading.faults import refusal

# A mark, or an accented letter in UTF-8. In Windows-1252 that would be Ã before a symbol, which no text has.
_SURELY_UTF_8 = re.compile(rb"\A\xef\xbb\xbf|\xc3[\xa1-\xbf]")


def wide_encoding(start: bytes) -> str | None:
    """The UTF-16 codec for a file that starts with these bytes, or None for a one-byte encoding."""
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # With no mark, UTF-16 shows by the zero byte beside each Latin letter.
    sample = start[:64]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) * 4 <= len(sample):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def decode(data: bytes) -> str:
    wide = wide_encoding(data)
    for encoding in [wide] if wide else ["utf-8", "cp1252"]:
        try:
            return (data.removeprefix(codecs.BOM_UTF8) if encoding == "utf-8" else data).decode(encoding)
        except UnicodeDecodeError as error:
            if encoding == "utf-8" and _SURELY_UTF_8.search(data):
                place = Message("line {line}", line=error.object.count(b"\n", 0, error.start) + 1)
                raise refusal(Message("The file is in UTF-8, but this line is not. Save it again."), place) from None
    raise refusal(Message("This is not text in UTF-8, UTF-16 or Windows-1252."))
