"""The lines of an ODS workbook. All its sheets are in one part, so they are read together."""

import datetime
import re
import zipfile

from bulletin.formats.sheets import packages
from bulletin.formats.sheets.cells import Cell
from bulletin.formats.sheets.layout import Layout, Merge, Table
from bulletin.formats.sheets.lines import MOST_COLUMNS, SPARE_LINES, Limits, Line, too_wide
from bulletin.formats.sheets.packages import GuardedParser

MOST_UNPACKED_MEGABYTES = 30
_MOST_CELLS = 2_000_000
_DURATION = re.compile(r"PT(\d\d?)H(\d\d)M(\d\d)(?:\.\d+)?S", re.ASCII)
_SPACES = {"text:s": " ", "text:tab": " ", "text:line-break": "\n"}
_CELLS = ("table:table-cell", "table:covered-table-cell")

Attributes = dict[str, str]


def read_tables(archive: zipfile.ZipFile, limits: Limits) -> list[Table]:
    """The visible sheets."""
    reader = _Reader(limits)
    with packages.refusing_damage():
        for part in ("styles.xml", "content.xml"):
            if part == "content.xml" or part in archive.namelist():
                reader.read(archive, part)
    return [table for table in reader.tables if table.name not in reader.hidden]


class _Styles:
    def __init__(self) -> None:
        self._parents: dict[str, str] = {}
        self._struck: dict[str, bool] = {}
        self._applied_by_rule: dict[str, list[str]] = {}
        self.hidden_tables: set[str] = set()
        self._name = ""

    def take(self, element: str, attributes: Attributes) -> None:
        if element in ("style:style", "style:default-style"):
            self._name = attributes.get("style:name", "")
            self._parents[self._name] = attributes.get("style:parent-style-name", "")
        elif element == "style:text-properties" and "style:text-line-through-style" in attributes:
            self._struck[self._name] = attributes["style:text-line-through-style"] != "none"
        elif element == "style:table-properties" and attributes.get("table:display") == "false":
            self.hidden_tables.add(self._name)
        elif element == "style:map":
            self._applied_by_rule.setdefault(self._name, []).append(attributes.get("style:apply-style-name", ""))

    def strikes(self, name: str, otherwise: bool = False) -> bool:
        for _ in range(10):
            if name and name in self._struck:
                return self._struck[name]
            name = self._parents.get(name, "")
        return otherwise

    def may_strike(self, name: str) -> bool:
        return any(map(self.strikes, self._applied_by_rule.get(name, ())))


