"""Goods trains of 1947: a ratio of the hauled mass, by the forfait or by arrêt and dérive."""

from functools import cached_property

from regles.engine.arret_derive import (
    DeriveRatio,
    Part,
    judge_arret,
    judge_derive,
    judge_second_half,
    on_section,
    steepest,
    stop_curve,
)
from regles.engine.consist import Consist, run_message, second_half
from regles.engine.counting import Counted, RegimePlan
from regles.engine.document import Section
from regles.engine.figures import AxlesFigure
from regles.engine.findings import Findings
from regles.engine.forfait import table_need
from regles.engine.judge import Judge
from regles.engine.makeup import Makeup
from regles.engine.methods import GoodsRules, PartLoaded
from regles.engine.missing_tables import past_the_last_band
from regles.engine.result import SectionResult
from regles.engine.rounding import percent_up, tonnes_up
from regles.engine.train import Train
from regles.engine.weights import Balance, length_factor
from vehicles.i18n import Message
from vehicles.reading.fields import Exact


def _derive_t(item: Counted) -> int:
    """A manned screw brake counts only where the continuous brake doesn't."""
    if item.braked_t or not item.vehicle.hand_brake_manned:
        return item.derive_t
    return item.vehicle.screw_brake_t


class GoodsJudge(Judge):
    def __init__(self, train: Train, makeup: Makeup, findings: Findings, rules: GoodsRules) -> None:
        super().__init__(train, makeup, findings)
        self.rules = rules
        self.braking = "G"

    def plan(self) -> RegimePlan:
        rules = self.rules
        return RegimePlan(
            "G",
            "G",
            rules.most_in_p,
            locomotives_free=True,
            most_in_p=rules.most_in_p,
            most_in_p_behind_p=rules.most_in_p_behind_p,
        )

    def take(self, consist: Consist) -> None:
        self.consist = consist
        most = self.rules.unbraked_run
        if consist.run_units > most.value:
            self.findings.add(
                "unbraked-run", run_message(consist, most.value, self.findings), most, consist.run_positions
            )
        self._check_envelope()
        self.locomotives = [item for item in consist.vehicles if item.vehicle.working]
        self.locomotives_in_p = all(item.acts and item.regime != "G" for item in self.locomotives)
        self.factor = length_factor(self)
        own_t = sum([item.braked_t for item in self.locomotives])
        self.stopping = Balance(
            self.makeup.hauled_mass_t, self.factor(consist.braked_t - own_t), self.makeup.locomotive_mass_t, own_t
        )

    def section(self, section: Section, speed_kmh: int) -> SectionResult:
        self.warn_of_length(section)
        self._warn_off_the_plain(section)
        row = SectionResult(section, "forfaitaire", None, working=[*self.factor.working], runs_as=self.train.category)
        if section.forfaitaire and self._forfait_settles(row):
            row.speed_kmh = speed_kmh
            self.warn_of_distance(section, self.rules.stopping_distance)
            return row
        row.method, row.required_t, row.available_t = "arret-derive", None, self.stopping.available_t
        if curve := stop_curve(self, self.rules, section):
            surplus = section.locomotive_surplus and self.locomotives_in_p
            judge_arret(row, speed_kmh, curve, self.stopping, surplus, self.findings)
        ratio = self._derive_ratio(section)
        judge_derive(row, ratio, self._holding, section.locomotive_surplus, self.findings)
        if ratio.percent is not None:
            if self._hauled:
                whole_t = percent_up(ratio.percent, self.makeup.hauled_mass_t)
                judge_second_half(row, whole_t, self.rules.second_half, self._second_half, self.findings)
            if not self.consist.tail_braked:
                self._judge_loose_tail(row, ratio.percent)
        return row

    def _forfait_settles(self, row: SectionResult) -> bool:
        rules, section, balance = self.rules, row.section, self.stopping
        if steepest(section) > rules.forfait_steepest.value:
            line = Message("Steeper than {limit} ‰, so not forfaitaire.", limit=rules.forfait_steepest.value)
            row.working.append(line)
            return False
        row.available_t = balance.available_t
        row.required_t = balance.need(rules.forfait.value)
        if table := self.train.book.tables.forfait_table(self.train.category, section.code, section.name):
            row.required_t, figures = table_need(table, self.makeup.mass_t, balance, rules.forfait.value)
            if row.required_t is None:
                line = past_the_last_band(Message("Forfait: {figures}.", figures=figures))
                self.findings.add("table-missing", on_section(section, line), table, section=section)
                return True
        else:
            figures = balance.working(rules.forfait.value, row.required_t)
        row.working.append(Message("Forfait: {figures}.", figures=figures))
        if not self.consist.tail_braked:
            row.working.append(Message("The last vehicle isn't braked, so the forfait doesn't apply."))
            return False
        return row.required_t <= balance.available_t

    def _derive_ratio(self, section: Section) -> DeriveRatio:
        if table := self.train.book.tables.derive:
            return DeriveRatio.from_table(table, section)
        formulas = self.rules.formulas
        return DeriveRatio(formulas.derive_percent(steepest(section)), formulas.derive, Message("formula"))

    @cached_property
    def _hauled(self) -> list[Counted]:
        return [item for item in self.consist.vehicles if not item.vehicle.working]

    @cached_property
    def _holding(self) -> Balance:
        hauled_t = self.factor(sum(map(_derive_t, self._hauled)))
        own_t = sum(map(_derive_t, self.locomotives))
        return Balance(self.makeup.hauled_mass_t, hauled_t, self.makeup.locomotive_mass_t, own_t)

    @cached_property
    def _second_half(self) -> Part:
        half = second_half(self._hauled)
        return Part(self.factor(sum(map(_derive_t, half))), sorted([item.position for item in half]))

    @cached_property
    def _loose_tail(self) -> tuple[Part, int, Message]:
        """What is behind the last braked vehicle, its mass and its name."""
        vehicles = self.consist.vehicles
        start = next((index for index in range(len(vehicles), 0, -1) if vehicles[index - 1].braked_t), 0)
        positions = sorted(item.position for item in vehicles[start:])
        mass_t = tonnes_up(sum(item.gross_kg for item in vehicles[start:]))
        return Part(sum(map(_derive_t, vehicles[start:])), positions), mass_t, self.findings.names(positions)

    def _judge_loose_tail(self, row: SectionResult, percent: Exact) -> None:
        part, mass_t, names = self._loose_tail
        need_t = percent_up(percent, mass_t)
        if part.held_t:
            figures = Balance(mass_t, part.held_t).working(percent, need_t)
            line = Message("Screw brakes behind the last braked vehicle: {figures}.", figures=figures)
        else:
            line = Message("No screw brake is manned behind the last braked vehicle.")
        row.working.append(line)
        if part.held_t < max(need_t, 1):
            message = Message(
                "{finding} Unbraked at the tail: {vehicles}.", finding=on_section(row.section, line), vehicles=names
            )
            self.findings.add("tail-unbraked", message, self.rules.tail, part.positions_once(), row.section)

    def _check_envelope(self) -> None:
        rules, makeup, most = self.rules, self.makeup, self._most_axles
        if makeup.axles > most.value:
            message = Message("{axles} axles; the brake was proved for {most}.", axles=makeup.axles, most=most.value)
            self.findings.add("beyond-brake-envelope", message, most)
        if makeup.hauled_mass_t > rules.envelope_hauled.value:
            message = Message(
                "{mass} t hauled; the brake was proved for {most} t.",
                mass=makeup.hauled_mass_t,
                most=rules.envelope_hauled.value,
            )
            self.findings.add("beyond-brake-envelope", message, rules.envelope_hauled)
        elif (part := rules.part_loaded) and self._is_heavy_and_part_loaded(part):
            message = Message(
                "{mass} t hauled; with an empty wagon or over {axles} axles, the brake was proved for {most} t.",
                mass=makeup.hauled_mass_t,
                axles=part.above.value,
                most=part.envelope_hauled.value,
            )
            self.findings.add("beyond-brake-envelope", message, part.envelope_hauled)

    def _is_heavy_and_part_loaded(self, part: PartLoaded) -> bool:
        makeup = self.makeup
        if not makeup.any_load or makeup.hauled_mass_t <= part.envelope_hauled.value:
            return False
        return makeup.axles > part.above.value or any(
            item.vehicle.markings.kind == "wagon" and not item.vehicle.most_load_kg for item in self._hauled
        )

    def _warn_off_the_plain(self, section: Section) -> None:
        """Only for a train that is within the envelope on the plain: any other has been told."""
        rule, axles = self.rules.off_the_plain, self.makeup.axles
        if not rule or not rule.envelope_axles.value < axles <= self._most_axles.value:
            return
        if section.mountain or steepest(section) > rule.above.value:
            line = Message(
                "{axles} axles; off the plain, the brake was proved for {most}.",
                axles=axles,
                most=rule.envelope_axles.value,
            )
            self.findings.add("beyond-brake-envelope", on_section(section, line), rule.envelope_axles, section=section)

    @property
    def _most_axles(self) -> AxlesFigure:
        return self.rules.envelope_axles_loaded if self.makeup.any_load else self.rules.envelope_axles
