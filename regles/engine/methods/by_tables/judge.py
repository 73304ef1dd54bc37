"""Judging by tables alone. The percentage is that of the whole train, locomotives included, after its length factor.

On each section, the train has the percentage that every table asks for its speed, in each of its modes.
`modes.py` says which modes those are, `demands.py` which tables, and `method.py` in which regimes it was counted.
"""

from collections.abc import Iterator
from functools import cached_property
from math import inf
from typing import NamedTuple

from regles.engine.braking.arret import StopCurve, no_speed_will_do, slowed
from regles.engine.codes import Code
from regles.engine.document import Braking, Section
from regles.engine.findings import Breach, Findings, on_section
from regles.engine.formation import Formation
from regles.engine.methods.by_tables.demands import Demands, Floor
from regles.engine.methods.by_tables.modes import Mode, modes_of
from regles.engine.methods.by_tables.schema import PercentageRules
from regles.engine.methods.interface import Judge
from regles.engine.result import ModePercents, SectionResult
from regles.engine.rules import loads, regimes, size
from vehicles.i18n import Message
from vehicles.reading.fields import Exact


class Need(NamedTuple):
    """What one table asks in one mode, and what the train has."""

    mode: Mode
    origin: Message
    required: Exact | None
    """None where the table has no figure."""
    available: int

    @property
    def is_met(self) -> bool:
        return self.required is not None and self.required <= self.available

    @property
    def percents(self) -> tuple[Exact, int] | None:
        return None if self.required is None else (self.required, self.available)

    @property
    def weight(self) -> float:
        """For ranking needs: the braked weight that meets it."""
        need_t = self.mode.need_t(self.required)
        return inf if need_t is None else need_t

    @property
    def figures(self) -> Message:
        if self.required is None:
            return Message("the table has no figure")
        return Message("{required} % needed, {available} % available", required=self.required, available=self.available)

    def working(self, speed_kmh: int) -> Message:
        return Message("{speed} km/h {origin}: {figures}.", speed=speed_kmh, origin=self.origin, figures=self.figures)


