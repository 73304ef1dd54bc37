"""The figures of the international brake sheet, for each order in which a leg is run. None is what isn't known."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from math import ceil

from regles.engine import Assessment
from regles.engine.counting import Counted
from regles.engine.paths import BETWEEN_POINTS
from regles.engine.result import SectionResult
from regles.engine.rounding import tonnes_up
from regles.engine.train import ends_turned


@dataclass(frozen=True)
class Stretch:
    """One composition under one book: the train as it leaves, or after its reversal."""

    order: list[Counted]
    runs: list[list[SectionResult]]
    """Its sections. A train that reverses twice comes back to the same order."""

    @property
    def rows(self) -> list[SectionResult]:
        return [row for run in self.runs for row in run]

    @property
    def way(self) -> str:
        return "; ".join(way_over(run) for run in self.runs)

    @property
    def columns(self) -> list[list[Counted]]:
        """The working locomotives, the hauled vehicles, and all."""
        working = [item for item in self.order if item.vehicle.working]
        return [working, [item for item in self.order if not item.vehicle.working], self.order]

    @property
    def available_percent(self) -> int:
        whole = 100 * sum(item.braked_t for item in self.order) // gross_t(self.order)
        return min([whole, *(row.available_percent for row in self.rows if row.available_percent is not None)])

    @property
    def required_percent(self) -> int | None:
        """The highest, as planned. A need that is in axles or in tonnes alone has none."""
        if any(row.required_percent is None for row in self.rows):
            return None
        return ceil(max(max(row.required_percent or 0, row.derive_required_percent or 0) for row in self.rows))

    @property
    def missing_percent(self) -> int | None:
        required = self.required_percent
        return None if required is None else max(required - self.available_percent, 0)

    @property
    def cast_iron_percent(self) -> int | None:
        """The share of the braked weight, rounded up. It is known only where the blocks of every brake are."""
        braked = [(item.vehicle.markings.blocks, item.braked_t) for item in self.order if item.braked_t]
        if not braked or any(blocks is None for blocks, _ in braked):
            return None
        on_cast_iron_t = sum(weight_t for blocks, weight_t in braked if blocks == "cast-iron")
        return -(-100 * on_cast_iron_t // sum(weight_t for _, weight_t in braked))


def stretches_of(assessment: Assessment) -> list[Stretch]:
    """There are none while a vehicle is unknown."""
    rows, sections = assessment.sections, assessment.train.sections
    runs: list[list[list[SectionResult]]] = [[], []]
    for is_turned, indices in groupby(range(len(rows)), lambda index: ends_turned(sections[: index + 1])):
        runs[is_turned].append([rows[index] for index in indices])
    found = [Stretch(order, each) for order, each in zip(assessment.orders, runs, strict=False) if each]
    return found[::-1] if sections[0].reverses else found


def way_over(run: Sequence[SectionResult]) -> str:
    start, end = run[0].section.name.split(BETWEEN_POINTS)[0], run[-1].section.name.split(BETWEEN_POINTS)[-1]
    return start if start == end == run[0].section.name else f"{start} → {end}"


def gross_t(vehicles: Sequence[Counted]) -> int:
    return tonnes_up(sum(item.gross_kg for item in vehicles))


def length_m(vehicles: Sequence[Counted]) -> int:
    return ceil(sum(item.vehicle.markings.length_m for item in vehicles))


def holding_force(vehicles: Sequence[Counted]) -> str | None:
    """Of the sound hand brakes that are known, each in the unit in which it is marked: kN, or else t."""
    sound = [item.vehicle for item in vehicles if "hand-brake" not in item.vehicle.defects]
    kilonewtons = int(sum(each.markings.holding_kn or 0 for each in sound))
    tonnes = sum(each.screw_brake_t for each in sound if not each.markings.holding_kn)
    return " + ".join(f"{figure} {unit}" for figure, unit in ((tonnes, "t"), (kilonewtons, "kN")) if figure) or None


def brake_position(assessment: Assessment) -> str | None:
    regimes = {item.regime for item in assessment.vehicles if item.acts}
    if not regimes:
        return None
    if assessment.braking == "LL":
        return "LL+P"
    if assessment.braking == "G" or regimes == {"G"}:
        return "G"
    return "G+P" if "G" in regimes else "R" if regimes == {"R"} else "P"
