"""Bytes to text: UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark."""

import codecs

from vehicles.i18n import Message
from vehicles.reading.faults import refusal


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
    for encoding in [wide] if wide else ["utf-8-sig", "cp1252"]:
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    raise refusal(Message("This is not text in UTF-8, UTF-16 or Windows-1252."))
