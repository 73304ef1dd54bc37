"""What the readers of workbooks share: archives and XML read within limits, and numbers as a cell shows them."""

import datetime
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from functools import lru_cache
from xml.parsers import expat

from bulletin.formats.sheets.cells import Cell, exact
from bulletin.formats.sheets.lines import MEGABYTE, too_large
from vehicles.i18n import Message
from vehicles.reading.faults import InputError, refusal
from vehicles.reading.fields import Exact

MOST_SHEETS = 50
CHUNK = 64 * 1024
_DEEPEST = 40
_MOST_NAMES = 2000
_PADDED = re.compile(r"0{2,20}")


def unreadable() -> InputError:
    return refusal(Message("This workbook is damaged or locked. Save the sheet as XLSX or CSV, with no password."))


def too_many_sheets() -> InputError:
    return too_large(Message("A workbook has at most {most} sheets.", most=MOST_SHEETS))


@contextmanager
def refusing_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, OSError, RuntimeError):
        raise unreadable() from None
    except (LookupError, ValueError, ArithmeticError):
        raise unreadable() from None


def open_archive(content: bytes, unpacked_megabytes: int) -> zipfile.ZipFile:
    with refusing_damage():
        archive = zipfile.ZipFile(io.BytesIO(content))
        parts = archive.infolist()
    # zipfile stops at the declared size, so a false one unpacks no more than this.
    if sum(part.file_size for part in parts) > unpacked_megabytes * MEGABYTE:
        raise too_large(Message("Unpacked, the file is larger than {size} MB.", size=unpacked_megabytes))
    if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
        raise unreadable()
    return archive


class GuardedParser:
    """An expat parser that refuses a DTD, and with it every entity, and XML that would fill the memory."""

    def __init__(self) -> None:
        self._unparsed = 0
        self._names: dict[str, str] = {}
        self.expat = expat.ParserCreate(intern=self._names)
        self.expat.buffer_text = True
        self.expat.StartDoctypeDeclHandler = self._doctype

    def check(self, chunk: bytes, *, closed_any: bool, depth: int) -> None:
        """Call it after each chunk."""
        self._unparsed = 0 if closed_any else self._unparsed + len(chunk)
        if self._unparsed > MEGABYTE or depth > _DEEPEST or len(self._names) > _MOST_NAMES:
            raise unreadable()

    def _doctype(self, *_: object) -> None:
        raise unreadable()


def shown_number(value: float) -> Exact:
    """A spreadsheet shows 15 digits; those beyond are the noise of binary fractions."""
    number = Decimal(f"{value:.15g}")
    if not number.is_finite() or number.adjusted() > 130:
        raise unreadable()
    return exact(number)


def as_formatted(value: Exact, code: str) -> Cell:
    """With the leading zeros or the per cent sign that its number format shows."""
    if _is_percent(code):
        return as_percent(value)
    return str(value).zfill(len(code)) if _PADDED.fullmatch(code) and isinstance(value, int) and value >= 0 else value


@lru_cache(maxsize=256)
def _is_percent(code: str) -> bool:
    return "%" in re.sub(r'"[^"]*"|\\.', "", code)


def as_percent(value: Exact) -> str:
    return f"{Decimal(value * 100).normalize():f} %"


def moment(value: object, written: str) -> Cell:
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date()
    return value if isinstance(value, (datetime.date, datetime.time)) else written
