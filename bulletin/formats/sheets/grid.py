"""From an upload to its lines of raw cells, whatever its format."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import NamedTuple

from bulletin.formats.sheets import delimited
from bulletin.formats.sheets.layout import UNCOMPUTED, Layout, with_merged_cells
from bulletin.formats.sheets.lines import SPARE_LINES, USUAL_LIMITS, Limits, Line, place
from vehicles.i18n import Message
from vehicles.reading.faults import InputError, quote, refusal
from vehicles.reading.text import decode

# A spreadsheet may save every row that was ever formatted.
_MOST_BLANK_LINES = 2**20
# Only the top of a workbook's other sheets is read, and they may be of any length.
_SURELY_MEANT = 1000
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

STRUCK_CELL = Message("This cell is struck through. Clear it or type it again, so that it says one thing.")
NO_RESULT = Message("This formula has no saved result. Open the workbook and save it again.")


class Reading(NamedTuple):
    """One sheet of a workbook, or a text split at one separator."""

    sheet_name: str
    lines: Iterator[Line]
    layout: Layout


def is_workbook(content: bytes | str) -> bool:
    return isinstance(content, bytes) and content.startswith((_ZIP, _OLD_EXCEL))


def _refuse_other_formats(content: bytes) -> None:
    if content.startswith((b"%PDF", b"\x1f\x8b")):
        raise refusal(Message("This format is not read. Save the sheet as XLSX or CSV, with no password."))


def _sheets(content: bytes, limits: Limits) -> list[Reading]:
    # These are slow to import, and a CSV file needs none of them.
    from bulletin.formats.sheets import ods, packages, xls

    if content.startswith(_OLD_EXCEL):
        tables = xls.read_tables(content, limits)
    elif "content.xml" in (archive := packages.open_archive(content, limits.unpacked_megabytes)).namelist():
        tables = ods.read_tables(packages.open_archive(content, ods.MOST_UNPACKED_MEGABYTES), limits)
    else:
        from bulletin.formats.sheets.workbook import Workbook

        book, found = Workbook(archive), []
        for part, name in book.sheets.items():
            layout = Layout()
            lines = _limited(book.lines(part, layout), limits, partial(book.has_more_lines, part))
            found.append(Reading(name, with_merged_cells(lines, layout), layout))
        return found
    return [Reading(name, with_merged_cells(lines, layout), layout) for name, lines, layout in tables]


def as_text(content: bytes | str) -> str:
    text = content.encode(errors="replace").decode() if isinstance(content, str) else decode(content)
    if "\0" in text:
        raise refusal(Message("This is not text in UTF-8, UTF-16 or Windows-1252."))
    return text.lstrip("\ufeff")


def readings(content: bytes | str, limits: Limits) -> list[Reading]:
    """The ways in which this content could be read, the likeliest first."""
    limits.check_size(len(content))
    if isinstance(content, bytes) and is_workbook(content):
        return _sheets(content, limits)
    limits.check_csv_size(len(content))
    if isinstance(content, bytes):
        _refuse_other_formats(content)
        if delimited.has_more_lines(content, limits.rows + SPARE_LINES):
            raise limits.too_many_rows()
    text = as_text(content)
    return [
        Reading("", _limited(delimited.read_lines(text, separator, limits.rows + _MOST_BLANK_LINES), limits), Layout())
        for separator in delimited.separators(text)
    ]


def _limited(
    lines: Iterator[Line], limits: Limits, has_more_than: Callable[[int], bool] = lambda most: False
) -> Iterator[Line]:
    most = limits.rows + SPARE_LINES
    for count, line in enumerate(lines):
        if count >= most or (count == _SURELY_MEANT and has_more_than(most)):
            raise limits.too_many_rows()
        yield line


def read_grid(content: bytes | str, limits: Limits = USUAL_LIMITS) -> Iterator[Line]:
    """The lines that have something in them, as a stream. There is at least one."""
    found = readings(content, limits)
    filled = [
        Reading(name, chain([first], lines), layout)
        for name, lines, layout in (found if is_workbook(content) else found[:1])
        if (first := next(lines, None))
    ]
    if not filled:
        raise empty()
    if len(filled) > 1:
        raise several_sheets([reading.sheet_name for reading in filled])
    return _plain_lines(filled[0])


def _plain_lines(reading: Reading) -> Iterator[Line]:
    """Every cell of a grid counts, so none may be struck through."""
    for line in reading.lines:
        if struck := reading.layout.touched(line.number):
            raise refusal(STRUCK_CELL, place(line.number, min(struck)))
        if UNCOMPUTED in line.cells:
            raise refusal(NO_RESULT, place(line.number, line.cells.index(UNCOMPUTED)))
        yield line


def empty() -> InputError:
    return refusal(Message("The sheet is empty."))


def several_sheets(names: list[str]) -> InputError:
    return refusal(Message("Several sheets could be meant: {names}. Keep one.", names=[quote(name) for name in names]))
