"""A rake left on a gradient: what holds it, and how fast it runs away."""

from typing import Annotated

from regles.physics import maison
from regles.physics.stopping import NEEDED_RATIO, Ratio, show_f1
from vehicles.i18n import Message, phrase
from vehicles.rating.calculation import Answer, Label, Mark, Plot, Quantity, Series, Working, calculation
from vehicles.rating.rounding import settled
from vehicles.rating.terms import THEORIE, speed_plot
from vehicles.reading.fields import Strict

_GRADIENT = Quantity(phrase("Pente"), "‰", symbol="i", within=(0, 60))
Gradient = Annotated[float, _GRADIENT]
TrainMass = Annotated[float, Quantity(phrase("Mass"), "t", symbol="P", within=(1, 20_000))]


class Runaway(Strict):
    down_permille: Gradient
    ratio: Ratio
    length_m: Annotated[float, Quantity(phrase("Distance run from rest"), "m", symbol="l", within=(1, 100_000))]


class RunawaySpeed(Strict):
    speed_kmh: Annotated[float, Label(phrase("Speed reached"), "km/h")]
    moves: bool


@calculation(
    "runaway-speed",
    Message("Runaway speed"),
    Message("The speed that an underbraked rake reaches from rest."),
    f"{THEORIE}, 3° d",
    down_permille=20,
    ratio=0.1,
    length_m=2000,
)
def runaway_speed(given: Runaway) -> Answer[RunawaySpeed]:
    def speed_after(length_m: float) -> float:
        return maison.runaway_speed_kmh(given.down_permille, given.ratio, length_m) if length_m else 0

    working = Working(given)
    show_f1(given.down_permille, working)
    working.let("F", "{i} − 3 − 1000 × {f1} × {λ}", maison.push(given.down_permille, given.ratio), "kg/t")
    speed_kmh = speed_after(given.length_m)
    if not speed_kmh:
        short = settled(given.ratio - maison.holding_ratio(given.down_permille)) < 0
        margin = Message("This is still less than the ratio that the formula for holding a rake asks for.")
        still = Mark("success", Message("It doesn't move."))
        return Answer(RunawaySpeed(speed_kmh=0, moves=False), working, conclusion=still, notes=[margin] * short)
    working.let("V", "√({F} ÷ (4.24 ÷ {l} + 0.0006))", speed_kmh, "km/h")
    plot = speed_plot(list(Series.curve("", 0, given.length_m, speed_after).points))
    return Answer(RunawaySpeed(speed_kmh=speed_kmh, moves=True), working, plot=plot)


class Rake(Strict):
    mass_t: TrainMass
    down_permille: Gradient
    available_t: Annotated[float | None, Quantity(phrase("Screw brakes applied"), "t", within=(0, 20_000))] = None


class Holding(Strict):
    required_t: Annotated[float, Label(phrase("Screw brakes needed"), "t")]
    ratio: Annotated[float, NEEDED_RATIO]
    holds: bool | None


@calculation(
    "holding",
    Message("Holding a standing rake"),
    Message("The braked weight of screw brakes that keeps a rake at rest on a gradient."),
    f"{THEORIE}, 3° e",
    mass_t=600,
    down_permille=10,
    available_t=60,
)
def holding(given: Rake) -> Answer[Holding]:
    working, permille = Working(given), given.down_permille
    formula = "0.140 − 0.008 × max({i} − 5 ; 0)" if permille <= 10 else "0.100 − 0.001 × ({i} − 10)"
    working.let("f2", formula, maison.f2(permille))
    ratio = working.let("λd", "max({i} − 3 ; 0) ÷ (1000 × {f2})", maison.holding_ratio(permille))
    required_t = working.let("p", "{λd} × {P}", ratio * given.mass_t, "t")
    holds = None if given.available_t is None else given.available_t >= settled(required_t)
    conclusions = {
        True: Mark("success", Message("It doesn't move.")),
        False: Mark("error", Message("The screw brakes applied don't hold it.")),
        None: None,
    }
    curve = Series.curve(NEEDED_RATIO.name, 0, max(permille, 30), maison.holding_ratio)
    return Answer(
        Holding(required_t=required_t, ratio=ratio, holds=holds),
        working,
        conclusion=conclusions[holds],
        plot=Plot(_GRADIENT.heading, NEEDED_RATIO.heading, [curve, Series.case([(permille, ratio)])]),
    )
