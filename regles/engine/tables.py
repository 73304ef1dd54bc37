"""An operator's tables. Each is read at the first listed value at or above the real one, never interpolated."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Annotated, Literal, Self, TypeVar

from pydantic import Field, model_validator

from regles.engine.document import Braking
from regles.engine.figures import Citation, Gradient, Percent, StoppingDistance, TrainLength, TrainMass
from vehicles.i18n import Message
from vehicles.markings import Speed
from vehicles.reading.faults import Fault, InputError, refusal
from vehicles.reading.fields import Exact, Identifier, Name, Number, Strict, Whole

BLANK = "-"
MOST_SPEEDS = 100
ForfaitUse = tuple[str, str]
Cell = Annotated[Exact | Literal["-"], Number(0, 250, "%", or_word=BLANK)]


def require_rising(values: Sequence[Exact], path: str) -> None:
    """Refuse values that don't rise. `path` has `{}` where the index goes."""
    _refuse(_not_rising(values, path))


def _not_rising(values: Sequence[Exact | None], path: str) -> list[Fault]:
    return [
        Fault(path.format(index), Message("Expected more than {lower}, found {value}.", lower=lower, value=value))
        for index, (lower, value) in enumerate(pairwise(values), start=1)
        if lower is not None and value is not None and value <= lower
    ]


def _overlaps(starts: Sequence[int | None], limits: Sequence[int | None], path: str) -> Iterator[Fault]:
    """A value in two bands would be read in the first, which asks for less."""
    for index, (start, limit, before) in enumerate(zip(starts, limits, [None, *limits], strict=False)):
        if start is not None and before is not None and start < before:
            yield Fault(
                path.format(index), Message("This band overlaps the one that goes up to {limit}.", limit=before)
            )
        elif start is not None and limit is not None and start > limit:
            yield Fault(path.format(index), Message("This band starts after its end, {limit}.", limit=limit))


def _refuse(faults: list[Fault]) -> None:
    if faults:
        raise InputError(faults)


class Table(Citation):
    name: Name


class StopRow(Strict):
    permille: Gradient
    percents: list[Cell] = Field(max_length=MOST_SPEEDS)


class StopTable(Table):
    """Arrêt: the percentage by gradient and speed. With no regime or distance, it serves for any."""

    regime: Braking | None = None
    stopping_distance_m: StoppingDistance | None = None
    speeds_kmh: list[Speed] = Field(min_length=1, max_length=MOST_SPEEDS)
    rows: list[StopRow] = Field(min_length=1, max_length=700)

    @model_validator(mode="after")
    def _is_a_grid(self) -> Self:
        _require_grid(self.speeds_kmh, "permille", self.rows)
        return self

    def percent(self, permille: Exact, speed_kmh: int) -> Exact | None:
        """None where a blank cell, or none, forbids that speed."""
        row = bisect_left(self.rows, permille, key=lambda row: row.permille)
        return _cell(self.rows, row, bisect_left(self.speeds_kmh, speed_kmh))

    def speeds_below(self, speed_kmh: int) -> Iterable[int]:
        return _speeds_below(self.speeds_kmh, speed_kmh)


class LineRow(Strict):
    up_to_m: TrainLength
    percents: list[Cell] = Field(max_length=MOST_SPEEDS)


class LineTable(Table):
    """The percentage by the train's length and speed, on the sections listed by code or name, or else on all."""

    regime: Braking | None = None
    sections: list[Name] = Field(default_factory=list, max_length=5000)
    speeds_kmh: list[Speed] = Field(min_length=1, max_length=MOST_SPEEDS)
    rows: list[LineRow] = Field(min_length=1, max_length=500)

    @model_validator(mode="after")
    def _is_a_grid(self) -> Self:
        _require_grid(self.speeds_kmh, "up_to_m", self.rows)
        return self

    def percent(self, length_m: int, speed_kmh: int) -> Exact | None:
        """None where a blank cell, or none, forbids that speed."""
        row = bisect_left(self.rows, length_m, key=lambda row: row.up_to_m)
        return _cell(self.rows, row, bisect_left(self.speeds_kmh, speed_kmh))

    def speeds_below(self, speed_kmh: int) -> Iterable[int]:
        return _speeds_below(self.speeds_kmh, speed_kmh)


