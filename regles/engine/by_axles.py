"""Passenger and messageries trains: a share of the hauled axles is braked in P, and a book may ask for arrêt too."""

from regles.engine.arret_derive import judge_arret, steepest, stop_curve
from regles.engine.consist import Consist, check_tail, run_message
from regles.engine.counting import Counted, RegimePlan
from regles.engine.document import Section
from regles.engine.findings import Findings
from regles.engine.judge import Judge, downwards
from regles.engine.makeup import Makeup
from regles.engine.methods import AxleRules
from regles.engine.result import SectionResult
from regles.engine.rounding import percent_up
from regles.engine.train import Train
from regles.engine.weights import Balance, length_factor
from vehicles.i18n import Message
from vehicles.markings import KG_PER_TONNE


class AxleJudge(Judge):
    def __init__(self, train: Train, makeup: Makeup, findings: Findings, rules: AxleRules) -> None:
        super().__init__(train, makeup, findings)
        self.rules = rules
        self.braking = "P"

    def plan(self) -> RegimePlan:
        return RegimePlan("P", "P", self.rules.regime)

    def take(self, consist: Consist) -> None:
        self.consist = consist
        hauled = [item for item in consist.vehicles if not item.vehicle.working]
        if not hauled:
            message = Message("The rules don't cover a train of this category with nothing hauled.")
            self.findings.add("not-covered", message, self.train.book.general.counting)
        check_tail(consist, self.rules.tail, self.findings)
        self._check_loads(hauled)
        self._check_envelope()
        self.available = sum([item.braked_axles for item in hauled if item.regime != "G"])
        self._choose_category()
        if self.rules.arret:
            self.factor = length_factor(self)
            self.stopping = Balance(self.makeup.mass_t, self.factor(consist.braked_t))

    def section(self, section: Section, speed_kmh: int) -> SectionResult:
        self.warn_of_length(section)
        self._warn_of_gradient(section)
        row = SectionResult(section, "axles", None, working=self.working, runs_as=self.runs_as)
        row.required_axles, row.available_axles = self.required, self.available
        if self.runs_as is None:
            return row
        speed_kmh = min(speed_kmh, self.rules.categories[self.runs_as].speed.value)
        goods = self.train.book.goods
        if not (self.rules.arret and goods):
            row.speed_kmh = speed_kmh
        elif curve := stop_curve(self, goods, section):
            row.working = [*self.working, *self.factor.working]
            judge_arret(row, speed_kmh, curve, self.stopping, False, self.findings)
        return row

    def _warn_of_gradient(self, section: Section) -> None:
        goods = self.train.book.goods
        if section.forfaitaire and not (goods and steepest(section) > goods.forfait_steepest.value):
            return
        if self.rules.arret:
            message = Message(
                "{section} isn't forfaitaire. This category is held to arrêt there, but dérive isn't judged.",
                section=section.name,
            )
        else:
            message = Message(
                "{section} isn't forfaitaire, but this category is judged by axles alone, whatever the gradient.",
                section=section.name,
            )
        self.findings.add("gradient-not-judged", message, self.rules.regime, section=section)

    def _choose_category(self) -> None:
        axles, own = self.makeup.hauled_axles, self.train.category
        self.required = percent_up(self.rules.categories[own].braked_axles.value, axles)
        self.working: list[Message] = []
        self.runs_as: str | None = None
        for name, category in downwards(self.rules.categories, own):
            need = percent_up(category.braked_axles.value, axles)
            line = Message(
                "{category}: {percent} % of {axles} hauled axles is {need}; {available} are braked in P.",
                category=name,
                percent=category.braked_axles.value,
                axles=axles,
                need=need,
                available=self.available,
            )
            self.working.append(line)
            if self.available >= need:
                self.runs_as = name
                break
        if self.runs_as is None:
            self.findings.add("braking-insufficient", line, category.braked_axles)
        elif self.runs_as != own:
            message = Message(
                "Runs as {category}, at most {speed} km/h. {reason}",
                category=name,
                speed=category.speed.value,
                reason=self.working[0],
            )
            self.findings.add("index-lowered", message, self.rules.fall_back)

    def _check_loads(self, hauled: list[Counted]) -> None:
        limit = self.rules.load_limit
        for item in hauled:
            markings = item.vehicle.markings
            if markings.kind != "wagon" or item.vehicle.most_load_kg <= limit.value * KG_PER_TONNE:
                continue
            if not (item.braked_t and (item.step > 0 or markings.brake.device == "proportional")):
                message = Message(
                    "A load of {load} kg, above the {limit} t allowed with no brake for the load: {vehicle}.",
                    vehicle=self.findings.name(item.position),
                    load=item.vehicle.most_load_kg,
                    limit=limit.value,
                )
                self.findings.add("load-limit", message, limit, (item.position,))

    def _check_envelope(self) -> None:
        rules, consist = self.rules, self.consist
        if self.makeup.axles > rules.envelope_axles.value:
            message = Message(
                "{axles} axles; the brake was proved for {most}.",
                axles=self.makeup.axles,
                most=rules.envelope_axles.value,
            )
            self.findings.add("beyond-brake-envelope", message, rules.envelope_axles)
        if consist.run_units > rules.envelope_run.value:
            message = run_message(consist, rules.envelope_run.value, self.findings)
            self.findings.add("beyond-brake-envelope", message, rules.envelope_run, consist.run_positions)
