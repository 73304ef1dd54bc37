"""Maison's formulas applied to an assessed train: its stop on each section, and a break at each coupling."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from regles.engine import Assessment, Section
from regles.engine.counting import Counted
from regles.engine.findings import Findings
from regles.engine.rules.speed import running_speed
from regles.engine.totals import Totals
from regles.physics import maison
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

    @property
    def overruns(self) -> bool:
        if self.distance_m is None:
            return True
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
    """At the speed allowed; for a refused train, at the speed that it would run at if its brakes sufficed."""
    train = assessment.train
    planned_kmh = running_speed(train, [item.vehicle for item in assessment.vehicles], makeup, Findings(train))
    # These are the formulas of 1910, so the usual distance is that of the method that has them.
    usual = next((method.usual_stopping_distance for method in train.book.methods if method.formulas), None)
    default_m = usual.value if usual else None
    ratios = [sum(item.braked_t for item in order) / makeup.mass_t for order in assessment.orders]
    found = []
    for row, turned in zip(assessment.sections, _turned(train.sections), strict=True):
        section = row.section
        speed_kmh = row.speed_kmh or min(planned_kmh, section.speed_kmh, section.temporary_speed_kmh or planned_kmh)
        distance_m = maison.stopping_distance_m(speed_kmh, float(section.down_permille), ratios[turned])
        found.append(Stop(section, speed_kmh, distance_m, section.stopping_distance_m or default_m))
    return found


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
