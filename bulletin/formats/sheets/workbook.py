"""The lines of an XLSX workbook.

Its XML is read as a stream. openpyxl builds each row and all the styles in memory before a limit can apply,
and gives a formula that was never computed as a blank.
"""

import posixpath
import re
import string
import zipfile
from collections.abc import Iterator
from functools import lru_cache

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.cell import column_index_from_string
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601
from openpyxl.utils.escape import unescape

from bulletin.formats.sheets import packages
from bulletin.formats.sheets.cells import Cell
from bulletin.formats.sheets.layout import UNCOMPUTED, Layout, Merge
from bulletin.formats.sheets.lines import MEGABYTE, MOST_COLUMNS, Line, too_wide
from bulletin.formats.sheets.packages import GuardedParser, moment, refusing_damage

_LONGEST_FORMAT = 255
_NUMBER = re.compile(r"[+-]?(\d{1,30}\.?\d{0,40}|\.\d{1,40})([eE][+-]?\d{1,2})?", re.ASCII)
# A cell that starts with a number, which may be the index of a shared text, or with a text of its own.
_FILLED = re.compile(rb"<c (?P<attributes>[^<>]*)>(?:<v>(?P<number>[0-9]{1,9})|<is><t[^<>]*>[0-9A-Za-z])")
_SHARED = re.compile(rb"""["']s["']""")
_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,7})(?::([A-Z]{1,3})(\d{1,7}))?["']""")
_PRINT_CODE = re.compile(r'&(?:"[^"]*"|K[0-9A-F]{6}|\d+|[A-Z])')
_ON = ("1", "true")

Element = tuple[str, dict[str, str], str, str]
"""Its name, its attributes, its text and its parent's name."""


class _Parser(GuardedParser):
    """Collects each element as it closes."""

    def __init__(self) -> None:
        super().__init__()
        self.closed: list[Element] = []
        self._open: list[tuple[str, dict[str, str]]] = [("", {})]
        self._text = ""
        self.expat.StartElementHandler = self._start
        self.expat.EndElementHandler = self._end
        self.expat.CharacterDataHandler = self._characters

    def feed(self, chunk: bytes) -> list[Element]:
        self.closed = []
        self.expat.Parse(chunk, not chunk)
        self.check(chunk, closed_any=bool(self.closed), depth=len(self._open))
        return self.closed

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._open.append((name.rpartition(":")[2], attributes))
        self._text = ""

    def _characters(self, text: str) -> None:
        self._text += text

    def _end(self, _: str) -> None:
        self.closed.append((*self._open.pop(), self._text, self._open[-1][0]))
        self._text = ""


class _RichText:
    """Gathers a text from its runs. A run with a font of its own says by itself whether it is struck through."""

    def __init__(self) -> None:
        self.parts: list[str] = []
        self.strikes: set[bool | None] = set()
        self._run_strikes: bool | None = None

    def take(self, name: str, attributes: dict[str, str], text: str, parent: str) -> None:
        if name == "t" and parent != "rPh":
            self.parts.append(text)
            if text.strip():
                self.strikes.add(self._run_strikes)
            self._run_strikes = None
        elif name == "strike":
            self._run_strikes = attributes.get("val", "1") in _ON
        elif name == "rPr":
            self._run_strikes = bool(self._run_strikes)


