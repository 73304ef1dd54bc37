"""The braked weight that each vehicle counts for, in one order of the train, and its settings where none are stated."""

from collections.abc import Sequence
from dataclasses import dataclass

from regles.engine.book import GeneralRules
from regles.engine.document import BrakeState
from regles.engine.figures import Citation, MassFigure
from regles.engine.findings import Findings
from regles.engine.rounding import percent_down
from regles.engine.train import Order, Vehicle
from vehicles.i18n import Message
from vehicles.markings import KG_PER_TONNE, LEVER_POSITIONS, LEVERS, MARKED, Lever, Regime
from vehicles.reading.fields import Exact

# R and P+E satisfy any rule that asks for P. P comes first: it counts the least.
P_FAMILY: tuple[Regime, ...] = ("P", "R", "P+E")


@dataclass(slots=True)
class RegimePlan:
    """The regimes that the rules ask of a train."""

    locomotives: Regime
    hauled: Regime
    citation: Citation
    locomotives_free: bool = False
    """A locomotive may brake in the other regime too."""
    leading_units_in_g: int = 0
    g_percent: Exact | None = None
    """What a hauled vehicle in G counts, where that isn't all of it."""
    most_in_p: MassFigure | None = None
    """The hauled braked weight allowed in P, where G is asked for."""
    most_in_p_behind_p: MassFigure | None = None


@dataclass(slots=True)
class Counted:
    """A vehicle as it is set and counted."""

    position: int
    vehicle: Vehicle
    gross_kg: int
    wanted: Regime
    """G or P, as the rules ask in this place."""
    regime: Regime | None
    brake_state: BrakeState
    lever: Lever | None = None
    step: int = 0
    acts: bool = False
    """Air reaches a brake that is on, in a regime that it has. It may still count for nothing."""
    braked_t: int = 0
    derive_t: int = 0
    """The same with P+E counted as P."""

    @property
    def braked_axles(self) -> int:
        return self.vehicle.markings.axles // (2 if self.brake_state == "half" else 1) if self.braked_t else 0

    @property
    def prescribed_isolation(self) -> bool:
        return self.brake_state != self.vehicle.brake_state


def count(order: Order, plan: RegimePlan, rules: GeneralRules, findings: Findings) -> list[Counted]:
    """Count the vehicles from head to tail."""
    counted: list[Counted] = []
    only_in_p: list[Counted] = []
    units_in_g, has_air = plan.leading_units_in_g, True
    for position, vehicle in order:
        markings = vehicle.markings
        if vehicle.working:
            wanted = plan.locomotives
        elif units_in_g > 0:
            wanted = "G"
            units_in_g -= markings.units
        else:
            wanted = plan.hauled
        item = Counted(position, vehicle, markings.tare_kg + vehicle.load_kg, wanted, None, vehicle.brake_state)
        counted.append(item)
        brake = markings.brake
        if steps := brake.steps:
            item.regime = regime = vehicle.regime or wanted
            usable = regime if MARKED[regime](steps[0]) is not None else _lacking(item, has_air, plan, rules, findings)
            if usable and has_air and item.brake_state != "isolated":
                item.acts = True
                if len(steps) > 1:
                    item.step = brake.due_step(item.gross_kg)
                    if brake.device == "manual":
                        item.lever = LEVER_POSITIONS[len(steps)][item.step]
                if vehicle.lever and vehicle.lever != item.lever:
                    _judge_lever(item, vehicle.lever, rules, findings)
                item.braked_t = item.derive_t = _tonnes(item, usable, plan)
                if usable == "P+E":
                    _allow_for_dynamic_brake(item, plan)
                if usable != "G" and plan.most_in_p and not (vehicle.regime or vehicle.working):
                    only_in_p.append(item)
        elif brake.device == "none":
            has_air = False
        if vehicle.pipe_closed_behind:
            has_air = False
    if only_in_p:
        _isolate_beyond_allowance(counted, only_in_p, plan)
    return counted


def allowance_in_p(counted: Sequence[Counted], plan: RegimePlan) -> MassFigure | None:
    if plan.most_in_p_behind_p and any(item.vehicle.working and item.acts and item.regime != "G" for item in counted):
        return plan.most_in_p_behind_p
    return plan.most_in_p


