"""The lines of an XLS workbook, the format of Excel before 2007."""

import datetime
import io
from typing import Any

from bulletin.formats.sheets import packages
from bulletin.formats.sheets.apart import read_apart, serve
from bulletin.formats.sheets.cells import Cell
from bulletin.formats.sheets.layout import Layout, Merge, Table
from bulletin.formats.sheets.lines import SPARE_LINES, Limits, Line

MOST_MEGABYTES = 10
_MOST_CELLS = 1_000_000


def read_tables(content: bytes, limits: Limits) -> list[Table]:
    """The visible sheets."""
    Limits(megabytes=MOST_MEGABYTES).check_size(len(content))
    found = read_apart(__name__, content, limits.rows + SPARE_LINES)
    if found == "sheets":
        raise packages.too_many_sheets()
    if found == "rows":
        raise limits.too_many_rows()
    if found is None:
        raise packages.unreadable()
    with packages.refusing_damage():
        return [_table(sheet) for sheet in found]


def _table(sheet: dict[str, Any]) -> Table:
    layout = Layout(hidden_rows=set(sheet["hidden_rows"]), hidden_columns=set(sheet["hidden_columns"]))
    for merge in sheet["merges"]:
        layout.merge(Merge(*merge))
    for row, column, wholly in sheet["struck"]:
        layout.strike(row, column, wholly=wholly)
    for row, text in sheet["comments"]:
        layout.comments.setdefault(row, []).append(text)
    return Table(sheet["name"], [Line(number, list(map(_cell, cells))) for number, cells in sheet["lines"]], layout)


def _cell(sent: Any) -> Cell:
    if not isinstance(sent, list):
        return sent.encode(errors="replace").decode() if isinstance(sent, str) else sent
    kind, value, code = sent
    if kind == "moment":
        return packages.moment(datetime.datetime.fromisoformat(value), value)
    if kind == "time":
        return datetime.time.fromisoformat(value)
    return packages.as_formatted(packages.shown_number(value), code)


def _read(content: bytes, most_lines: int) -> Any:
    """In the other process: plain values, or the name of a limit that is passed."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    )
    if book.nsheets > packages.MOST_SHEETS:
        return "sheets"
    sheets = [sheet for sheet in book.sheets() if not sheet.visibility]
    if sum(sheet.row_len(row) for sheet in sheets for row in range(sheet.nrows)) > _MOST_CELLS:
        return "rows"
    found = [_sheet(book, sheet) for sheet in sheets]
    return "rows" if any(len(sheet["lines"]) > most_lines for sheet in found) else found


def _sheet(book: Any, sheet: Any) -> dict[str, Any]:
    lines, struck = [], []
    for row in range(sheet.nrows):
        cells = [_value(book, cell) for cell in sheet.row(row)]
        while cells and cells[-1] is None:
            cells.pop()
        if cells:
            lines.append((row + 1, cells))
        for column, cell in enumerate(cells):
            if cell is not None and True in (strikes := _strikes(book, sheet, row, column)):
                struck.append((row + 1, column, False not in strikes))
    return {
        "name": sheet.name.encode(errors="replace").decode(),
        "lines": lines,
        "struck": struck,
        "merges": [(top + 1, bottom, left, right - 1) for top, bottom, left, right in sheet.merged_cells],
        "hidden_rows": [row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden or not info.height],
        "hidden_columns": [column for column, info in sheet.colinfo_map.items() if info.hidden or not info.width],
        "comments": [(row + 1, note.text) for (row, _), note in sheet.cell_note_map.items()],
    }


def _strikes(book: Any, sheet: Any, row: int, column: int) -> set[bool]:
    """For each font in the cell, whether it is struck through."""
    runs = dict(sheet.rich_text_runlist_map.get((row, column), ()))
    runs.setdefault(0, book.xf_list[sheet.cell_xf_index(row, column)].font_index)
    return {bool(book.font_list[font].struck_out) for font in runs.values()}


def _value(book: Any, cell: Any) -> Any:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_TEXT:
        return cell.value.strip() or None
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 200_000:
        moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
        return ["time", moment.time().isoformat(), ""] if cell.value < 1 else ["moment", moment.isoformat(), ""]
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return ["number", cell.value, (number_format and number_format.format_str) or ""]
    return None


if __name__ == "__main__":
    serve(_read)
