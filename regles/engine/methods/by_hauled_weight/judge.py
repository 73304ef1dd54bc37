"""Judging by hauled weight. A ratio applies to the hauled mass, and the locomotives must reach it on their own.

On a forfaitaire section, a train that meets the forfait runs at its planned speed.
On any other section, or where it misses the forfait, it is judged by arrêt and dérive.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

from regles.engine.braking.arret import judge_arret, stop_curve
from regles.engine.braking.derive import DeriveRatio, RearPart, judge_derive, judge_second_half
from regles.engine.braking.forfait import short_distance_is_pointed_out, table_need, too_steep_for_forfait
from regles.engine.braking.length_factor import length_factor_of
from regles.engine.braking.missing_tables import past_the_last_band
from regles.engine.braking.weights import Balance
from regles.engine.codes import Code
from regles.engine.counting import Counted
from regles.engine.document import Section
from regles.engine.findings import Breach, Findings, on_section
from regles.engine.formation import Formation, positions_of, second_half
from regles.engine.methods.by_hauled_weight.schema import GoodsRules
from regles.engine.methods.interface import Judge
from regles.engine.result import SectionResult
from regles.engine.rounding import percent_up, tonnes_up
from regles.engine.rules import envelope, size, unbraked_runs
from vehicles.i18n import Message
from vehicles.reading.fields import Exact


class LooseTail(NamedTuple):
    """The vehicles behind the last that is braked."""

    mass_t: int
    held_t: int
    positions: list[int]
    names: Message


class JudgeByHauledWeight(Judge):
    def __init__(self, formation: Formation, rules: GoodsRules) -> None:
        self.formation, self.rules = formation, rules
        self.tables, totals = formation.train.book.tables, formation.totals
        self.locomotives = [item for item in formation.vehicles if item.vehicle.working]
        self.factor = length_factor_of(formation)
        own_t = sum([item.braked_t for item in self.locomotives])
        hauled_t = self.factor(formation.braked_t - own_t)
        self.stopping = Balance(totals.hauled_mass_t, hauled_t, totals.locomotive_mass_t, own_t)
        self.most_axles = rules.envelope_axles_loaded if totals.any_load else rules.envelope_axles

    def breaches(self) -> Iterator[Breach]:
        formation, rules = self.formation, self.rules
        yield from unbraked_runs.unbraked_runs_within(formation, rules.unbraked_run)
        yield from envelope.axles_within_envelope(formation, self.most_axles)
        yield from envelope.mass_within_envelope(formation, rules.envelope_hauled, rules.part_loaded)
        yield from self.factor.breaches

    def judge_section(self, section: Section, speed_kmh: int, findings: Findings) -> SectionResult:
        formation, rules = self.formation, self.rules
        if section.max_length_m:
            findings.report(size.section_length_is_pointed_out(formation, section), section)
        # A train that is beyond the envelope on the plain too has already been told.
        if rules.off_the_plain and formation.totals.axles <= self.most_axles.value:
            off_the_plain = envelope.axles_within_envelope_off_the_plain(formation, section, rules.off_the_plain)
            findings.report(off_the_plain, section)

        row = SectionResult(section, "forfaitaire", None, working=[*self.factor.working])
        row.runs_as, row.available_t = formation.train.category, self.stopping.available_t
        row.available_percent = self.stopping.percent
        if section.forfaitaire and self._judge_by_forfait(row, findings):
            row.speed_kmh = speed_kmh
            if section.stopping_distance_m:
                findings.report(short_distance_is_pointed_out(section, rules.stopping_distance), section)
        else:
            row.method, row.required_t, row.required_percent = "arret-derive", None, None
            self._judge_arret(row, speed_kmh, findings)
            self._judge_derive(row, findings)
        return row

    def _judge_by_forfait(self, row: SectionResult, findings: Findings) -> bool:
        """The forfait is met on a gentle section, by a train that has the percentage and a braked last vehicle.

        It fills in the row, and says whether the section is settled. Past the last band of an operator's table it is:
        the train is refused, and not tried by arrêt and dérive.
        """
        rules, section, balance = self.rules, row.section, self.stopping
        if section.steepest_permille > rules.forfait_steepest.value:
            row.working.append(too_steep_for_forfait(rules.forfait_steepest))
            return False
        percent = rules.forfait.value
        if table := self.tables.forfait_table(self.formation.train.category, section.code, section.name):
            row.required_t, figures = table_need(table, self.formation.totals.mass_t, balance, percent)
            row.required_percent = table.percent(self.formation.totals.mass_t)
            if row.required_t is None:
                line = past_the_last_band(Message("Forfait: {figures}.", figures=figures))
                findings.add(Code.TABLE_MISSING, on_section(section, line), table, section=section)
                return True
        else:
            row.required_t, row.required_percent = balance.need(percent), percent
            figures = balance.working(percent, row.required_t)
        row.working.append(Message("Forfait: {figures}.", figures=figures))
        if not self.formation.tail_braked:
            row.working.append(Message("The last vehicle isn't braked, so the forfait doesn't apply."))
            return False
        return row.required_t <= balance.available_t

    def _judge_arret(self, row: SectionResult, speed_kmh: int, findings: Findings) -> None:
        """The locomotives' surplus counts only where the section allows it and all of them brake in P."""
        rules, section = self.rules, row.section
        if curve := stop_curve(self.formation, section, rules.formulas, rules.stopping_distance, findings):
            surplus = section.locomotive_surplus and all(item.acts and item.regime != "G" for item in self.locomotives)
            judge_arret(row, speed_kmh, curve, self.stopping, surplus, findings)

    def _judge_derive(self, row: SectionResult, findings: Findings) -> None:
        """The whole train holds; so does the second half of what it hauls; so does an unbraked tail."""
        section, table = row.section, self.tables.derive
        if table:
            ratio = DeriveRatio.from_table(table, section)
        else:
            ratio = DeriveRatio.from_formula(self.rules.formulas, section)
        judge_derive(row, ratio, self._for_derive, section.locomotive_surplus, findings)
        if ratio.percent is None:
            return
        if self._hauled:
            whole_t = percent_up(ratio.percent, self.formation.totals.hauled_mass_t)
            judge_second_half(row, whole_t, self.rules.second_half, self._second_half, findings)
        if not self.formation.tail_braked:
            self._judge_loose_tail(row, ratio.percent, findings)

    def _judge_loose_tail(self, row: SectionResult, percent: Exact, findings: Findings) -> None:
        """What is behind the last braked vehicle has a manned screw brake, and enough of them to hold it."""
        tail = self._loose_tail
        need_t = percent_up(percent, tail.mass_t)
        if tail.held_t:
            figures = Balance(tail.mass_t, tail.held_t).working(percent, need_t)
            line = Message("Screw brakes behind the last braked vehicle: {figures}.", figures=figures)
        else:
            line = Message("No screw brake is manned behind the last braked vehicle.")
        row.working.append(line)
        if tail.held_t < max(need_t, 1):
            finding = on_section(row.section, line)
            message = Message("{finding} Unbraked at the tail: {vehicles}.", finding=finding, vehicles=tail.names)
            findings.add_recurring(Breach(Code.TAIL_UNBRAKED, message, self.rules.tail, tail.positions), row.section)

    @cached_property
    def _hauled(self) -> list[Counted]:
        return self.formation.hauled

    @cached_property
    def _for_derive(self) -> Balance:
        totals, hauled_t = self.formation.totals, self.factor(_held_t(self._hauled))
        return Balance(totals.hauled_mass_t, hauled_t, totals.locomotive_mass_t, _held_t(self.locomotives))

    @cached_property
    def _second_half(self) -> RearPart:
        half = second_half(self._hauled)
        return RearPart(self.factor(_held_t(half)), positions_of(half))

    @cached_property
    def _loose_tail(self) -> LooseTail:
        loose = list(takewhile(lambda item: not item.braked_t, reversed(self.formation.vehicles)))
        mass_t, positions = tonnes_up(sum(item.gross_kg for item in loose)), positions_of(loose)
        return LooseTail(mass_t, _held_t(loose), positions, self.formation.naming.names(positions))


def _held_t(vehicles: list[Counted]) -> int:
    """The weight that counts for dérive. A manned screw brake counts only where the continuous brake doesn't."""
    return sum(
        [
            item.vehicle.screw_brake_t if not item.braked_t and item.vehicle.hand_brake_manned else item.derive_t
            for item in vehicles
        ]
    )
