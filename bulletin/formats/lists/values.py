"""The typed values of each vehicle's row."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from bulletin.formats.lists import parsers
from bulletin.formats.lists.columns import ListColumn
from bulletin.formats.lists.rows import ListRow, inherited_cells
from bulletin.formats.marking_columns import vehicle_number
from bulletin.formats.sheets import Amount, Cell, Line, grid, place
from bulletin.formats.sheets.layout import UNCOMPUTED, Table
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.reading.faults import Fault, InputError, quote, refusal

DASH = "-"
"""The value of a braked weight or a regime that is written as a dash: there is none, which a blank doesn't say."""
# Between the cells that a vehicle's rows have in one column. A no-break space tells it from anything typed.
_AND = ";\xa0"


@dataclass
class Listed:
    """One vehicle of the list."""

    line: Line
    columns: dict[str, ListColumn]
    values: dict[str, Any] = field(default_factory=dict)
    """By key, for the columns that the sheet has. A blank is None."""
    notes: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    """All the free text about it, whether or not it is kept as a note."""
    comments: list[str] = field(default_factory=list)
    """Those of its remarks that are attached to its cells."""
    brake_doubt: str = ""
    """Its cell under “brake”, where that doesn't say whether it brakes."""
    cautions: list[str] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)

    @property
    def key(self) -> str:
        return numbers.key(self.values.get("number") or "")

    @property
    def name(self) -> str:
        return numbers.display(self.values.get("number") or "")

    @property
    def is_locomotive(self) -> bool:
        return (self.values.get("kind") or numbers.kind_of(self.key)) == "locomotive"

    def place(self, key: str = "") -> Message:
        column = self.columns.get(key)
        return column.place(self.line.number) if column else place(self.line.number)


def read_values(rows: Sequence[ListRow], columns: Sequence[ListColumn], table: Table) -> list[Listed]:
    vehicles = _whole_lines(rows, table)
    lines = [line for _, line in vehicles]
    judged = [each for each in columns if each.is_judged and each.key != "number"]
    marks = _decimal_marks(lines, judged)
    readers = [(each, _reader(each, lines, marks)) for each in judged]
    by_key = {each.key or "": each for each in reversed(columns) if each.is_judged}
    found = []
    for row, line in vehicles:
        listed = Listed(line, by_key)
        struck = table.layout.touched(line.number)
        _take(listed, by_key["number"], _number, row.number, is_struck=False)
        for column, read in readers:
            _take(listed, column, read, line.cell(column.index), is_struck=column.index in struck)
        _take_free_text(listed, columns, table)
        _keep_description_of_goods(listed)
        found.append(listed)
    return found


def _whole_lines(rows: Sequence[ListRow], table: Table) -> list[tuple[ListRow, Line]]:
    """A vehicle that takes several rows has all their cells. A ditto mark stands for the cell above it."""
    inherited = inherited_cells(table)
    found: list[tuple[ListRow, Line]] = []
    above = Line(0, [])
    for row in rows:
        if row.role not in ("vehicle", "more", "struck", "declined"):
            continue
        own = [_unless_ditto(cell, above.cell(index)) for index, cell in enumerate(row.line.cells)]
        above = Line(row.line.number, own)
        if row.role == "vehicle":
            found.append((row, Line(row.line.number, list(own))))
        elif row.role == "more":
            whole = found[-1][1].cells
            whole += [None] * (len(own) - len(whole))
            for index, cell in enumerate(own):
                if cell is not None and (row.line.number, index) not in inherited:
                    whole[index] = cell if whole[index] is None else f"{whole[index]}{_AND}{cell}"
    return found


def _unless_ditto(cell: Cell, above: Cell) -> Cell:
    return above if parsers.is_ditto(cell) and above is not None else cell


def _number(cell: Cell) -> str:
    text = vehicle_number(cell)
    found = [] if numbers.is_european(text) else numbers.within(text)
    if len(found) > 1:
        raise refusal(Message("{value} holds several vehicle numbers. Give each a row.", value=quote(text)))
    return text


