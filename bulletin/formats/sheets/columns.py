"""Declared columns, and how a header is matched with them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import lru_cache
from typing import NamedTuple

from bulletin.formats.sheets import cells
from bulletin.formats.sheets.amounts import Amount, unit_words
from bulletin.formats.sheets.cells import Bilingual, Cell
from bulletin.formats.sheets.lines import Line, place
from vehicles.i18n import Message
from vehicles.reading.faults import Fault, quote

IGNORED = "#"
"""Before a header, it says that the column is not to be read."""

_SMALL_WORDS = frozenset({"d", "de", "du", "des", "l", "la", "le", "of", "the", "en", "in"})
_SAME_WORDS = {
    **dict.fromkeys(("no", "nr", "num", "numero", "number"), "n"),
    **dict.fromkeys(("maxi", "maximum", "maximale", "maximal"), "max"),
}


@dataclass(frozen=True)
class ByHabit:
    """A parser that first looks at the top of its column, and at whether the sheet is French."""

    fitted: Callable[[Sequence[Cell], bool], Callable[[Cell], object]]

    def __call__(self, cell: Cell) -> object:
        return self.fitted([cell], False)(cell)


@dataclass(frozen=True)
class Column:
    key: str
    fr: str
    en: str
    """Both headers are declared without their unit. The key is understood as a header too."""
    read: Callable[[Cell], object] = cells.text
    """A parser of `cells`, an `Amount`, a `Choice` or your own. It is never given a blank cell."""
    also: tuple[str, ...] = ()
    required: bool = False
    """The sheet must have this column, and no blank in it."""

    def header(self, language: str) -> str:
        unit = self.read.unit if isinstance(self.read, Amount) else ""
        return (self.fr if language == "fr" else self.en) + (f" ({unit})" if unit else "")

    @property
    def title(self) -> Message:
        """The header, in the reader's language."""
        return Bilingual(self.header("fr"), self.header("en"))


class Heading(NamedTuple):
    """A column as one sheet has it."""

    column: Column
    at: int
    written: str
    unit: str


def _words(header: str) -> list[str]:
    return [_SAME_WORDS.get(word, word) for word in unit_words(header) if word not in _SMALL_WORDS]


def _letters(header: str) -> str:
    return "".join(_words(header))


@lru_cache(maxsize=1024)
def _headers(column: Column) -> dict[str, tuple[Column, str]]:
    """The letters of each header that names this column, with the unit that it states."""
    units = column.read.spellings() if isinstance(column.read, Amount) else {}
    # A key ends in its unit, as `load_kg` does.
    stem, _, ending = column.key.rpartition("_")
    names = map(_letters, (stem if ending in units else column.key, column.fr, column.en, *column.also))
    return {name + spelling: (column, unit) for name in names for spelling, unit in {**units, "": ""}.items()}


class Vocabulary:
    """Every header by which these columns are known."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self.columns = columns
        self._names: dict[str, tuple[Column, str]] = {}
        for column in reversed(columns):
            self._names |= _headers(column)

    def headings(self, line: Line) -> list[Heading]:
        """The cells of a line that name a column."""
        return [
            Heading(found[0], index, " ".join(cell.split()), found[1])
            for index, cell in enumerate(line.cells)
            if isinstance(cell, str) and not cell.startswith(IGNORED) and (found := self._names.get(_letters(cell)))
        ]

    def faults(self, line: Line) -> list[Fault]:
        """What keeps this line from being the header."""
        faults = []
        headings = {heading.at: heading for heading in self.headings(line)}
        seen: dict[str, str] = {}
        for index, cell in enumerate(line.cells):
            if heading := headings.get(index):
                if heading.column.key in seen:
                    message = Message("This column repeats {other}. Keep one.", other=quote(seen[heading.column.key]))
                    faults.append(Fault(place(line.number, index, heading.written), message))
                seen[heading.column.key] = heading.written
            elif cell is not None and not str(cell).startswith(IGNORED):
                faults.append(Fault(place(line.number, index, str(cell)), self._not_understood(str(cell))))
        faults += [
            Fault(place(line.number), Message("The column {name} is missing.", name=column.title))
            for column in self.columns
            if column.required and column.key not in seen
        ]
        return faults

    def _not_understood(self, header: str) -> Message:
        message = Message("This column is not understood. Rename it, remove it, or put # before its name to skip it.")
        match = self.misspelt_as(header)
        return Message("{cause} The nearest name is {name}.", cause=message, name=quote(match)) if match else message

    def misspelt_as(self, header: str) -> str | None:
        """A header of which this one is a mere misspelling. Another word or another unit is never suggested."""
        typed = _words(header)
        for column in self.columns:
            units = column.read.spellings() if isinstance(column.read, Amount) else {}
            unit = units.get(typed[-1], "") if typed else ""
            for name in sorted((column.fr, column.en), key=lambda name: -SequenceMatcher(None, name, header).ratio()):
                if _is_misspelling(typed[:-1] if unit else typed, _words(name)):
                    return f"{name} ({unit})" if unit else name
        return None


def _is_misspelling(typed: list[str], meant: list[str]) -> bool:
    return len(typed) == len(meant) and all(
        one == other or (min(len(one), len(other)) > 3 and SequenceMatcher(None, one, other).ratio() >= 0.75)
        for one, other in zip(typed, meant, strict=True)
    )


def is_french(headings: Sequence[Heading]) -> bool:
    return any(_letters(each.written) == _letters(each.column.fr) != _letters(each.column.en) for each in headings)
