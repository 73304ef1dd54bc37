"""The load table that is painted on a wagon: its greatest load, by class of line and by speed."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import product
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import Field, model_validator

from vehicles.i18n import Message
from vehicles.line_classes import LINE_CLASSES, RANKS, LineClass, Ranks, covering
from vehicles.reading.faults import InputError, quote, refusal
from vehicles.reading.fields import Exact, Number, Strict, Whole
from vehicles.reading.validation import validate

Heading = Literal[LineClass, "B", "C", "D", "E"]
SpeedMark = Literal["S", "SS", "80", "90", "100", "110", "120"]

MOST_ROWS = 6
LONGEST_TEXT = 800

_NOMINAL_KMH = {None: 80, "S": 100, "SS": 120}
_LOAD = re.compile(r"\d{1,3}([.,]\d{1,3})?", re.ASCII)


class LoadRow(Strict):
    speed: SpeedMark | None = Field(default=None, description="What stands before the row, if anything does.")
    loads_t: list[Annotated[Exact, Number(0, 500, "t")]] = Field(
        min_length=1, max_length=len(LINE_CLASSES), description="One for each class. 0 is for the empty wagon only."
    )

    @property
    def nominal_kmh(self) -> int:
        """Only to tell which of two rows is the faster. The book gives the speed that is judged."""
        return _NOMINAL_KMH.get(self.speed) or int(str(self.speed))


class LoadTable(Strict):
    classes: list[Heading] = Field(min_length=1, max_length=len(LINE_CLASSES), description="The heads of its columns.")
    rows: list[LoadRow] = Field(min_length=1, max_length=MOST_ROWS)
    stars: Annotated[int, Whole(0, 3)] = 0

    @cached_property
    def columns(self) -> list[Ranks]:
        """A letter alone stands for all its classes, and so needs only the first of them."""
        return [next(ranks for name, ranks in RANKS.items() if name.startswith(heading)) for heading in self.classes]

    @model_validator(mode="after")
    def _can_be_painted(self) -> Self:
        if len(set(self.columns)) < len(self.columns):
            raise refusal(Message("A class stands twice in the load table."), "classes")
        for index, row in enumerate(self.rows):
            if fault := self._fault_of(row):
                raise refusal(fault, f"rows[{index}].loads_t")
        return self

    def _fault_of(self, row: LoadRow) -> Message | None:
        if len(row.loads_t) != len(self.classes):
            return Message(
                "Expected a load for each of the {classes} classes, found {count}.",
                classes=len(self.classes),
                count=len(row.loads_t),
            )
        for weaker, stronger in product(range(len(self.classes)), repeat=2):
            if self.columns[stronger].covers(self.columns[weaker]) and row.loads_t[stronger] < row.loads_t[weaker]:
                return Message(
                    "Class {weaker} can't take more load than class {stronger}: check both figures.",
                    weaker=self.classes[weaker],
                    stronger=self.classes[stronger],
                )
        return None

    def greatest_load(self, line: Ranks, nominal_kmh: int) -> Exact:
        return max(
            load_t
            for row in self.rows
            for column, load_t in zip(self.columns, row.loads_t, strict=True)
            if row.nominal_kmh >= nominal_kmh and line.covers(column)
        )

    def lowered_by(self, mass_t: Exact) -> "LoadTable":
        if not mass_t:
            return self
        rows = [LoadRow(speed=row.speed, loads_t=[max(load - mass_t, 0) for load in row.loads_t]) for row in self.rows]
        return LoadTable(classes=self.classes, rows=rows, stars=self.stars)

    def __str__(self) -> str:
        return as_painted(self.as_data())


def as_painted(table: Mapping[str, Any]) -> str:
    """The data of a table on one line: `A B C D / S 40 48 56 66 / **`."""
    rows = [
        [row.get("speed"), *(f"{Decimal(str(load)).normalize():f}" for load in row["loads_t"])] for row in table["rows"]
    ]
    lines = [table["classes"], *rows, ["*" * table.get("stars", 0)]]
    return " / ".join(filter(None, (" ".join(filter(None, line)) for line in lines)))


def read_painted(text: str) -> dict[str, Any]:
    """The data of a table whose rows are parted by `/`, `;` or new lines. The first row has the classes."""
    stars = len(re.findall("[*★]", text))
    lines = [re.sub("[*★|]", " ", line).upper().split() for line in re.split(r"[/;\n]", text[:LONGEST_TEXT])]
    classes, *rows = [line for line in lines if line] or [[]]
    if len(text) > LONGEST_TEXT or not rows or not set(classes) <= set(get_args(Heading)):
        message = Message("Expected a load table, as “A B C D / S 40 48 56 66”, found {value}.", value=quote(text))
        raise refusal(message)
    data = {"classes": classes, "rows": [_row(words, len(classes)) for words in rows], "stars": stars}
    try:
        return validate(LoadTable, data).as_data()
    except InputError as error:
        # A path within the table means nothing to someone who typed it as text.
        raise refusal(error.faults[0].message) from None


def _row(words: list[str], count: int) -> dict[str, Any]:
    is_empty_only = len(words) == 2 and not words[1].strip("0.,")
    has_mark = words[0] in get_args(SpeedMark) and (not words[0].isdigit() or len(words) > count or is_empty_only)
    loads = words[1:] if has_mark else words
    if unreadable := [word for word in loads if not _LOAD.fullmatch(word)]:
        raise refusal(Message("Expected a load in tonnes, found {value}.", value=quote(unreadable[0])))
    loads_t = [Decimal(word.replace(",", ".")) for word in loads]
    # “00,0” is painted once, across the whole row.
    return {"speed": words[0] if has_mark else None, "loads_t": loads_t * count if loads_t == [0] else loads_t}


def safer_table(tables: Sequence[LoadTable]) -> LoadTable:
    """Allows a load, on a class of line and at a speed, only where all of them do."""
    if all(table == tables[0] for table in tables):
        return tables[0]
    top_kmh = min(max(row.nominal_kmh for row in table.rows) for table in tables)
    marks: dict[int, SpeedMark | None] = {}
    for row in (row for table in tables for row in table.rows if row.nominal_kmh <= top_kmh):
        marks.setdefault(row.nominal_kmh, row.speed)
    headings = _headings_for(tables)
    rows = [
        LoadRow(speed=mark, loads_t=[min(table.greatest_load(line, kmh) for table in tables) for line in headings])
        for kmh, mark in sorted(marks.items())
    ]
    return LoadTable(classes=list(headings.values()), rows=rows, stars=min(table.stars for table in tables))


def _headings_for(tables: Sequence[LoadTable]) -> dict[Ranks, Heading]:
    """Their columns of which every table says something; or else, one class that covers a column of each."""
    headings: dict[Ranks, Heading] = {}
    for table in tables:
        for line, heading in zip(table.columns, table.classes, strict=True):
            if all(any(map(line.covers, other.columns)) for other in tables):
                headings.setdefault(line, heading)
    if not headings:
        needed = covering(min(table.columns) for table in tables)
        return next({line: name} for name, line in RANKS.items() if line.covers(needed))
    return dict(sorted(headings.items()))