def _take(listed: Listed, column: ListColumn, read: Callable[[Cell], object], cell: Cell, *, is_struck: bool) -> None:
    if cell == UNCOMPUTED:
        listed.faults.append(Fault(place(listed.line.number, column.index), grid.NO_RESULT))
        return
    try:
        if is_struck:
            raise refusal(grid.STRUCK_CELL)
        listed.values[column.key or ""] = None if cell is None else read(cell)
    except InputError as error:
        listed.faults += [Fault(column.place(listed.line.number), fault.message) for fault in error.faults]


def _take_free_text(listed: Listed, columns: Sequence[ListColumn], table: Table) -> None:
    noted = [each for each in columns if each.key == "note" and not each.is_blank]
    struck = table.layout.struck.get(listed.line.number, ())
    for column in columns:
        cell = listed.line.cell(column.index)
        if (
            column.is_declined
            or column.is_judged
            or cell is None
            or cell == UNCOMPUTED
            or parsers.is_dash(cell)
            or column.index in struck
        ):
            continue
        text = parsers.one_line(cell)
        listed.remarks.append(text)
        if column in noted and text:
            is_bare = not column.header or (len(noted) == 1 and column.header.casefold() == "note")
            listed.notes.append(text if is_bare else f"{_as_caption(column.header)}: {text}")
    listed.comments += filter(None, map(parsers.one_line, table.layout.comments.get(listed.line.number, ())))
    listed.remarks += listed.comments
    listed.notes += listed.comments


def _keep_description_of_goods(listed: Listed) -> None:
    column = listed.columns.get("un_numbers")
    text = parsers.one_line(listed.line.cell(column.index) or "") if column else ""
    if listed.values.get("un_numbers") not in (None, True, []) and re.search(r"(?i)\b(?!un|onu)[a-z]{2}", text):
        listed.notes.append(text)


def _as_caption(header: str) -> str:
    """On one line, with any word mended that a narrow column broke."""
    return re.sub(r"(?<=[a-z])- (?!(und|oder|en|of) )(?=[a-z])", "", parsers.one_line(header)).rstrip(": ")


def _decimal_marks(lines: Sequence[Line], columns: Sequence[ListColumn]) -> str:
    """Those that the sheet surely uses as such."""
    texts = (str(line.cell(each.index)) for each in columns if isinstance(each.column.read, Amount) for line in lines)
    return "".join({found[1] for text in texts if (found := re.fullmatch(r"\d+([.,])\d\d?", text))})


def _reader(column: ListColumn, lines: Sequence[Line], marks: str) -> Callable[[Cell], object]:
    key, read = column.key or "", column.column.read
    if isinstance(read, Amount):
        mark = read.decimal_mark([line.cell(column.index) for line in lines], column.unit, marks)
        read = partial(read, unit=column.unit, decimal_mark=mark)

    def reader(cell: Cell) -> object:
        if key == "load_kg" and parsers.is_not_available(cell):
            return None
        if key == "load_kg" and _AND in str(cell):
            return sum(load_kg for part in str(cell).split(_AND) if isinstance(load_kg := reader(part), int))
        if key == "max_speed_kmh" and re.fullmatch(r"\d{2,3} ?/ ?\d{2,3}", str(cell)):
            # Loaded and empty, in either order.
            return read(min(map(int, str(cell).split("/"))))
        if key == "load_kg" and (parsers.is_dash(cell) or str(cell).casefold() in parsers.EMPTY_WORDS):
            return 0
        if parsers.is_dash(cell) and not (key == "device" and str(cell)[0].isalpha()):
            is_of_the_brake = key in ("braked_t", "regime") or key.startswith("step")
            return DASH if is_of_the_brake else False if read is parsers.tick else None
        if key == "rank":
            return _rank(cell, read)
        if key == "un_numbers" and parsers.is_yes(cell):
            return True
        return parsers.regime_or_isolated(cell) if key == "regime" else read(cell)

    return reader


def _rank(cell: Cell, read: Callable[[Cell], object]) -> object:
    """A locomotive is often marked with a word in place of a rank."""
    return None if re.fullmatch(r"[^\W\d]{1,12}\.? ?\d?", str(cell)) else read(str(cell).rstrip(".)"))
