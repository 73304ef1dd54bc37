"""The braked weight that each vehicle counts for, in one order of the train, and its settings where none are stated.

Read `count_vehicles`, then `_count`: they follow “Counting” in docs/rules.md.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from regles.engine.codes import Code
from regles.engine.document import BrakeState
from regles.engine.figures import Citation, MassFigure
from regles.engine.findings import Findings
from regles.engine.rounding import percent_down
from regles.engine.train import Order, Vehicle
from vehicles.i18n import Message
from vehicles.markings import KG_PER_TONNE, LEVER_POSITIONS, LEVERS, MARKED, Lever, Regime
from vehicles.reading.fields import Exact

if TYPE_CHECKING:
    from regles.engine.rules.general import GeneralRules

# R and P+E satisfy any rule that asks for P. P comes first: it counts the least.
P_FAMILY: tuple[Regime, ...] = ("P", "R", "P+E")


@dataclass(slots=True)
class RegimePlan:
    """The regimes that a method asks of a train."""

    locomotives: Regime
    hauled: Regime
    citation: Citation
    locomotives_free: bool = False
    """A locomotive may brake in the other regime too."""
    leading_units_in_g: int = 0
    """A hauled vehicle brakes in G while fewer than this many hauled units are ahead of it."""
    g_percent: Exact | None = None
    """What a hauled vehicle in G counts, where that isn't all of it."""
    most_in_p: MassFigure | None = None
    """The hauled braked weight allowed in P, where G is asked for."""
    most_in_p_behind_p: MassFigure | None = None

    def tolerates_other_regime(self, vehicle: Vehicle) -> bool:
        """A hauled vehicle may brake in P among vehicles in G only where there is an allowance for that."""
        return self.locomotives_free if vehicle.working else self.most_in_p is not None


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
    """0 for an unbraked vehicle."""
    derive_t: int = 0
    """The same with P+E counted as P."""

    @property
    def braked_axles(self) -> int:
        """A half brake counts half its axles, rounded down."""
        return self.vehicle.markings.axles // (2 if self.brake_state == "half" else 1) if self.braked_t else 0

    @property
    def prescribed_isolation(self) -> bool:
        return self.brake_state != self.vehicle.brake_state


def count_vehicles(order: Order, plan: RegimePlan, rules: "GeneralRules", findings: Findings) -> list[Counted]:
    """From head to tail."""
    counted = []
    has_air, units_left_in_g = True, plan.leading_units_in_g
    for position, vehicle in order:
        markings = vehicle.markings

        # The regime that the rules ask for in this place.
        if vehicle.working:
            wanted = plan.locomotives
        elif units_left_in_g > 0:
            wanted = "G"
            units_left_in_g -= markings.units
        else:
            wanted = plan.hauled

        # Gross mass = tare + load. A through pipe, or no brake at all, counts 0.
        item = Counted(position, vehicle, markings.tare_kg + vehicle.load_kg, wanted, None, vehicle.brake_state)
        if markings.brake.steps:
            _count(item, has_air, plan, rules, findings)
        counted.append(item)

        # Nothing is braked behind a closed cock, or behind a vehicle that has no pipe.
        if vehicle.pipe_closed_behind or markings.brake.device == "none":
            has_air = False

    if plan.most_in_p:
        _isolate_beyond_allowance(counted, plan)
    return counted


def _count(item: Counted, has_air: bool, plan: RegimePlan, rules: "GeneralRules", findings: Findings) -> None:
    """Fill in the settings and the braked weight of a vehicle that has a brake."""
    vehicle = item.vehicle
    brake = vehicle.markings.brake

    # The regime is the one stated. Where none is, the engine prescribes one, or else isolation.
    regime: Regime | None = vehicle.regime or item.wanted
    if not vehicle.regime and MARKED[item.wanted](brake.steps[0]) is None:
        regime = _other_regime_allowed(item, plan)
    item.regime = regime
    if regime is None:
        item.brake_state = "isolated"

    # A brake that is isolated, or that no air reaches, counts 0. Its regime and its lever are not judged.
    if regime is None or item.brake_state == "isolated" or not has_air:
        return

    # A brake that is set to a regime that it lacks counts 0.
    if vehicle.regime and MARKED[regime](brake.steps[0]) is None:
        _report_regime_unavailable(item, rules, findings)
        return
    item.acts = True

    # The step is the last whose change weight is at or below the gross mass. A lever is there unless stated.
    if len(brake.steps) > 1:
        item.step = brake.due_step(item.gross_kg)
        if brake.device == "manual":
            item.lever = LEVER_POSITIONS[len(brake.steps)][item.step]
    if vehicle.lever and vehicle.lever != item.lever:
        _take_stated_lever(item, vehicle.lever, rules, findings)

    item.braked_t = item.derive_t = _braked_tonnes(item, regime, plan)

    # A dynamic brake never counts for dérive. For stopping, it needs a whole brake on a locomotive under power.
    if regime == "P+E":
        item.derive_t = min(item.braked_t, _braked_tonnes(item, "P", plan))
        if not vehicle.working or item.brake_state == "half" or "dynamic-brake" in vehicle.defects:
            item.braked_t = item.derive_t


