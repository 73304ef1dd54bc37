"""A rating written into a vehicle's markings, rounded down to the tonne."""

from typing import Literal, NamedTuple

from vehicles.i18n import Message
from vehicles.markings import DEVICES, KG_PER_TONNE, KINDS, Markings, Regime
from vehicles.rating.calculation import Rating
from vehicles.rating.rounding import down
from vehicles.reading.faults import refusal
from vehicles.reading.fields import Exact
from vehicles.reading.validation import validate

Painted = Exact | Literal["tare"] | None


class Figure(NamedTuple):
    """One figure of the markings. The screw brake's has no step and no regime."""

    step: int | None
    """From 1."""
    regime: Regime | None
    braked_t: int

    def painted_on(self, markings: Markings) -> Painted:
        if self.step is None or self.regime is None:
            return markings.hand_brake_t
        steps = markings.brake.steps
        return steps[self.step - 1].marked(self.regime) if self.step <= len(steps) else None

    def label(self, step_count: int) -> Message:
        if self.step is None:
            return Message("Screw brake")
        if step_count == 1:
            return Message("Regime {regime}", regime=self.regime)
        return Message("Regime {regime}, step {step}", regime=self.regime, step=self.step)


def asks_for_step(rating: Rating, markings: Markings) -> bool:
    return bool(rating.regimes) and len(rating.weights_t) == 1 and len(markings.brake.steps) > 1


def figures(rating: Rating, markings: Markings, step: int | None) -> list[Figure]:
    """What the rating would paint. It never gives a vehicle a regime or a position that it lacks."""
    if markings.kind not in rating.kinds:
        kinds = {"kinds": [KINDS[kind] for kind in rating.kinds], "kind": KINDS[markings.kind]}
        raise refusal(Message("This method is for: {kinds}. This type is: {kind}.", **kinds), "type")
    if rating.up_to_kmh and markings.max_speed_kmh > rating.up_to_kmh:
        speeds = {"most": rating.up_to_kmh, "speed": markings.max_speed_kmh}
        raise refusal(
            Message("This rating holds up to {most} km/h, and the type runs at {speed} km/h.", **speeds), "type"
        )
    if not rating.regimes:
        return [Figure(None, None, down(rating.weights_t[0]))]
    regimes = [regime for regime in rating.regimes if markings.brake.has(regime)]
    if not regimes:
        brake = {"regimes": rating.regimes, "brake": markings.brake.regimes or DEVICES[markings.brake.device]}
        raise refusal(Message("This rating is for {regimes}, and the type's brake is: {brake}.", **brake), "type")
    steps = _steps(rating, len(markings.brake.steps), step)
    if rating.tested_t is not None:
        _refuse_heavier(rating.tested_t, markings, steps[0])
    weights = zip(steps, rating.weights_t, strict=True)
    return [Figure(rank, regime, down(weight_t)) for rank, weight_t in weights for regime in regimes]


def _refuse_heavier(tested_t: float, markings: Markings, step: int) -> None:
    """A trial's result is a share of the mass tested, so that of a heavier vehicle would overstate this one."""
    above = markings.brake.steps[step:]
    if above:
        most_t = float(above[0].from_t or 0)
    elif markings.max_load_kg is not None:
        most_t = (markings.tare_kg + markings.max_load_kg) / KG_PER_TONNE
    else:
        return
    if tested_t > most_t:
        message = Message(
            "The vehicle was tested at {mass} t, and on this step the type weighs at most {most} t.",
            mass=tested_t,
            most=most_t,
        )
        raise refusal(message, "type")


def _steps(rating: Rating, count: int, step: int | None) -> list[int]:
    if len(rating.weights_t) > 1:
        if count != len(rating.weights_t):
            raise refusal(
                Message("This rating has an empty and a loaded position; the type must have both, and no other."),
                "type",
            )
        return list(range(1, count + 1))
    if step is None and count == 1:
        return [1]
    if step is None or not 1 <= step <= count:
        raise refusal(Message("Say which step of the brake was rated, from 1 to {count}.", count=count), "step")
    return [step]


def inscribed(markings: Markings, painted: list[Figure]) -> Markings:
    data = markings.as_data()
    for figure in painted:
        if figure.step is None:
            data["hand_brake_t"] = figure.braked_t
        else:
            data["brake"]["steps"][figure.step - 1][figure.regime] = figure.braked_t
    return validate(Markings, data, "markings")
