"""The book's `[line_classes]` table: what each vehicle asks of the line, and whether a section takes it."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, Self

from pydantic import Field, model_validator

from regles.engine.codes import Code
from regles.engine.document import Section
from regles.engine.figures import AxleLoadFigure, Citation, LowerIsStricter, MetreLoadFigure, SpeedFigure
from regles.engine.findings import Findings
from regles.engine.totals import Loading
from regles.engine.train import Train, Vehicle
from vehicles.i18n import Message, phrase
from vehicles.line_classes import RANKS, LineClass, Ranks, covering
from vehicles.load_tables import LoadTable, SpeedMark
from vehicles.markings import KG_PER_TONNE
from vehicles.reading.faults import refusal
from vehicles.reading.fields import Exact, Strict

ABOVE_EVERY_CLASS = Message("above E5")

_LIGHTEST = Ranks(0, 0)
_NO_LIMIT_KG = 10**9


class _RisingLimits(Strict):
    @model_validator(mode="after")
    def _rise(self) -> Self:
        for (_, lower), (name, figure) in pairwise(self):
            if figure.value <= lower.value:
                message = Message("Expected more than {lower}, found {value}.", lower=lower.value, value=figure.value)
                raise refusal(message, f"{name}.value")
        return self

    def by_rank(self) -> list[Exact]:
        return [getattr(self, name).value for name in type(self).model_fields]


class AxleLimits(_RisingLimits):
    A: LowerIsStricter[AxleLoadFigure] = Field(title="A")
    B: LowerIsStricter[AxleLoadFigure] = Field(title="B1, B2")
    C: LowerIsStricter[AxleLoadFigure] = Field(title="C2, C3, C4")
    D: LowerIsStricter[AxleLoadFigure] = Field(title="D2, D3, D4")
    E: LowerIsStricter[AxleLoadFigure] = Field(title="E4, E5")


class MetreLimits(_RisingLimits):
    digit_1: LowerIsStricter[MetreLoadFigure] = Field(title="A, B1")
    digit_2: LowerIsStricter[MetreLoadFigure] = Field(title="B2, C2, D2")
    digit_3: LowerIsStricter[MetreLoadFigure] = Field(title="C3, D3")
    digit_4: LowerIsStricter[MetreLoadFigure] = Field(title="C4, D4, E4")
    digit_5: LowerIsStricter[MetreLoadFigure] = Field(title="E5")


class TableSpeeds(Strict):
    no_letter: LowerIsStricter[SpeedFigure] = Field(title=phrase("A row with no letter"))
    S: LowerIsStricter[SpeedFigure] = Field(title=phrase("The row S"))
    SS: LowerIsStricter[SpeedFigure] = Field(title=phrase("The row SS"))
    one_star: LowerIsStricter[SpeedFigure] = Field(title=phrase("Any load of a table with one star"))
    more_stars: LowerIsStricter[SpeedFigure] = Field(title=phrase("Any load of a table with two or three stars"))

    def of_row(self, mark: SpeedMark | None, stars: int) -> int:
        by_letter = {None: self.no_letter, "S": self.S, "SS": self.SS}
        row_kmh = by_letter[mark].value if mark in by_letter else int(str(mark))
        return max(row_kmh, (self.one_star if stars == 1 else self.more_stars).value) if stars else row_kmh


class LineClassRules(Strict):
    rule: Citation = Field(title=phrase("A section's class covers every vehicle"))
    per_axle: AxleLimits = Field(title=phrase("Greatest mass an axle"))
    per_metre: MetreLimits = Field(title=phrase("Greatest mass a metre"))
    load_table: TableSpeeds = Field(title=phrase("Speeds of a wagon's load table"))

    @cached_property
    def limits_kg(self) -> list[list[int]]:
        """An axle, then a metre. Each ends with a rank for what no class takes."""
        return [
            [*(int(limit * KG_PER_TONNE) for limit in limits.by_rank()), _NO_LIMIT_KG]
            for limits in (self.per_axle, self.per_metre)
        ]


class Cell(NamedTuple):
    """Of a load table."""

    column: Ranks
    speed_kmh: int


class LineJudge:
    """Holds one train to the classes of its sections. No order of the vehicles changes what it finds."""

    def __init__(self, train: Train, vehicles: Sequence[Vehicle], rules: LineClassRules, findings: Findings) -> None:
        self._train, self._vehicles, self._rules, self._findings = train, vehicles, rules, findings
        self._too_heavy: dict[LineClass, list[int]] = {}
        self._cells = {
            position: self._cell_for(position, vehicle, table)
            for position, vehicle in enumerate(vehicles, start=1)
            if (table := vehicle.markings.load_table)
        }

    def loading(self) -> Loading:
        """The train needs what covers each of its hauled vehicles."""
        hauled = [vehicle for vehicle in self._vehicles if not vehicle.working]
        estimated = [vehicle for vehicle in hauled if not vehicle.markings.load_table] if self._cells else hauled
        needs = [self._by_mass(estimated), *(cell.column for cell in self._cells.values())]
        needs += _stated(hauled)
        working = [vehicle for vehicle in self._vehicles if vehicle.working]
        speeds_kmh = {
            position: cell.speed_kmh
            for position, cell in self._cells.items()
            if cell.speed_kmh < self._vehicles[position - 1].markings.max_speed_kmh
        }
        whole = covering([*needs, self._by_mass(working), *_stated(working)])
        return Loading(covering(needs) if hauled else None, whole, bool(estimated), speeds_kmh)

    def judge_section(self, section: Section, line_class: LineClass) -> None:
        """Its class covers every hauled vehicle, and the class that a locomotive's markings state."""
        line, is_first = RANKS[line_class], line_class not in self._too_heavy
        if is_first:
            self._too_heavy[line_class] = [position for position, need in self._needs.items() if not line.covers(need)]
        if positions := self._too_heavy[line_class]:
            message = Message(
                "{section} is of class {line_class}: {axle} t an axle and {metre} t a metre. "
                "Too heavy for it: {vehicles}. Class needed: {needed}.",
                section=section.name,
                line_class=line_class,
                axle=self._rules.per_axle.by_rank()[line.axle],
                metre=self._rules.per_metre.by_rank()[line.metre],
                vehicles=self._findings.names(positions),
                needed=covering(self._needs[position] for position in positions).line_class or ABOVE_EVERY_CLASS,
            )
            # Only the first section of each class lists them, or a result would grow with vehicles × sections.
            self._findings.add(Code.LINE_CLASS, message, self._rules.rule, positions if is_first else (), section)

    @cached_property
    def _needs(self) -> dict[int, Ranks]:
        return {position: self._need_of(position, each) for position, each in enumerate(self._vehicles, start=1)}

    def _need_of(self, position: int, vehicle: Vehicle) -> Ranks:
        """A load table decides. With none, a hauled vehicle's mass does. A class in its markings holds besides."""
        if position in self._cells:
            need = self._cells[position].column
        else:
            need = _LIGHTEST if vehicle.working else self._by_mass([vehicle])
        return covering([need, *_stated([vehicle])])

    def _by_mass(self, vehicles: Sequence[Vehicle]) -> Ranks:
        """By the gross mass over the axles and over the length, with no tolerance."""
        axle_limits_kg, metre_limits_kg = self._rules.limits_kg
        axle = metre = 0
        for vehicle in vehicles:
            markings = vehicle.markings
            gross_kg = markings.tare_kg + vehicle.load_kg
            while gross_kg > axle_limits_kg[axle] * markings.axles:
                axle += 1
            while gross_kg > metre_limits_kg[metre] * markings.length_m:
                metre += 1
        return Ranks(axle, metre)

    def _cell_for(self, position: int, vehicle: Vehicle, table: LoadTable) -> Cell:
        """Of the cells that take its load on this route: the lowest class, at the speed nearest to that planned.

        A load that no cell takes is an overload.
        """
        cells = list(self._cells_taking(vehicle.load_kg, table))
        if not cells:
            self._report_overload(position, vehicle, table)
            return Cell(covering([*table.columns, self._by_mass([vehicle])]), vehicle.markings.max_speed_kmh)
        on_this_route = [cell for cell in cells if all(line.covers(cell.column) for line in self._lines)]
        if not on_this_route:
            return min(cells, key=lambda cell: (cell.column, -cell.speed_kmh))
        wanted_kmh = min(self._train.planned_kmh, vehicle.markings.max_speed_kmh)
        return min(on_this_route, key=lambda cell: (-min(cell.speed_kmh, wanted_kmh), cell.column, -cell.speed_kmh))

    def _cells_taking(self, load_kg: int, table: LoadTable) -> Iterator[Cell]:
        for row in table.rows:
            for column, load_t in zip(table.columns, row.loads_t, strict=True):
                if load_kg <= load_t * KG_PER_TONNE:
                    yield Cell(column, self._rules.load_table.of_row(row.speed, table.stars))

    @cached_property
    def _lines(self) -> set[Ranks]:
        return {RANKS[section.line_class] for section in self._train.sections if section.line_class}

    def _report_overload(self, position: int, vehicle: Vehicle, table: LoadTable) -> None:
        message = Message(
            "A load of {load} kg, above the {limit} t that its load table allows on any line: {vehicle}.",
            load=vehicle.load_kg,
            limit=max(load_t for row in table.rows for load_t in row.loads_t),
            vehicle=self._findings.name(position),
        )
        self._findings.add(Code.OVERLOADED, message, self._rules.rule, (position,))


def _stated(vehicles: Sequence[Vehicle]) -> list[Ranks]:
    return [RANKS[name] for vehicle in vehicles if (name := vehicle.markings.line_class)]


def lack_of_classes_is_pointed_out(train: Train, vehicles: Sequence[Vehicle], findings: Findings) -> None:
    """Under a book with no line classes, someone who gave a class or a load table is told that it isn't read."""
    if any(each.line_class for each in train.sections) or any(each.markings.load_table for each in vehicles):
        message = Message(
            "The rule book has no line classes, so the sections' classes and the load tables aren't judged."
        )
        findings.add(Code.NOT_JUDGED, message, train.book.general.counting)