def _braked_tonnes(item: Counted, regime: Regime, plan: RegimePlan) -> int:
    """The marked weight; less for G in a P train; half for a half brake. Rounded down once, after all factors."""
    weight_kg = item.vehicle.markings.braked_kg(regime, item.step, item.gross_kg) or 0
    if regime == "G" and plan.g_percent is not None and not item.vehicle.working:
        weight_kg = percent_down(plan.g_percent, weight_kg)
    return int(weight_kg) // (2 * KG_PER_TONNE if item.brake_state == "half" else KG_PER_TONNE)


def _other_regime_allowed(item: Counted, plan: RegimePlan) -> Regime | None:
    """A brake that lacks the regime asked for takes one of the P family, if it has one and the train allows it."""
    is_allowed = item.wanted == "P" or plan.tolerates_other_regime(item.vehicle)
    brake = item.vehicle.markings.brake
    return next((regime for regime in P_FAMILY if is_allowed and brake.has(regime)), None)


def _report_regime_unavailable(item: Counted, rules: "GeneralRules", findings: Findings) -> None:
    vehicle = item.vehicle
    # A brake that is only declared may well have this regime: `rules/figures_given.py` asks for its figure.
    if not vehicle.declared_regime:
        message = Message(
            "Set to {regime}, but it has only {known}, so it counts as unbraked: {vehicle}.",
            vehicle=findings.name(item.position),
            regime=vehicle.regime,
            known=vehicle.markings.brake.regimes,
        )
        findings.add(Code.REGIME_UNAVAILABLE, message, rules.counting, (item.position,))


def _take_stated_lever(item: Counted, stated: Lever, rules: "GeneralRules", findings: Findings) -> None:
    """For a lever that isn't where it is due. Set lower, its own weight counts. Set higher, it is an error."""
    due, name = item.lever, findings.name(item.position)
    if due is None:
        message = Message(
            "A lever position is given, but the markings show no lever; check them: {vehicle}.", vehicle=name
        )
        findings.add(Code.LEVER_ABSENT, message, rules.levers, (item.position,))
        return
    item.lever = stated
    stated_step = item.vehicle.markings.brake.levers.index(stated)
    figures = {"vehicle": name, "lever": LEVERS[stated], "due": LEVERS[due], "mass": item.gross_kg}
    if stated_step < item.step:
        item.step = stated_step
        message = Message(
            "Lever on “{lever}” where {mass} kg call for “{due}”; the lower weight counts: {vehicle}.", **figures
        )
        findings.add(Code.LEVER_TOO_LOW, message, rules.levers, (item.position,))
    else:
        message = Message(
            "Lever on “{lever}” where {mass} kg call for “{due}”; the wheels would lock: {vehicle}.", **figures
        )
        findings.add(Code.LEVER_TOO_HIGH, message, rules.levers, (item.position,))


def _isolate_beyond_allowance(counted: list[Counted], plan: RegimePlan) -> None:
    """Brakes that have no G share the allowance in P. The tail, where they matter most, is served first.

    Each stays on if it fits in what is left of the allowance, and is isolated if it doesn't.
    """
    in_p = hauled_in_p(counted)
    if not (in_p and (allowance := allowance_in_p(counted, plan))):
        return
    left_t = allowance.value - sum(item.braked_t for item in in_p if item.vehicle.regime)
    for item in reversed([item for item in in_p if not item.vehicle.regime]):
        if item.braked_t <= left_t:
            left_t -= item.braked_t
        else:
            item.brake_state, item.regime, item.lever = "isolated", None, None
            item.acts, item.braked_t, item.derive_t = False, 0, 0


def allowance_in_p(counted: Sequence[Counted], plan: RegimePlan) -> MassFigure | None:
    """The hauled braked weight that a G train may have in P. A book may allow less behind a locomotive in P."""
    if plan.most_in_p_behind_p and any(item.vehicle.working and item.acts and item.regime != "G" for item in counted):
        return plan.most_in_p_behind_p
    return plan.most_in_p


def hauled_in_p(counted: Sequence[Counted]) -> list[Counted]:
    return [item for item in counted if item.regime != "G" and item.acts and not item.vehicle.working]