class JudgeByTables(Judge):
    def __init__(self, formation: Formation, rules: PercentageRules) -> None:
        self.formation, self.rules = formation, rules
        self.modes = modes_of(formation, rules)

    @property
    def braking(self) -> Braking:
        """A train whose brakes all act in the other regime is braked in that one, whatever it states."""
        return self.modes[0].braking if len(self.modes) == 1 else self.formation.braking

    def breaches(self) -> Iterator[Breach]:
        formation, rules = self.formation, self.rules
        yield from regimes.braking_is_allowed(
            formation, rules.categories[formation.train.category].brakings, rules.regime
        )
        if formation.braking != "G" and (band := rules.band_for(formation.totals.hauled_mass_t)):
            if band.up_to:
                yield from size.hauled_mass_within(formation, band.up_to)
            if band.lightest_wagon:
                yield from loads.wagons_are_heavy_enough(formation, band.lightest_wagon)
        for mode in self.modes:
            yield from mode.factor.breaches

    def settle(self, section: Section, speed_kmh: int, findings: Findings) -> SectionResult:
        """This method reads a stated percentage among its tables."""
        return self.judge_section(section, speed_kmh, findings)

    def judge_section(self, section: Section, speed_kmh: int, findings: Findings) -> SectionResult:
        formation, rules = self.formation, self.rules
        if rules.section_length:
            findings.report(size.train_fits_stated_length(formation, section, rules.section_length), section)
        else:
            findings.report(size.section_length_is_pointed_out(formation, section), section)

        row = SectionResult(section, "tables", None)
        # With no length factor, the train's percentage isn't known. `breaches` has said so.
        if any(mode.factor.breaches for mode in self.modes):
            return row
        row.working += self._percentages
        row.available_t = formation.braked_t
        row.modes = self._modes_needing([])
        row.available_percent = min(mode.available for mode in row.modes)

        demanded = [(mode, Demands(formation, rules, section, mode.braking)) for mode in self.modes]
        if missing := [breach for _, demands in demanded for breach in demands.missing]:
            row.working.append(missing[0].message)
            findings.report(missing[:1], section)
            return row
        row.runs_as = formation.train.category
        curves = [(mode, curve) for mode, demands in demanded for curve in demands.curves]
        needs = self._judge_stopping(row, speed_kmh, curves, findings)
        if floors := [(mode, floor) for mode, demands in demanded for floor in demands.floors]:
            needs += self._judge_gradient(row, floors, findings)
        row.modes = self._modes_needing(needs)
        return row

    def _judge_stopping(
        self, row: SectionResult, speed_kmh: int, curves: list[tuple[Mode, StopCurve]], findings: Findings
    ) -> list[Need]:
        """The train runs as planned if it meets every table, or else at the highest listed speed at which it does.

        The needs that are returned are those at that speed.
        """
        section, rules, braked_t = row.section, self.rules, self.formation.braked_t

        def needs_at(speed: int) -> list[Need]:
            return [Need(mode, curve.origin, curve.percent(speed), mode.percent_of(braked_t)) for mode, curve in curves]

        as_planned = needs_at(speed_kmh)
        hardest = _hardest(as_planned)
        row.working += [need.working(speed_kmh) for need in as_planned]
        row.required_percent, row.available_percent = hardest.required, hardest.available
        row.required_t = hardest.mode.need_t(hardest.required)
        if hardest.is_met:
            row.speed_kmh, row.met_percents = speed_kmh, hardest.percents
            return as_planned

        reason = hardest.working(speed_kmh)
        if not rules.reduced_speed:
            findings.add(Code.BRAKING_INSUFFICIENT, on_section(section, reason), rules.required, section=section)
            return []
        for speed in sorted({speed for _, curve in curves for speed in curve.speeds_below(speed_kmh)}, reverse=True):
            needs = needs_at(speed)
            if all(need.is_met for need in needs):
                row.speed_kmh, row.met_percents = speed, _hardest(needs).percents
                row.working += [need.working(speed) for need in needs]
                findings.add(Code.SPEED_REDUCED, slowed(section, speed, reason), rules.reduced_speed, section=section)
                return needs
        findings.add(Code.BRAKING_INSUFFICIENT, no_speed_will_do(section, reason), rules.required, section=section)
        return []

    def _judge_gradient(self, row: SectionResult, floors: list[tuple[Mode, Floor]], findings: Findings) -> list[Need]:
        """The train holds on the gradient, whatever its speed. A dynamic brake doesn't count for that."""
        held_t = self._held_t
        needs = [Need(mode, floor.origin, floor.percent, mode.percent_of(held_t)) for mode, floor in floors]
        lines = [Message("{origin}: {figures}.", origin=need.origin, figures=need.figures) for need in needs]
        row.working += lines
        hardest = _hardest(needs)
        row.derive_required_t, row.derive_available_t = hardest.mode.need_t(hardest.required), held_t
        row.derive_required_percent = hardest.required
        if not hardest.is_met:
            rank = needs.index(hardest)
            message, rule = on_section(row.section, lines[rank]), floors[rank][1].citation
            findings.add(Code.DERIVE_INSUFFICIENT, message, rule, section=row.section)
        return needs

    def _modes_needing(self, needs: list[Need]) -> list[ModePercents]:
        return [
            ModePercents(
                mode.braking,
                mode.factor.value,
                mode.percent_of(self.formation.braked_t),
                max((need.required or 0 for need in needs if need.mode is mode), default=None),
            )
            for mode in self.modes
        ]

    @cached_property
    def _percentages(self) -> list[Message]:
        return [mode.working(self.formation.braked_t, self.formation.totals.length_m) for mode in self.modes]

    @cached_property
    def _held_t(self) -> int:
        return sum(item.derive_t for item in self.formation.vehicles)


def _hardest(needs: list[Need]) -> Need:
    """The one that asks for the most braked weight. Where it is met, they all are."""
    return max(needs, key=lambda need: (not need.is_met, need.weight))
