"""The longest stop allowed to a goods train (goods condition 27)."""

from typing import Annotated

from vehicles.i18n import Message, phrase
from vehicles.rating.calculation import Answer, Label, Mark, Plot, Quantity, Series, Working, calculation
from vehicles.rating.rounding import settled
from vehicles.rating.terms import SPEED_AXIS, STOP, TYPES_DE_FREINS
from vehicles.reading.fields import Strict

SPEEDS_KMH = (30, 60)

TRIAL_SPEED = Quantity(phrase("Speed of the stopping trial"), "km/h", symbol="V", within=SPEEDS_KMH)
BRAKING = Quantity(
    phrase("Braking of the train"),
    symbol="a",
    within=(0.01, 1),
    help=phrase(
        "Not the marked ratio: the tare, or t + c, of each braked wagon plus the locomotive's standing block "
        "pressure, over the whole train's weight."
    ),
)
MEASURED_STOP = Quantity(phrase("Measured stop"), "m", within=(1, 10_000))


def limit_m(speed_kmh: float, a: float) -> float:
    braking = 40 * a * (13.6 + 40 * a) / (0.6 + 40 * a) * speed_kmh / (speed_kmh + 30)
    return 4.25 * speed_kmh**2 / (braking + 0.0006 * speed_kmh**2 + 3.6)


def tolerated_m(speed_kmh: float, a: float, working: Working) -> float:
    formula = "4.25 × {V}² ÷ (40 × {a} × (13.6 + 40 × {a}) ÷ (0.6 + 40 × {a}) × {V} ÷ ({V} + 30) + 0.0006 × {V}² + 3.6)"
    length_m = working.let("l", formula, limit_m(speed_kmh, a), "m")
    return working.let("lmax", "{l} + max(0.03 × {l} ; 10)", length_m + max(0.03 * length_m, 10), "m")


class GoodsStop(Strict):
    speed_kmh: Annotated[float, TRIAL_SPEED]
    braking: Annotated[float, BRAKING]
    measured_m: Annotated[float | None, MEASURED_STOP] = None


class StopLimit(Strict):
    limit_m: Annotated[float, Label(phrase("Longest stop"), "m")]
    tolerated_m: Annotated[float, Label(phrase("With the tolerance"), "m")]
    met: bool | None


@calculation(
    "uic-stop-limit",
    Message("UIC limit for a goods train's stop"),
    Message("The longest emergency stop allowed on the level, from 30 to 60 km/h."),
    f"{TYPES_DE_FREINS}, 2°, 27",
    speed_kmh=60,
    braking=0.255,
)
def uic_stop_limit(given: GoodsStop) -> Answer[StopLimit]:
    working = Working(given)
    most_m, length_m = tolerated_m(given.speed_kmh, given.braking, working), limit_m(given.speed_kmh, given.braking)
    met = None if given.measured_m is None else given.measured_m <= settled(most_m)
    conclusions = {
        True: Mark("success", Message("The measured stop is within the limit.")),
        False: Mark("error", Message("The measured stop is too long.")),
        None: None,
    }
    curve = Series.curve(Message("Longest stop"), *SPEEDS_KMH, lambda speed: limit_m(speed, given.braking))
    return Answer(
        StopLimit(limit_m=length_m, tolerated_m=most_m, met=met),
        working,
        conclusion=conclusions[met],
        plot=Plot(SPEED_AXIS, STOP.heading, [curve, Series.case([(given.speed_kmh, given.measured_m or length_m)])]),
    )