class Workbook:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._formats: list[str] = []
        self._struck_styles: set[str] = set()
        self._struck_by_rule: set[str] = set()
        self._strings: list[str | None] = []
        self._string_strikes: dict[int, set[bool | None]] = {}
        with refusing_damage():
            self._read_index()

    def _elements(self, part: str) -> Iterator[Element]:
        parser = _Parser()
        with self._archive.open(part) as file:
            while chunk := file.read(packages.CHUNK):
                yield from parser.feed(chunk)
        yield from parser.feed(b"")

    def _read_index(self) -> None:
        targets, by_role = {}, {}
        for name, link, _, _ in self._elements("xl/_rels/workbook.xml.rels"):
            if name == "Relationship":
                target = _target("xl", link)
                targets[link["Id"]] = by_role[link["Type"].rpartition("/")[2]] = target
        self._epoch = WINDOWS_EPOCH
        self.sheets: dict[str, str] = {}
        """The name of the visible sheet in each part."""
        for name, attributes, _, _ in self._elements("xl/workbook.xml"):
            if name == "workbookPr" and attributes.get("date1904") in ("1", "true"):
                self._epoch = MAC_EPOCH
            elif name == "sheet" and attributes.get("state", "visible") == "visible":
                link_id = next((value for key, value in attributes.items() if key.endswith(":id")), "")
                self.sheets[targets[link_id]] = attributes["name"]
        if len(self.sheets) > packages.MOST_SHEETS:
            raise packages.too_many_sheets()
        if "sharedStrings" in by_role:
            self._read_strings(by_role["sharedStrings"])
        if "styles" in by_role:
            self._read_styles(by_role["styles"])

    def _read_strings(self, part: str) -> None:
        rich = _RichText()
        for element in self._elements(part):
            if element[0] != "si":
                rich.take(*element)
                continue
            if rich.strikes - {None}:
                self._string_strikes[len(self._strings)] = rich.strikes
            self._strings.append(_text("".join(rich.parts)))
            rich = _RichText()

    def _read_styles(self, part: str) -> None:
        """The number format of each style, and the styles that strike through."""
        codes = {str(index): code for index, code in BUILTIN_FORMATS.items()}
        struck_fonts: set[str] = set()
        fonts = rules = 0
        strikes = False
        for name, attributes, _, parent in self._elements(part):
            if name == "numFmt" and parent == "numFmts":
                codes[attributes["numFmtId"]] = attributes["formatCode"][:_LONGEST_FORMAT]
            elif name == "strike":
                strikes = attributes.get("val", "1") in _ON
            elif name == "font" and parent == "fonts":
                struck_fonts.update([str(fonts)] if strikes else ())
                fonts, strikes = fonts + 1, False
            elif name == "dxf":
                self._struck_by_rule.update([str(rules)] if strikes else ())
                rules, strikes = rules + 1, False
            elif name == "xf" and parent == "cellXfs":
                if attributes.get("fontId") in struck_fonts:
                    self._struck_styles.add(str(len(self._formats)))
                self._formats.append(codes.get(attributes.get("numFmtId", "0"), ""))

    def has_more_lines(self, part: str, most: int) -> bool:
        """Searches the bytes, far faster than they are parsed. It may miss a line, but counts no blank one."""
        count, rest = 0, b""
        with refusing_damage(), self._archive.open(part) as file:
            while count <= most and (chunk := file.read(MEGABYTE)):
                *rows, rest = (rest[-MEGABYTE:] + chunk).split(b"</row>")
                count += sum(map(self._is_filled, rows))
        return count > most

    def _is_filled(self, row: bytes) -> bool:
        return any(
            self._strings[int(cell["number"])] if cell["number"] and _SHARED.search(cell["attributes"]) else True
            for cell in _FILLED.finditer(row)
        )

    def lines(self, part: str, layout: Layout) -> Iterator[Line]:
        """It fills the layout as it goes."""
        with refusing_damage():
            merges_found = self._find_merges(part, layout)
            self._read_comments(part, layout)
            yield from self._lines(part, layout, merges_found)

    def _find_merges(self, part: str, layout: Layout) -> int:
        """They are listed after the last row, so they are searched for in the bytes beforehand."""
        count, rest = 0, b""
        with self._archive.open(part) as file:
            while chunk := file.read(MEGABYTE):
                whole, _, rest = (rest[-MEGABYTE:] + chunk).rpartition(b">")
                for left, top, right, bottom in _MERGE.findall(whole) if b"mergeCell" in whole else ():
                    first, last = (column_index_from_string(letters.decode()) - 1 for letters in (left, right or left))
                    layout.merge(Merge(int(top), int(bottom or top), first, last))
                    count += 1
        return count

    def _read_comments(self, part: str, layout: Layout) -> None:
        folder, name = posixpath.split(part)
        links = f"{folder}/_rels/{name}.rels"
        for _, link, _, _ in self._elements(links) if links in self._archive.namelist() else ():
            if link.get("Type", "").endswith("/comments"):
                rich = _RichText()
                for element in self._elements(_target(folder, link)):
                    rich.take(*element)
                    if element[0] == "comment":
                        row = int(element[1]["ref"].lstrip(string.ascii_uppercase))
                        layout.comments.setdefault(row, []).append("".join(rich.parts).strip())
                        rich = _RichText()

    def _lines(self, part: str, layout: Layout, merges_found: int) -> Iterator[Line]:
        cells: list[Cell] = []
        struck: list[tuple[int, bool]] = []
        rich = None
        number, index, text, is_formula = 0, -1, "", False
        for name, attributes, content, parent in self._elements(part):
            if name == "v":
                text = content
            elif name == "c":
                letters = attributes.get("r", "").rstrip("0123456789")
                index = column_index_from_string(letters) - 1 if letters else index + 1
                text = "".join(rich.parts) if rich else text
                if text or is_formula:
                    if index >= MOST_COLUMNS:
                        raise too_wide(int(attributes.get("r", "")[len(letters) :] or number + 1))
                    cells += [None] * (index + 1 - len(cells))
                    cells[index] = self._value(text, attributes)
                    if rich or self._struck_styles or self._string_strikes:
                        struck += self._strikes(index, text, attributes, rich)
                text, rich, is_formula = "", None, False
            elif name == "f":
                is_formula = parent == "c"
            elif name in ("t", "strike", "rPr"):
                rich = rich or _RichText()
                rich.take(name, attributes, content, parent)
            elif name == "oddFooter":
                # It is printed under the last row. Its codes set fonts and page numbers.
                layout.comments.setdefault(number + 1, []).append(_PRINT_CODE.sub(" ", content))
            elif name == "row":
                number = int(attributes.get("r", number + 1))
                yield from _finished(Line(number, cells), attributes, struck, layout)
                cells, struck, index = [], [], -1
            else:
                merges_found -= name == "mergeCell"
                self._take_layout(name, attributes, layout)
        if merges_found:
            raise packages.unreadable()

    def _strikes(
        self, index: int, text: str, attributes: dict[str, str], rich: _RichText | None
    ) -> list[tuple[int, bool]]:
        """The cell's column and whether all of it is struck through; nothing where none of it is."""
        runs = rich.strikes if rich else self._string_strikes.get(int(text)) if attributes.get("t") == "s" else None
        of_cell = attributes.get("s") in self._struck_styles
        strikes = {of_cell if run is None else run for run in runs or {None}}
        return [(index, False not in strikes)] if True in strikes else []

    def _take_layout(self, name: str, attributes: dict[str, str], layout: Layout) -> None:
        if name == "col" and _is_hidden(attributes, "width"):
            layout.hidden_columns.update(
                range(max(int(attributes["min"]) - 1, 0), min(int(attributes["max"]), MOST_COLUMNS))
            )
        elif name == "cfRule" and attributes.get("dxfId") in self._struck_by_rule:
            layout.strikes_by_rule = True

    def _value(self, text: str, attributes: dict[str, str]) -> Cell:
        kind = attributes.get("t", "n")
        if not text:
            return None if kind == "str" else UNCOMPUTED
        if kind == "s":
            return self._strings[int(text)]
        if kind == "b":
            return text == "1"
        if kind == "d":
            return moment(from_ISO8601(text), text)
        if kind != "n" or not _NUMBER.fullmatch(text):
            return _text(text)
        value = int(text) if text.isdigit() else packages.shown_number(float(text))
        code = self._formats[int(attributes["s"])] if self._formats and "s" in attributes else ""
        if not code or code == "General":
            return value
        if _is_date(code) and 0 <= value < 200_000:
            return moment(from_excel(float(value), self._epoch), text)
        return packages.as_formatted(value, code)


def _finished(line: Line, attributes: dict[str, str], struck: list[tuple[int, bool]], layout: Layout) -> Iterator[Line]:
    while line.cells and line.cells[-1] is None:
        line.cells.pop()
    if not line.cells:
        return
    if _is_hidden(attributes, "ht"):
        layout.hidden_rows.add(line.number)
    for column, wholly in struck:
        if line.cell(column) is not None:
            layout.strike(line.number, column, wholly=wholly)
    yield line


def _is_hidden(attributes: dict[str, str], size: str) -> bool:
    """Dragging a row or a column shut hides it too."""
    return attributes.get("hidden") in _ON or (size in attributes and float(attributes[size]) < 0.5)


def _target(folder: str, link: dict[str, str]) -> str:
    return posixpath.normpath(posixpath.join("/", folder, link["Target"])).lstrip("/")


_is_date = lru_cache(maxsize=256)(is_date_format)


def _text(text: str) -> str | None:
    if "_x" in text:
        text = unescape(text).encode(errors="replace").decode()
    return text.strip() or None
