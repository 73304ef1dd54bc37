"""The lines of an XLSX workbook.

Its XML is read as a stream. openpyxl builds each row and all the styles in memory before a limit can apply,
and gives a formula that was never computed as a blank.
"""

import datetime
import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from functools import lru_cache
from xml.parsers import expat

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.cell import column_index_from_string
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601
from openpyxl.utils.escape import unescape

from bulletin.exchange.sheets.cells import Cell, exact
from bulletin.exchange.sheets.lines import MEGABYTE, MOST_COLUMNS, Limits, Line, place, too_large, too_wide
from vehicles.i18n import Message
from vehicles.reading.faults import InputError, refusal

MOST_SHEETS = 50
_CHUNK = 64 * 1024
_DEEPEST = 40
_MOST_NAMES = 2000
_LONGEST_FORMAT = 255
_NUMBER = re.compile(r"[+-]?(\d{1,30}\.?\d{0,40}|\.\d{1,40})([eE][+-]?\d{1,2})?", re.ASCII)
_PADDED = re.compile(r"0{2,20}")
# A cell that starts with a number, which may be the index of a shared text, or with a text of its own.
_FILLED = re.compile(rb"<c (?P<attributes>[^<>]*)>(?:<v>(?P<number>[0-9]{1,9})|<is><t[^<>]*>[0-9A-Za-z])")
_SHARED = re.compile(rb"""["']s["']""")

Element = tuple[str, dict[str, str], str, str]
"""Its name, its attributes, its text and its parent's name."""


def _unreadable() -> InputError:
    return refusal(Message("This workbook is damaged, locked or not XLSX. Save it again as XLSX or CSV."))


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, OSError, RuntimeError):
        raise _unreadable() from None
    except (LookupError, ValueError, ArithmeticError):
        raise _unreadable() from None


class _Parser:
    """Collects each element as it closes. It refuses a DTD, and with it every entity."""

    def __init__(self) -> None:
        self.closed: list[Element] = []
        self._open: list[tuple[str, dict[str, str]]] = [("", {})]
        self._text = ""
        self._unparsed = 0
        self._names: dict[str, str] = {}
        self._expat = expat.ParserCreate(intern=self._names)
        self._expat.buffer_text = True
        self._expat.StartDoctypeDeclHandler = self._doctype
        self._expat.StartElementHandler = self._start
        self._expat.EndElementHandler = self._end
        self._expat.CharacterDataHandler = self._characters

    def feed(self, chunk: bytes) -> list[Element]:
        self.closed = []
        self._expat.Parse(chunk, not chunk)
        self._unparsed = 0 if self.closed else self._unparsed + len(chunk)
        if self._unparsed > MEGABYTE or len(self._open) > _DEEPEST or len(self._names) > _MOST_NAMES:
            raise _unreadable()
        return self.closed

    def _doctype(self, *_: object) -> None:
        raise _unreadable()

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._open.append((name.rpartition(":")[2], attributes))
        self._text = ""

    def _characters(self, text: str) -> None:
        self._text += text

    def _end(self, _: str) -> None:
        self.closed.append((*self._open.pop(), self._text, self._open[-1][0]))
        self._text = ""