def _require_grid(speeds_kmh: list[int], heading: str, rows: Sequence[StopRow | LineRow]) -> None:
    """The speeds rise, so does the `heading` of the rows, and each row has a cell for each speed."""
    faults = _not_rising(speeds_kmh, "speeds_kmh[{}]")
    faults += _not_rising([getattr(row, heading) for row in rows], f"rows[{{}}].{heading}")
    for index, row in enumerate(rows):
        if len(row.percents) != len(speeds_kmh):
            message = Message(
                "Expected a cell for each of the {speeds} speeds, found {count}.",
                speeds=len(speeds_kmh),
                count=len(row.percents),
            )
            faults.append(Fault(f"rows[{index}].percents", message))
    _refuse(faults)


def _cell(rows: Sequence[StopRow | LineRow], row: int, column: int) -> Exact | None:
    if row == len(rows) or column == len(rows[row].percents):
        return None
    cell = rows[row].percents[column]
    return None if isinstance(cell, str) else cell


def _speeds_below(speeds_kmh: list[int], speed_kmh: int) -> Iterable[int]:
    return reversed(speeds_kmh[: bisect_left(speeds_kmh, speed_kmh)])


class GradientRow(Strict):
    permille: Gradient
    percent: Cell


class GradientTable(Table):
    """Dérive or holding: the percentage by gradient."""

    rows: list[GradientRow] = Field(min_length=1, max_length=700)

    @model_validator(mode="after")
    def _rises(self) -> Self:
        require_rising([row.permille for row in self.rows], "rows[{}].permille")
        return self

    def percent(self, permille: Exact) -> Exact | None:
        index = bisect_left(self.rows, permille, key=lambda row: row.permille)
        cell = self.rows[index].percent if index < len(self.rows) else BLANK
        return None if isinstance(cell, str) else cell


class Band(Strict):
    """Up to a mass, or with no limit in the last band: a braked weight or a percentage."""

    from_t: TrainMass | None = Field(default=None, description="Only shows a gap, which is read in this band.")
    up_to_t: TrainMass | None = None
    need_t: TrainMass | None = None
    percent: Percent | None = None

    @model_validator(mode="after")
    def _asks_one_thing(self) -> Self:
        if (self.need_t is None) == (self.percent is None):
            raise refusal(Message("Give either a braked weight or a percentage."))
        if self.need_t is not None and self.up_to_t is None:
            raise refusal(Message("A braked weight holds only up to a stated mass."), "up_to_t")
        return self


class ForfaitTable(Table):
    """What one category needs on forfaitaire sections: those listed by code or name, or else the whole network."""

    category: Identifier
    sections: list[Name] = Field(default_factory=list, max_length=5000)
    bands: list[Band] = Field(min_length=1, max_length=1000)

    @model_validator(mode="after")
    def _rises(self) -> Self:
        limits = [band.up_to_t for band in self.bands]
        faults = [
            Fault(f"bands[{index}].up_to_t", Message("Only the last band may have no limit."))
            for index, limit in enumerate(limits[:-1])
            if limit is None
        ]
        faults += _not_rising(limits, "bands[{}].up_to_t")
        _refuse([*faults, *_overlaps([band.from_t for band in self.bands], limits, "bands[{}].from_t")])
        return self

    @property
    def use(self) -> ForfaitUse:
        """Tells it from the book's other tables, since no two serve the same category on the same section."""
        return self.category, self.sections[0] if self.sections else ""

    def band(self, mass_t: int) -> Band | None:
        return next((band for band in self.bands if band.up_to_t is None or band.up_to_t >= mass_t), None)

    def percent(self, mass_t: int) -> Exact | None:
        """None where the band gives tonnes, and past the last."""
        band = self.band(mass_t)
        return band.percent if band else None


