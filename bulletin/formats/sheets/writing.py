"""Sheets that import again unchanged, and in which no text is ever taken for a formula."""

import csv
import datetime
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import chain, islice
from typing import Literal

from bulletin.formats.sheets.cells import TWO_READINGS, YES_OR_NO, Choice
from bulletin.formats.sheets.columns import Column
from bulletin.formats.sheets.delimited import FORMULA_START
from bulletin.formats.sheets.lines import column_letters
from vehicles.i18n import Message, current_language, render

Format = Literal["csv", "xlsx"]
MEDIA_TYPES: dict[Format, str] = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
_ROWS_FOR_WIDTHS = 100


def write_sheet(
    columns: Sequence[Column], rows: Iterable[Mapping[str, object]], format: Format, language: str = ""
) -> bytes:
    """A header, then each row's values by key. The language is by default the reader's."""
    language = language or current_language()

    def line(row: Mapping[str, object]) -> Iterator[object]:
        for column in columns:
            value, read = row.get(column.key), column.read
            yield read.word(value, language) if isinstance(read, Choice) and isinstance(value, str) else value

    header = [column.header(language) for column in columns]
    return write_grid(chain([header], (list(line(row)) for row in rows)), format, language)


def write_grid(lines: Iterable[Sequence[object]], format: Format, language: str = "") -> bytes:
    """A cell is a text, a `Message`, a number, a boolean, a date, a time or None. The first line is the header."""
    language = language or current_language()
    plain = ([_plain(value, language) for value in line] for line in lines)
    return _csv(plain, language) if format == "csv" else _xlsx(plain)


def _plain(value: object, language: str) -> object:
    if isinstance(value, bool):
        return YES_OR_NO.word("true" if value else "false", language)
    if isinstance(value, float):
        return Decimal(repr(value))
    if isinstance(value, datetime.datetime):
        return value.replace(tzinfo=None, microsecond=0)
    if value is None or isinstance(value, (int, Decimal, datetime.date, datetime.time)):
        return value
    return _UNWRITABLE.sub("\ufffd", render(value, language) if isinstance(value, (Message, list)) else str(value))


def _csv(lines: Iterable[list[object]], language: str) -> bytes:
    """As a spreadsheet in that language expects it; the byte-order mark tells it that this is UTF-8."""
    file = io.StringIO()
    writer = csv.writer(file, delimiter=";" if language == "fr" else ",")
    writer.writerows([_field(value, language) for value in line] for line in lines)
    return file.getvalue().encode("utf-8-sig")


def _field(value: object, language: str) -> object:
    if isinstance(value, str):
        value = value.strip()
        return f"'{value}" if FORMULA_START.match(value) else value
    if isinstance(value, Decimal):
        text = f"{value.normalize():f}"
        # A fourth decimal keeps 12.345 from being taken for thousands.
        text += "0" if TWO_READINGS.fullmatch(text.lstrip("-")) else ""
        return text.replace(".", ",") if language == "fr" else text
    if isinstance(value, datetime.time):
        return value.isoformat("seconds" if value.second else "minutes")
    return value


def _xlsx(lines: Iterator[list[object]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    book = Workbook(write_only=True)
    sheet = book.create_sheet("bulletin")
    sheet.freeze_panes = "A2"
    top = list(islice(lines, _ROWS_FOR_WIDTHS))
    for index in range(max(map(len, top), default=0)):
        longest = max(len(str(line[index] or "")) for line in top if index < len(line))
        sheet.column_dimensions[column_letters(index)].width = min(max(longest, 6), 60) + 3
    bold = Font(name="Calibri", size=11, bold=True)

    def cell(value: object, is_header: bool) -> object:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, _LIKE_AN_ESCAPE.sub("_x005F_", value))
        text.data_type = "s"
        if FORMULA_START.match(value) or value.isdigit():
            # So that it stays text when somebody edits it.
            text.number_format = "@"
        if is_header:
            text.font = bold
        return text

    for number, line in enumerate(chain(top, lines)):
        sheet.append([cell(value, number == 0) for value in line])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
