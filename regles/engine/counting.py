"""The braked weight that each vehicle counts for, in one order of the train, and its settings where none are stated.

Read `count_vehicles`, then `_count`: they follow “Counting” in docs/rules.md.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from regles.engine.codes import Code
from regles.engine.document import BrakeState
from regles.engine.figures import Citation, MassFigure
from regles.engine.findings import Findings
from regles.engine.rounding import percent_down
from regles.engine.train import Order, Vehicle
from vehicles.i18n import Message
from vehicles.markings import KG_PER_TONNE, LEVER_POSITIONS, LEVERS, Lever, Regime
from vehicles.reading.fields import Exact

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
    only_preferred: Regime | None = None
    """Where this regime is asked for, a brake may act in the other too."""
    g_percent_for_locomotives: bool = False
    """A working locomotive in G counts `g_percent` too."""

    def tolerates_other_regime(self, vehicle: Vehicle, wanted: Regime = "G") -> bool:
        """Unless `wanted` is only preferred, a hauled vehicle needs an allowance to brake in P among others in G."""
        if wanted == self.only_preferred:
            return True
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
    def is_in_other_regime(self) -> bool:
        """It is set to G where P is asked for, or the reverse."""
        return (self.regime == "G") != (self.wanted == "G")

    @property
    def prescribed_isolation(self) -> bool:
        return self.brake_state != self.vehicle.brake_state


def count_vehicles(order: Order, plan: RegimePlan, findings: Findings) -> list[Counted]:
    """From head to tail."""
    counted = []
    has_air, units_left_in_g = True, plan.leading_units_in_g
    for position, vehicle in order:
        # The regime that the rules ask for in this place.
        if vehicle.working:
            wanted = plan.locomotives
        elif units_left_in_g > 0:
            wanted = "G"
            units_left_in_g -= vehicle.markings.units
        else:
            wanted = plan.hauled

        counted.append(_count(position, vehicle, wanted, has_air, plan, findings))

        # Nothing is braked behind a closed cock, or behind a vehicle that has no pipe.
        if vehicle.pipe_closed_behind or vehicle.markings.brake.device == "none":
            has_air = False

    if plan.most_in_p:
        _isolate_beyond_allowance(counted, plan)
    return counted


def _count(
    position: int, vehicle: Vehicle, wanted: Regime, has_air: bool, plan: RegimePlan, findings: Findings
) -> Counted:
    markings, state = vehicle.markings, vehicle.brake_state
    brake = markings.brake

    # Gross mass = tare + load.
    gross_kg = markings.tare_kg + vehicle.load_kg

    # A through pipe, or no brake at all, counts 0.
    if not brake.steps:
        return Counted(position, vehicle, gross_kg, wanted, None, state)

    # The step is the last whose change weight is at or below the gross mass. That is where a lever is due.
    step, lever = 0, None
    if len(brake.steps) > 1:
        step = brake.due_step(gross_kg)
        lever = LEVER_POSITIONS[len(brake.steps)][step] if brake.device == "manual" else None

    # The regime is the one stated. Where none is, the engine prescribes one that the brake has, or else isolation.
    regime = vehicle.regime or wanted
    weight_kg = markings.braked_kg(regime, step, gross_kg)
    if weight_kg is None and not vehicle.regime:
        other = _other_regime_allowed(vehicle, wanted, plan)
        if other is None:
            return Counted(position, vehicle, gross_kg, wanted, None, "isolated")
        regime, weight_kg = other, markings.braked_kg(other, step, gross_kg)

    # A brake that is isolated, or that no air reaches, counts 0. Its regime and its lever are not judged.
    if state == "isolated" or not has_air:
        return Counted(position, vehicle, gross_kg, wanted, regime, state)

    # A brake that is set to a regime that it lacks counts 0.
    if weight_kg is None:
        _report_regime_unavailable(position, vehicle, findings)
        return Counted(position, vehicle, gross_kg, wanted, regime, state)

    # A lever is where it is due, unless it is stated to be elsewhere.
    if vehicle.lever and vehicle.lever != lever:
        step, lever = _take_stated_lever(position, vehicle, vehicle.lever, step, lever, findings)
        weight_kg = markings.braked_kg(regime, step, gross_kg) or 0

    # In a P or LL train, a hauled vehicle in G counts only a share. Whether it may be in G is for `rules/regimes.py`.
    if plan.g_percent is not None and regime == "G" and (not vehicle.working or plan.g_percent_for_locomotives):
        weight_kg = percent_down(plan.g_percent, weight_kg)

    # A half brake counts half. The weight is rounded down to the tonne once, after all factors.
    divisor = 2 * KG_PER_TONNE if state == "half" else KG_PER_TONNE
    braked_t = derive_t = int(weight_kg) // divisor

    # A dynamic brake never counts for dérive. For stopping, it needs a whole brake on a locomotive under power.
    if regime == "P+E":
        derive_t = min(braked_t, int(markings.braked_kg("P", step, gross_kg) or 0) // divisor)
        if not vehicle.working or state == "half" or "dynamic-brake" in vehicle.defects:
            braked_t = derive_t

    return Counted(position, vehicle, gross_kg, wanted, regime, state, lever, step, True, braked_t, derive_t)


def _other_regime_allowed(vehicle: Vehicle, wanted: Regime, plan: RegimePlan) -> Regime | None:
    """A brake that lacks the regime asked for takes another that it has, if the train allows it."""
    allowed: tuple[Regime, ...] = ()
    if wanted == "P":
        allowed = (*P_FAMILY, "G") if plan.only_preferred == "P" else P_FAMILY
    elif plan.tolerates_other_regime(vehicle, wanted):
        allowed = P_FAMILY
    return next((regime for regime in allowed if vehicle.markings.brake.has(regime)), None)


def _report_regime_unavailable(position: int, vehicle: Vehicle, findings: Findings) -> None:
    # A brake that is only declared may well have this regime: `rules/figures_given.py` asks for its figure.
    if not vehicle.declared_regime:
        message = Message(
            "Set to {regime}, but it has only {known}, so it counts as unbraked: {vehicle}.",
            vehicle=findings.name(position),
            regime=vehicle.regime,
            known=vehicle.markings.brake.regimes,
        )
        findings.add(Code.REGIME_UNAVAILABLE, message, findings.train.book.general.counting, (position,))


def _take_stated_lever(
    position: int, vehicle: Vehicle, stated: Lever, due_step: int, due: Lever | None, findings: Findings
) -> tuple[int, Lever | None]:
    """For a lever that isn't where it is due: the step that counts, and where the lever is.

    Set lower, its own step counts. Set higher, the due step counts, and it is an error.
    """
    name, rule = findings.name(position), findings.train.book.general.levers
    if due is None:
        message = Message(
            "A lever position is given, but the markings show no lever; check them: {vehicle}.", vehicle=name
        )
        findings.add(Code.LEVER_ABSENT, message, rule, (position,))
        return due_step, None
    stated_step = vehicle.markings.brake.levers.index(stated)
    figures = {"vehicle": name, "lever": LEVERS[stated], "due": LEVERS[due], "mass": vehicle.gross_kg}
    if stated_step < due_step:
        message = Message(
            "Lever on “{lever}” where {mass} kg call for “{due}”; the lower weight counts: {vehicle}.", **figures
        )
        findings.add(Code.LEVER_TOO_LOW, message, rule, (position,))
        return stated_step, stated
    message = Message(
        "Lever on “{lever}” where {mass} kg call for “{due}”; the wheels would lock: {vehicle}.", **figures
    )
    findings.add(Code.LEVER_TOO_HIGH, message, rule, (position,))
    return due_step, stated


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