def hauled_in_p(counted: Sequence[Counted]) -> list[Counted]:
    return [item for item in counted if item.regime != "G" and item.acts and not item.vehicle.working]


def _lacking(item: Counted, has_air: bool, plan: RegimePlan, rules: GeneralRules, findings: Findings) -> Regime | None:
    """For a brake that lacks its regime. If none was stated: one that is tolerated, or else the brake is isolated."""
    vehicle = item.vehicle
    brake = vehicle.markings.brake
    if vehicle.regime:
        # A brake that is only declared may well have this regime: `notices.check_declared` asks for its figure.
        if has_air and item.brake_state != "isolated" and not vehicle.declared_regime:
            message = Message(
                "Set to {regime}, but it has only {known}, so it counts as unbraked: {vehicle}.",
                vehicle=findings.name(item.position),
                regime=vehicle.regime,
                known=brake.regimes,
            )
            findings.add("regime-unavailable", message, rules.counting, (item.position,))
        return None
    tolerated = item.wanted == "P" or (plan.locomotives_free if vehicle.working else plan.most_in_p is not None)
    item.regime = next((regime for regime in P_FAMILY if tolerated and brake.has(regime)), None)
    if item.regime is None:
        item.brake_state = "isolated"
    return item.regime


def _isolate_beyond_allowance(counted: list[Counted], only_in_p: list[Counted], plan: RegimePlan) -> None:
    """Keep brakes that have no G from the tail forwards, where they matter most, while the allowance lasts."""
    allowance = allowance_in_p(counted, plan)
    stated_t = sum(item.braked_t for item in hauled_in_p(counted) if item.vehicle.regime)
    left_t = (allowance.value if allowance else 0) - stated_t
    for item in reversed(only_in_p):
        if item.braked_t <= left_t:
            left_t -= item.braked_t
        else:
            item.brake_state, item.regime, item.lever = "isolated", None, None
            item.acts, item.braked_t, item.derive_t = False, 0, 0


def _allow_for_dynamic_brake(item: Counted, plan: RegimePlan) -> None:
    """It never counts for dérive, and for stopping only on a whole brake of a locomotive under power."""
    item.derive_t = min(item.braked_t, _tonnes(item, "P", plan))
    if not item.vehicle.working or item.brake_state == "half" or "dynamic-brake" in item.vehicle.defects:
        item.braked_t = item.derive_t


def _tonnes(item: Counted, regime: Regime, plan: RegimePlan) -> int:
    """Rounded down once, after all factors."""
    weight_kg = item.vehicle.markings.braked_kg(regime, item.step, item.gross_kg) or 0
    divisor = 2 * KG_PER_TONNE if item.brake_state == "half" else KG_PER_TONNE
    if plan.g_percent is not None and regime == "G" and not item.vehicle.working:
        return percent_down(plan.g_percent, weight_kg) // divisor
    return int(weight_kg) // divisor


def _judge_lever(item: Counted, stated: Lever, rules: GeneralRules, findings: Findings) -> None:
    """A lever that is stated to be elsewhere than due."""
    levers, due = item.vehicle.markings.brake.levers, item.lever
    if due is None:
        message = Message(
            "A lever position is given, but the markings show no lever; check them: {vehicle}.",
            vehicle=findings.name(item.position),
        )
        findings.add("lever-absent", message, rules.levers, (item.position,))
        return
    item.lever = stated
    figures = {
        "vehicle": findings.name(item.position),
        "lever": LEVERS[item.lever],
        "due": LEVERS[due],
        "mass": item.gross_kg,
    }
    if levers.index(item.lever) < item.step:
        item.step = levers.index(item.lever)
        message = Message(
            "Lever on “{lever}” where {mass} kg call for “{due}”; the lower weight counts: {vehicle}.", **figures
        )
        findings.add("lever-too-low", message, rules.levers, (item.position,))
    else:
        message = Message(
            "Lever on “{lever}” where {mass} kg call for “{due}”; the wheels would lock: {vehicle}.", **figures
        )
        findings.add("lever-too-high", message, rules.levers, (item.position,))
