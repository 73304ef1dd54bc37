"""Figures with a unit, which a header or the cell itself may state."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from bulletin.formats.sheets import cells
from bulletin.formats.sheets.cells import Cell
from vehicles.i18n import Message
from vehicles.reading.faults import quote, refusal
from vehicles.reading.fields import Exact

# The size of each unit within its family, the likeliest first.
_FAMILIES: tuple[dict[str, int], ...] = (
    {"kg": 1, "t": 1000},
    {"m": 1000, "cm": 10, "dm": 100, "mm": 1, "km": 1_000_000},
    {"‰": 1, "%": 10},
    {"kN": 1000, "daN": 10, "N": 1},
    {"s": 1000, "ms": 1},
)
_OTHER_SPELLINGS = {
    "kg": ("kgs", "kilos", "kilogrammes", "kilograms"),
    "t": ("tonne", "tonnes", "tonnen", "ton", "tonnellate"),
    "m": ("metres", "meters", "metre", "meter", "metri"),
    "km/h": ("kph", "km/u"),
    "‰": ("mm/m", "pour mille"),
    "s": ("sec", "secondes", "seconds"),
}
_WITH_UNIT = re.compile(r"(.*\d)\s*([^\W\d_][^\d]*|[%‰])")


def unit_words(text: str) -> list[str]:
    return cells.words(text.replace("‰", " permille ").replace("%", " percent "))


@dataclass(frozen=True)
class Amount:
    """A parser for a figure, given in `unit` whichever unit of the same family the sheet uses."""

    unit: str = ""
    whole: bool = False
    low: Exact | None = None
    """With `high`, the bounds by which a wrong unit is recognised. Zero always passes."""
    high: Exact | None = None
    sure_from: int = 0
    """Where no unit is stated, a smaller figure is refused: its unit would be a guess."""
    or_word: str = ""
    """A word that may stand for a figure."""

    def sizes(self) -> dict[str, Decimal]:
        """How many of this amount's unit make each unit that it accepts."""
        family = next((each for each in _FAMILIES if self.unit in each and self.unit != "%"), {self.unit: 1})
        return {unit: Decimal(size) / family[self.unit] for unit, size in family.items()}

    def spellings(self) -> dict[str, str]:
        """The unit that each run of letters names."""
        return {
            "".join(unit_words(spelling)): unit
            for unit in self.sizes()
            for spelling in (unit, *_OTHER_SPELLINGS.get(unit, ()))
            if unit
        }

    def __call__(self, cell: Cell, unit: str = "", decimal_mark: str = "") -> Exact | str:
        """`unit` is the one that the header states."""
        figure = cell
        if isinstance(cell, str):
            if self.or_word and cell.casefold() == self.or_word:
                return self.or_word
            found = len(cell) <= cells.LONGEST_WORDING and _WITH_UNIT.fullmatch(cell)
            if found and (own_unit := self.spellings().get("".join(unit_words(found[2])))):
                figure, unit = found[1], own_unit
                decimal_mark = decimal_mark or self._only_mark(found[1], unit)
        written = cells.number(figure, decimal_mark)
        if not unit and 0 < written < self.sure_from:
            message = Message(
                "The unit of {value} is not stated. Write it after the figure or in the header: {units}.",
                value=quote(cell),
                units=list(self.sizes()),
            )
            raise refusal(message)
        unit = unit or self.unit
        value = self.convert(written, unit)
        if not self._in_bounds(value):
            raise refusal(self._out_of_bounds(cell, written, unit))
        if self.whole and not isinstance(value, int):
            whole = Message("a whole number of {unit}", unit=self.unit) if self.unit else Message("a whole number")
            raise cells.expected(whole, cell)
        return value

    def _only_mark(self, figure: str, unit: str) -> str:
        """The decimal mark under which `28.000 kg` is within bounds, if it is so under only one."""
        if not cells.TWO_READINGS.fullmatch(figure):
            return ""
        # `1,250 t` is too much for one vehicle, but it may be the mass of a whole train, given by mistake.
        if unit == "t" and figure[1] in ",.":
            return ""
        fitting = [mark for mark in ",." if self._in_bounds(self.convert(cells.number(figure, mark), unit))]
        return fitting[0] if len(fitting) == 1 else ""

    def convert(self, written: Exact, unit: str) -> Exact:
        return written if unit in ("", self.unit) else cells.exact(written * self.sizes()[unit])

    def _in_bounds(self, value: Exact) -> bool:
        return not value or self.low is None or self.high is None or self.low <= value <= self.high

    def _out_of_bounds(self, cell: Cell, written: Exact, unit: str) -> Message:
        for likely in self.sizes():
            if self._in_bounds(self.convert(written, likely)):
                return Message(
                    "{value} looks like {likely}, but it is given in {unit}.",
                    value=quote(cell),
                    likely=_unit_name(likely),
                    unit=_unit_name(unit),
                )
        bounds = Message(
            "a number from {low} to {high}{unit}", low=self.low, high=self.high, unit=f" {self.unit}".rstrip()
        )
        return Message("Expected {expected}, found {value}.", expected=bounds, value=quote(cell))

    def decimal_mark(self, column: Iterable[Cell], unit: str, sheet_marks: str = ",.") -> str:
        """The decimal mark that a column's own habit shows, which settles a cell like `1,250`; or nothing."""
        sure: set[str] = set()
        doubtful: Counter[str] = Counter()
        for cell in column:
            if isinstance(cell, str):
                if both := cells.TWO_READINGS.fullmatch(cell.lstrip("+-")):
                    doubtful[both[1]] += 1
                elif found := re.search(r"([.,])(\d+)$", cell[-cells.LONGEST_WORDING :]):
                    sure.update(found[1] if cell.count(found[1]) == 1 else "")
        size = self.sizes()[unit or self.unit]
        never_thousands = self.high is not None and self.high < 1000 * size
        if len(doubtful) != 1:
            return sure.pop() if len(sure) == 1 and not doubtful else ""
        [(mark, count)] = doubtful.items()
        if self.whole and size == 1 and not never_thousands:
            # One such figure settles it too, unless the sheet writes its decimals with that very mark.
            return {",": ".", ".": ","}[mark] if count > 1 or mark not in sheet_marks else ""
        return mark if sure == {mark} or (never_thousands and count > 1) else ""


def _unit_name(unit: str) -> str:
    return "tonnes" if unit == "t" else unit
