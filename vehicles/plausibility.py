"""Signs that markings count for more than their vehicle brakes."""

from vehicles.i18n import Message
from vehicles.markings import HEAVIEST_MARKED_T, KG_PER_TONNE, Markings, Regime, Step
from vehicles.reading.faults import Fault
from vehicles.reading.fields import Exact


def implausibility(markings: Markings) -> Fault | None:
    """Markings that can't be: a change weight at or below the tare, or a step that brakes less than the one before."""
    steps = markings.brake.steps
    if len(steps) < 2:
        return None
    change_t = steps[1].from_t or 0
    if change_t * KG_PER_TONNE <= markings.tare_kg:
        message = Message(
            "The change weight of {change} t is not above the tare of {tare} kg.",
            change=change_t,
            tare=markings.tare_kg,
        )
        return Fault("brake.steps[1].from_t", message)
    for index in range(1, len(steps)):
        if regime := _regime_that_falls(steps[index - 1], steps[index], markings.tare_kg):
            message = Message(
                "Position {position} brakes less in {regime} than the one before.", position=index + 1, regime=regime
            )
            return Fault(f"brake.steps[{index}].{regime}", message)
    return None


def _regime_that_falls(before: Step, step: Step, tare_kg: int) -> Regime | None:
    if step.G is not None and _is_less(step.G, before.G or 0, tare_kg):
        return "G"
    if step.P is not None and _is_less(step.P, before.P or 0, tare_kg):
        return "P"
    if step.R is not None and _is_less(step.R, before.R or 0, tare_kg):
        return "R"
    if step.PE is not None and _is_less(step.PE, before.PE or 0, tare_kg):
        return "P+E"
    return None


def _is_less(one: Exact | str, other: Exact | str, tare_kg: int) -> bool:
    """Each is in tonnes, or is the word for the tare."""
    one_kg = tare_kg if isinstance(one, str) else one * KG_PER_TONNE
    return one_kg < (tare_kg if isinstance(other, str) else other * KG_PER_TONNE)


def brakes_less(one: Markings, other: Markings) -> bool:
    """Whether the first gives less than the second at some mass, in a regime that the second has."""
    changes_kg = [int(step.from_t * KG_PER_TONNE) for each in (one, other) for step in each.brake.steps if step.from_t]
    masses_kg = {other.tare_kg, *changes_kg, HEAVIEST_MARKED_T * KG_PER_TONNE}
    return any(
        one.due_kg(regime, mass_kg) < other.due_kg(regime, mass_kg)
        for regime in other.brake.regimes
        for mass_kg in masses_kg
    )
