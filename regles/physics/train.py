"""The physics of an assessed train: its stop on each section, and a break at each coupling."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from regles.engine import Assessment, Book, Section, Train
from regles.engine.counting import Counted
from regles.engine.result import SectionResult
from regles.engine.totals import Totals
from regles.engine.train_data import braked_percent, brakes_as_goods
from regles.physics import conversion, maison
from vehicles.markings import KG_PER_TONNE
from vehicles.rating.rounding import settled

RUNAWAY_LENGTH_M = 1000
"""A characteristic gradient is a mean over this length, so it can be relied on to last that long."""


@dataclass(slots=True)
class Stop:
    section: Section
    speed_kmh: int
    distance_m: float | None
    """None where the train never stops."""
    available_m: int | None
    """None where neither the section nor the book states it."""
    safe_m: float | None = None
    """By the conversion model only: the same with its safe values."""
    is_modelled: bool = True
    """False for a train that is outside the conversion model's range. It then has no distance."""

    @property
    def overruns(self) -> bool:
        if self.distance_m is None:
            return self.is_modelled
        return self.available_m is not None and settled(self.distance_m) > self.available_m


@dataclass(slots=True)
class Break:
    """The rear part left by a break between two vehicles, given by their positions as listed."""

    ahead: int
    behind: int
    mass_kg: int
    held_t: int
    holds: bool
    runaway_kmh: float


@dataclass(slots=True)
class Parting:
    """Every break of one order of the train, on the steepest section that it runs in that order."""

    turned: bool
    section: Section
    permille: float
    needed_ratio: float
    breaks: list[Break]


def stops(assessment: Assessment, makeup: Totals) -> list[Stop]:
    """By Maison's formula."""
    train = assessment.train
    # These are the formulas of 1910, so the usual distance is that of the method that has them.
    usual = next((method.usual_stopping_distance for method in train.book.methods if method.formulas), None)
    default_m = usual.value if usual else None
    ratios = [sum(item.braked_t for item in order) / makeup.mass_t for order in assessment.orders]
    found = []
    for row, turned in zip(assessment.sections, _turned(train.sections), strict=True):
        section, speed_kmh = row.section, _speed_on(row, train, makeup)
        distance_m = maison.stopping_distance_m(speed_kmh, float(section.down_permille), ratios[turned])
        found.append(Stop(section, speed_kmh, distance_m, section.stopping_distance_m or default_m))
    return found


def is_modern(book: Book) -> bool:
    """A book that judges by the formulas of 1910 is shown their stops, unless it also gives figures for ETCS."""
    return book.etcs is not None or not any(method.formulas for method in book.methods)


def stops_under_its_book(assessment: Assessment, makeup: Totals) -> list[Stop]:
    return (converted_stops if is_modern(assessment.train.book) else stops)(assessment, makeup)


def converted_stops(assessment: Assessment, makeup: Totals) -> list[Stop]:
    """Emergency stops by the ETCS conversion model, from the percentage that the driver enters."""
    train, rules = assessment.train, assessment.train.book.etcs
    safe = conversion.SAFE_BY_DEFAULT
    if rules:
        deceleration = rules.speed_factor.value * rules.length_factor.value
        safe = conversion.Factors(float(deceleration), float(rules.time_factor.value))
    brake = conversion.Brake(braked_percent(assessment), brakes_as_goods(assessment), makeup.length_m)
    usual = train.method.usual_stopping_distance
    found = []
    for row in assessment.sections:
        section, speed_kmh = row.section, _speed_on(row, train, makeup)
        stop = Stop(section, speed_kmh, None, section.stopping_distance_m or (usual.value if usual else None))
        stop.is_modelled = brake.is_modelled_at(speed_kmh)
        if stop.is_modelled:
            stop.distance_m = brake.distance_m(speed_kmh, float(section.down_permille))
            stop.safe_m = brake.distance_m(speed_kmh, float(section.down_permille), safe)
        found.append(stop)
    return found


def _speed_on(row: SectionResult, train: Train, makeup: Totals) -> int:
    """The speed allowed; for a refused train, the speed that it would run at if its brakes sufficed."""
    limits = (train.planned_kmh, makeup.slowest_kmh, row.section.speed_kmh, row.section.temporary_speed_kmh)
    return row.speed_kmh or min(filter(None, limits))


def partings(assessment: Assessment) -> list[Parting]:
    """One for each order in which the train runs. A lone vehicle has none."""
    sections = assessment.train.sections
    found = []
    for turned, order in enumerate(assessment.orders):
        run = [section for section, way in zip(sections, _turned(sections), strict=True) if way == turned]
        if run and len(order) > 1:
            section = max(run, key=_steepest)
            permille = _steepest(section)
            found.append(
                Parting(bool(turned), section, permille, maison.holding_ratio(permille), _breaks(order, permille))
            )
    return found


def _turned(sections: Sequence[Section]) -> Iterator[bool]:
    turned = False
    for section in sections:
        turned ^= section.reverses
        yield turned


def _steepest(section: Section) -> float:
    return float(section.steepest_permille)


def _breaks(order: Sequence[Counted], permille: float) -> list[Break]:
    needed = maison.holding_ratio(permille)
    mass_kg = held_t = 0
    found = []
    for index in range(len(order) - 1, 0, -1):
        item = order[index]
        mass_kg += item.gross_kg
        held_t += item.vehicle.screw_brake_t if item.vehicle.hand_brake_manned and not item.braked_t else item.derive_t
        ratio = held_t * KG_PER_TONNE / mass_kg
        holds = settled(ratio - needed) >= 0
        speed_kmh = 0 if holds else maison.runaway_speed_kmh(permille, ratio, RUNAWAY_LENGTH_M)
        found.append(Break(order[index - 1].position, item.position, mass_kg, held_t, holds, speed_kmh))
    return found[::-1]