class LengthRow(Strict):
    from_m: Annotated[int, Whole(0, 36_000, "m")] | None = None
    up_to_m: TrainLength
    factor: Annotated[Exact, Number(0, 1)]


class LengthTable(Table):
    """The factor on the available weight, by the length of the train."""

    regime: Braking | None = None
    rows: list[LengthRow] = Field(min_length=1, max_length=500)

    @model_validator(mode="after")
    def _rises(self) -> Self:
        starts, limits = [row.from_m for row in self.rows], [row.up_to_m for row in self.rows]
        _refuse([*_not_rising(limits, "rows[{}].up_to_m"), *_overlaps(starts, limits, "rows[{}].from_m")])
        return self

    def factor(self, length_m: int) -> Exact | None:
        return next((row.factor for row in self.rows if row.up_to_m >= length_m), None)


class Tables(Strict):
    stop: list[StopTable] = Field(default_factory=list, max_length=100)
    rise: list[StopTable] = Field(default_factory=list, max_length=100)
    line: list[LineTable] = Field(default_factory=list, max_length=200)
    derive: GradientTable | None = None
    holding: GradientTable | None = None
    forfait: list[ForfaitTable] = Field(default_factory=list, max_length=200)
    length: list[LengthTable] = Field(default_factory=list, max_length=4)

    @model_validator(mode="after")
    def _no_two_for_one_use(self) -> Self:
        uses: dict[str, list[Sequence[object]]] = {
            "stop": [[(table.regime, table.stopping_distance_m)] for table in self.stop],
            "rise": [[(table.regime, table.stopping_distance_m)] for table in self.rise],
            "line": [[(table.regime, name) for name in table.sections or [""]] for table in self.line],
            "forfait": [[(table.category, name) for name in table.sections or [""]] for table in self.forfait],
            "length": [[table.regime] for table in self.length],
        }
        faults = []
        for kind, tables in uses.items():
            taken: set[object] = set()
            for index, table_uses in enumerate(tables):
                if not taken.isdisjoint(table_uses):
                    faults.append(Fault(f"{kind}[{index}]", Message("An earlier table already serves the same case.")))
                taken.update(table_uses)
        _refuse(faults)
        return self

    def stop_table(self, braking: Braking, distance_m: int | None) -> StopTable | None:
        return _within_distance(self.stop, braking, distance_m)

    def rise_table(self, braking: Braking, distance_m: int | None) -> StopTable | None:
        return _within_distance(self.rise, braking, distance_m)

    def line_tables(self, code: str | None, name: str) -> list[LineTable]:
        """Those that list this section, or else those of the whole network."""
        listing = [table for table in self.line if code in table.sections or name in table.sections]
        return listing or [table for table in self.line if not table.sections]

    def forfait_table(self, category: str, code: str | None, name: str) -> ForfaitTable | None:
        for_network = None
        for table in self.forfait:
            if table.category == category:
                if not table.sections:
                    for_network = table
                elif code in table.sections or name in table.sections:
                    return table
        return for_network

    def network_forfait_table(self, category: str) -> ForfaitTable | None:
        return next((table for table in self.forfait if table.category == category and not table.sections), None)

    def length_table(self, braking: Braking) -> LengthTable | None:
        return for_braking(self.length, braking)


_ByBraking = TypeVar("_ByBraking", LengthTable, LineTable)


def for_braking(tables: Iterable[_ByBraking], braking: Braking) -> _ByBraking | None:
    """The table for this braking, or else the one for any."""
    fitting = [table for table in tables if table.regime in (braking, None)]
    return max(fitting, key=lambda table: bool(table.regime), default=None)


def _within_distance(tables: list[StopTable], braking: Braking, distance_m: int | None) -> StopTable | None:
    """The table for the longest listed distance within the real one: a shorter distance only asks for more."""
    fitting = [
        table
        for table in tables
        if table.regime in (braking, None) and (table.stopping_distance_m or 0) <= (distance_m or 0)
    ]
    return max(fitting, key=lambda table: (table.stopping_distance_m or 0, bool(table.regime)), default=None)
