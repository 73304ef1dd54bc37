"""The brake of a vehicle that has several accounts, or only a declared braked weight."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from vehicles.declared import Declared
from vehicles.markings import HEAVIEST_MARKED_T, KG_PER_TONNE, MARKED, Brake, Device, Lever, Markings, Regime, Step
from vehicles.reading.fields import Exact
from vehicles.reading.validation import validate

# A declared braked weight is scaled down with the mass over this much. Beyond it, a change weight may have been passed.
SCALED_OVER_KG = 1000


class Reading(NamedTuple):
    gross_kg: int
    """The lower of the accounts' gross masses, at which the brake is read."""
    tare_kg: int
    """The higher tare, which counts as mass."""
    load_kg: int


def still_holds(declared: Declared, gross_kg: int) -> bool:
    return (declared.gross_kg or 0) - gross_kg <= SCALED_OVER_KG


def declared_kg(declared: Declared, gross_kg: int) -> int:
    """It holds for its own gross mass or a greater one. Up to a tonne lighter, it is scaled down with the mass."""
    weight_kg = Fraction(declared.braked_t or 0) * KG_PER_TONNE
    if declared.gross_kg and gross_kg < declared.gross_kg and still_holds(declared, gross_kg):
        weight_kg = weight_kg * gross_kg / declared.gross_kg
    return int(weight_kg)


def declared_alone(declared: Declared, gross_kg: int) -> Brake:
    """With no braked weight, air passes and nothing brakes. One that has outlived its load counts for nothing."""
    if not (declared.braked_t and declared.regime):
        return Brake(device="pipe")
    weight_kg = declared_kg(declared, gross_kg) if still_holds(declared, gross_kg) else 0
    return validate(Brake, {"device": "fixed", "steps": [{declared.regime: _tonnes(weight_kg)}]})


def lowest(marked: Sequence[Markings], declared: Declared, reading: Reading) -> Brake:
    """The first account's brake, in the regimes that all have, with no step above what another account gives."""
    if any(markings.brake.device == "none" for markings in marked):
        return Brake(device="none")
    # The account that shows a lever leads, since someone must set that lever.
    leading, *others = sorted(marked, key=lambda markings: not markings.brake.levers)
    regimes = [regime for regime in leading.brake.regimes if all(other.brake.has(regime) for other in others)]
    if not regimes:
        return Brake(device="pipe")
    steps: list[dict[str, Any]] = []
    for index, step in enumerate(leading.brake.steps):
        figures: dict[str, Any] = {"from_t": _change_weight(leading, step.from_t, reading)}
        lever = leading.brake.levers[index] if leading.brake.levers else None
        for regime in regimes:
            weights_kg = [_at_most(other, regime, lever, reading) for other in others]
            if declared.braked_t is not None:
                weights_kg.append(declared_kg(declared, reading.gross_kg))
            weights_kg.append(leading.braked_kg(regime, index, reading.gross_kg) or 0)
            is_as_marked = min(weights_kg) == _read_with_higher_tare(leading, regime, index, reading)
            figures[regime] = step.marked(regime) if is_as_marked else _tonnes(min(weights_kg))
        steps.append(figures)
    return validate(Brake, {"device": leading.brake.device, "steps": steps})


def given_twice(markings: Markings, gross_kg: int) -> Markings | None:
    """What `lowest` makes of two equal, plausible accounts: no step brakes more than the one that is due.

    None where that depends on the tare.
    """
    brake = markings.brake
    if len(brake.steps) < 2 or (due := brake.due_step(gross_kg)) == len(brake.steps) - 1:
        return markings
    held = _held_to(due, brake.device, tuple(brake.steps))
    return replace(markings, brake=held) if held else None


@lru_cache(maxsize=4096)
def _held_to(due: int, device: Device, steps: tuple[Step, ...]) -> Brake | None:
    held: list[dict[str, Any]] = []
    for step in steps:
        figures: dict[str, Any] = {"from_t": step.from_t}
        for regime, marked in MARKED.items():
            own_t, due_t = marked(step), marked(steps[due]) or 0
            if isinstance(own_t, str) or isinstance(due_t, str):
                return None
            figures[regime] = own_t if own_t is None or own_t <= due_t else _tonnes(due_t * KG_PER_TONNE)
        held.append(figures)
    return validate(Brake, {"device": device, "steps": held})


def _at_most(markings: Markings, regime: Regime, lever: Lever | None, reading: Reading) -> Exact:
    """What another account brakes with the lever in this position."""
    step, levers = markings.brake.due_step(reading.gross_kg), markings.brake.levers
    if lever and levers:
        step = min(step, levers.index(lever) if lever in levers else 0)
    return markings.braked_kg(regime, step, reading.gross_kg) or 0


def _read_with_higher_tare(markings: Markings, regime: Regime, step: int, reading: Reading) -> Exact:
    """What the engine would count for this step, were its figure left as it is marked."""
    is_tare = markings.brake.steps[step].marked(regime) == "tare"
    weight_kg = reading.tare_kg if is_tare else markings.marked_kg(regime, step)
    return min(weight_kg, reading.tare_kg + reading.load_kg) if markings.brake.device == "proportional" else weight_kg


def _change_weight(markings: Markings, from_t: Exact | None, reading: Reading) -> Exact | None:
    """The engine counts the higher mass. Where the higher tare alone would reach a step, the steps move up with it."""
    brake, higher_kg = markings.brake, reading.tare_kg + reading.load_kg
    reaches_a_step = brake.due_step(higher_kg) != brake.due_step(reading.gross_kg) or brake.due_step(reading.tare_kg)
    if from_t is None or not reaches_a_step:
        return from_t
    return min(from_t + _tonnes(higher_kg - reading.gross_kg), HEAVIEST_MARKED_T)


def _tonnes(weight_kg: Exact) -> Exact:
    whole_t, rest_kg = divmod(int(weight_kg), KG_PER_TONNE)
    return Decimal(int(weight_kg)) / KG_PER_TONNE if rest_kg else whole_t