class Workbook:
    def __init__(self, content: bytes, limits: Limits) -> None:
        with _refusing_damage():
            self._archive = zipfile.ZipFile(io.BytesIO(content))
            parts = self._archive.infolist()
            # zipfile stops at the declared size, so a false one unpacks no more than this.
            if sum(part.file_size for part in parts) > limits.unpacked_megabytes * MEGABYTE:
                raise too_large(Message("Unpacked, the file is larger than {size} MB.", size=limits.unpacked_megabytes))
            if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
                raise _unreadable()
            self._read_index()

    def _elements(self, part: str) -> Iterator[Element]:
        parser = _Parser()
        with self._archive.open(part) as file:
            while chunk := file.read(_CHUNK):
                yield from parser.feed(chunk)
        yield from parser.feed(b"")

    def _read_index(self) -> None:
        targets, by_role = {}, {}
        for name, link, _, _ in self._elements("xl/_rels/workbook.xml.rels"):
            if name == "Relationship":
                target = posixpath.normpath(posixpath.join("/xl", link["Target"])).lstrip("/")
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
        if len(self.sheets) > MOST_SHEETS:
            raise too_large(Message("A workbook has at most {most} sheets.", most=MOST_SHEETS))
        self._strings = self._read_strings(by_role["sharedStrings"]) if "sharedStrings" in by_role else []
        self._formats = self._read_formats(by_role["styles"]) if "styles" in by_role else []

    def _read_strings(self, part: str) -> list[str | None]:
        strings, runs = [], []
        for name, _, text, parent in self._elements(part):
            if name == "t" and parent != "rPh":
                runs.append(text)
            elif name == "si":
                strings.append(_text("".join(runs)))
                runs = []
        return strings

    def _read_formats(self, part: str) -> list[str]:
        """The number format of each style."""
        codes = {str(index): code for index, code in BUILTIN_FORMATS.items()}
        formats = []
        for name, attributes, _, parent in self._elements(part):
            if name == "numFmt" and parent == "numFmts":
                codes[attributes["numFmtId"]] = attributes["formatCode"][:_LONGEST_FORMAT]
            elif name == "xf" and parent == "cellXfs":
                formats.append(codes.get(attributes.get("numFmtId", "0"), ""))
        return formats

    def has_more_lines(self, part: str, most: int) -> bool:
        """Searches the bytes, far faster than they are parsed. It may miss a line, but counts no blank one."""
        count, rest = 0, b""
        with _refusing_damage(), self._archive.open(part) as file:
            while count <= most and (chunk := file.read(MEGABYTE)):
                *rows, rest = (rest[-MEGABYTE:] + chunk).split(b"</row>")
                count += sum(map(self._is_filled, rows))
        return count > most

    def _is_filled(self, row: bytes) -> bool:
        return any(
            self._strings[int(cell["number"])] if cell["number"] and _SHARED.search(cell["attributes"]) else True
            for cell in _FILLED.finditer(row)
        )

    def lines(self, part: str) -> Iterator[Line]:
        with _refusing_damage():
            yield from self._lines(part)

    def _lines(self, part: str) -> Iterator[Line]:
        cells: list[Cell] = []
        texts: list[str] = []
        number, index, is_formula = 0, -1, False
        for name, attributes, text, parent in self._elements(part):
            if name == "v" or (name == "t" and parent != "rPh"):
                texts.append(text)
            elif name == "c":
                letters = attributes.get("r", "").rstrip("0123456789")
                index = column_index_from_string(letters) - 1 if letters else index + 1
                text = "".join(texts)
                if text or is_formula:
                    row = int(attributes.get("r", "")[len(letters) :] or number + 1)
                    if index >= MOST_COLUMNS:
                        raise too_wide(row)
                    if not text and attributes.get("t") != "str":
                        message = Message("This formula has no saved result. Open the workbook and save it again.")
                        raise refusal(message, place(row, index))
                    cells += [None] * (index + 1 - len(cells))
                    cells[index] = self._value(text, attributes)
                texts, is_formula = [], False
            elif name == "f":
                is_formula = True
            elif name == "row":
                number = int(attributes.get("r", number + 1))
                while cells and cells[-1] is None:
                    cells.pop()
                if cells:
                    yield Line(number, cells)
                cells, index = [], -1

    def _value(self, text: str, attributes: dict[str, str]) -> Cell:
        kind = attributes.get("t", "n")
        if kind == "s":
            return self._strings[int(text)]
        if kind == "b":
            return text == "1"
        if kind == "d":
            return _moment(from_ISO8601(text), text)
        if kind != "n" or not _NUMBER.fullmatch(text):
            return _text(text)
        # A spreadsheet shows 15 digits; those beyond are the noise of binary fractions.
        value = int(text) if text.isdigit() else exact(Decimal(f"{float(text):.15g}"))
        code = self._formats[int(attributes["s"])] if self._formats and "s" in attributes else ""
        shown_as = _shown_as(code)
        if shown_as == "date" and 0 <= value < 200_000:
            return _moment(from_excel(float(value), self._epoch), text)
        if shown_as == "percent":
            return f"{Decimal(value * 100).normalize():f} %"
        return str(value).zfill(len(code)) if shown_as == "padded" and isinstance(value, int) and value >= 0 else value


@lru_cache(maxsize=256)
def _shown_as(code: str) -> str:
    if _PADDED.fullmatch(code):
        return "padded"
    if "%" in re.sub(r'"[^"]*"|\\.', "", code):
        return "percent"
    return "date" if is_date_format(code) else "number"


def _moment(value: object, written: str) -> Cell:
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date()
    return value if isinstance(value, (datetime.date, datetime.time)) else written


def _text(text: str) -> str | None:
    if "_x" in text:
        text = unescape(text).encode(errors="replace").decode()
    return text.strip() or None