class _Reader:
    def __init__(self, limits: Limits) -> None:
        self.tables: list[Table] = []
        self.hidden: set[str] = set()
        self._limits, self._styles = limits, _Styles()
        self._open: list[tuple[str, Attributes]] = []
        self._closed = self._cell_count = 0
        self._column_styles: list[str] = []
        self._row, self._column = 1, 0
        self._cells: list[Cell] = []
        self._row_style = ""
        # Of the open cell: whether the text is struck through at each level of its spans, and its runs of text.
        self._strikes: list[bool] = []
        self._runs: list[tuple[str, bool]] = []
        self._comment: list[str] | None = None

    def read(self, archive: zipfile.ZipFile, part: str) -> None:
        parser = GuardedParser()
        parser.expat.StartElementHandler = self._start
        parser.expat.EndElementHandler = self._end
        parser.expat.CharacterDataHandler = self._characters
        with archive.open(part) as file:
            while chunk := file.read(packages.CHUNK):
                self._closed = 0
                parser.expat.Parse(chunk, False)
                parser.check(chunk, closed_any=bool(self._closed), depth=len(self._open))
        parser.expat.Parse(b"", True)

    def _start(self, element: str, attributes: Attributes) -> None:
        self._open.append((element, attributes))
        if element.startswith("style:"):
            self._styles.take(element, attributes)
        elif element == "table:table":
            self._start_table(attributes)
        elif element == "table:table-column":
            self._take_columns(attributes)
        elif element == "table:table-row":
            self._cells, self._column = [], 0
            self._row_style = attributes.get("table:default-cell-style-name", "")
        elif element in _CELLS:
            self._strikes, self._runs = [self._styles.strikes(self._style_of(attributes))], []
        elif element == "office:annotation":
            self._comment = []
        elif element == "text:span" and self._strikes:
            self._strikes.append(self._styles.strikes(attributes.get("text:style-name", ""), self._strikes[-1]))
        elif element in _SPACES:
            self._add_text(_SPACES[element])

    def _characters(self, text: str) -> None:
        if self._open[-1][0].startswith("text:"):
            self._add_text(text)

    def _add_text(self, text: str) -> None:
        if self._comment is not None:
            self._comment.append(text)
        elif self._strikes:
            self._runs.append((text, self._strikes[-1]))

    def _end(self, element: str) -> None:
        self._closed += 1
        attributes = self._open.pop()[1]
        if element == "text:p":
            self._add_text("\n")
        elif element == "text:span" and len(self._strikes) > 1:
            self._strikes.pop()
        elif element == "office:annotation" and self._comment is not None:
            self.tables[-1].layout.comments.setdefault(self._row, []).append("".join(self._comment).strip())
            self._comment = None
        elif element in _CELLS:
            self._end_cell(attributes, is_covered=element != _CELLS[0])
        elif element == "table:table-row":
            self._end_row(attributes)

    def _start_table(self, attributes: Attributes) -> None:
        if len(self.tables) >= packages.MOST_SHEETS:
            raise packages.too_many_sheets()
        self.tables.append(Table(attributes.get("table:name", ""), [], Layout()))
        if attributes.get("table:style-name") in self._styles.hidden_tables:
            self.hidden.add(self.tables[-1].name)
        self._row, self._column_styles = 1, []

    def _take_columns(self, attributes: Attributes) -> None:
        first = len(self._column_styles)
        count = min(_count(attributes, "table:number-columns-repeated"), MOST_COLUMNS - first)
        self._column_styles += [attributes.get("table:default-cell-style-name", "")] * count
        if attributes.get("table:visibility", "visible") != "visible":
            self.tables[-1].layout.hidden_columns.update(range(first, first + count))

    def _style_of(self, attributes: Attributes) -> str:
        of_column = self._column_styles[self._column] if self._column < len(self._column_styles) else ""
        return attributes.get("table:style-name") or self._row_style or of_column

    def _end_cell(self, attributes: Attributes, is_covered: bool) -> None:
        layout, first = self.tables[-1].layout, self._column
        value = None if is_covered else _value(attributes, "".join(text for text, _ in self._runs).strip())
        layout.strikes_by_rule |= value is not None and self._styles.may_strike(self._style_of(attributes))
        strikes = {is_struck for text, is_struck in self._runs if text.strip()}
        self._column += _count(attributes, "table:number-columns-repeated")
        self._strikes = []
        rows, columns = (
            _count(attributes, "table:number-rows-spanned"),
            _count(attributes, "table:number-columns-spanned"),
        )
        if rows > 1 or columns > 1:
            layout.merge(Merge(self._row, self._row + rows - 1, first, first + columns - 1))
        if value is None:
            return
        if self._column > MOST_COLUMNS:
            raise too_wide(self._row)
        self._cells += [None] * (first - len(self._cells)) + [value] * (self._column - first)
        for column in range(first, self._column) if True in strikes else ():
            layout.strike(self._row, column, wholly=False not in strikes)

    def _end_row(self, attributes: Attributes) -> None:
        table, first = self.tables[-1], self._row
        self._row += _count(attributes, "table:number-rows-repeated")
        if not self._cells:
            return
        self._cell_count += (self._row - first) * max(len(self._cells), 4)
        if self._cell_count > _MOST_CELLS or len(table.lines) + self._row - first > self._limits.rows + SPARE_LINES:
            raise self._limits.too_many_rows()
        for number in range(first, self._row):
            table.lines.append(Line(number, list(self._cells)))
            if attributes.get("table:visibility", "visible") != "visible":
                table.layout.hidden_rows.add(number)
            for marks in (table.layout.struck, table.layout.partly_struck):
                if first in marks:
                    marks[number] = set(marks[first])


def _count(attributes: Attributes, name: str) -> int:
    count = int(attributes.get(name, 1))
    if count < 1:
        raise packages.unreadable()
    return count


def _value(attributes: Attributes, shown: str) -> Cell:
    kind = attributes.get("office:value-type")
    if attributes.get("calcext:value-type") == "error" or kind == "string":
        return shown or None
    if kind in ("float", "currency", "percentage"):
        number = packages.shown_number(float(attributes["office:value"]))
        if kind == "percentage":
            return packages.as_percent(number)
        return shown if shown.isdigit() and shown.startswith("0") and number and int(shown) == number else number
    if kind == "boolean":
        return attributes["office:boolean-value"] == "true"
    if kind == "date":
        return packages.moment(datetime.datetime.fromisoformat(attributes["office:date-value"]), shown)
    if kind == "time" and (found := _DURATION.fullmatch(attributes["office:time-value"])) and int(found[1]) < 24:
        return datetime.time(int(found[1]), int(found[2]), int(found[3]))
    return shown or None
