"""Stopping and slowing on a gradient, by Maison's formula."""

from typing import Annotated

from regles.physics import maison
from vehicles.i18n import Message, phrase
from vehicles.rating.calculation import Answer, Label, Mark, Plot, Quantity, Series, Working, calculation
from vehicles.rating.otif.stopping import slowing
from vehicles.rating.ranges import require_within
from vehicles.rating.rounding import settled
from vehicles.rating.terms import NEVER_STOPS, SPEED_AXIS, STOP, THEORIE, Fall, StartSpeed, speed_plot
from vehicles.reading.fields import Strict

MOST_RATIO = 2.5

Ratio = Annotated[
    float,
    Quantity(phrase("Braked weight ÷ mass"), symbol="λ", within=(0, MOST_RATIO), help=phrase("A ratio: 0.5 for 50 %.")),
]
NEEDED_RATIO = Label(phrase("Ratio needed"))
ALREADY_APPLIED = Message("The formula of 1910 takes the brakes as already applied, which a goods brake is not.")


def show_f1(down_permille: float, working: Working) -> None:
    working.let("f1", "0.100 − 0.00133 × max({i} − 15 ; 0)", maison.f1(down_permille))


def _show_stop(symbol: str, speed: str, distance_m: float | None, working: Working) -> None:
    if distance_m is not None:
        formula = "4.24 × {V}² ÷ (1000 × {f1} × {λ} + 0.0006 × {V}² + 3 − {i})".replace("{V}", f"{{{speed}}}")
        working.let(symbol, formula, distance_m, "m")


class Train(Strict):
    speed_kmh: StartSpeed
    down_permille: Fall
    ratio: Ratio

    def holds_at_low_speed(self) -> bool:
        return settled(maison.push(self.down_permille, self.ratio)) < 0


class Stop(Strict):
    distance_m: Annotated[float | None, STOP]
    stops: bool


@calculation(
    "stopping-distance",
    Message("Stopping distance"),
    Message("The distance in which a train stops on a gradient, by Maison's formula."),
    f"{THEORIE}, 3° c",
    speed_kmh=120,
    down_permille=5,
    ratio=0.545,
)
def stopping_distance(given: Train) -> Answer[Stop]:
    working = Working(given)
    show_f1(given.down_permille, working)
    distance_m = maison.stopping_distance_m(given.speed_kmh, given.down_permille, given.ratio)
    if distance_m is None:
        left = maison.AIR_RESISTANCE * given.speed_kmh**2 - maison.push(given.down_permille, given.ratio)
        working.let("R", "1000 × {f1} × {λ} + 0.0006 × {V}² + 3 − {i}", left, "kg/t")
        return Answer(Stop(distance_m=None, stops=False), working, conclusion=NEVER_STOPS)
    _show_stop("L", "V", distance_m, working)
    doubt = Message("Don't rely on this distance: only air resistance slows the train, and that fades with its speed.")
    return Answer(
        Stop(distance_m=distance_m, stops=True),
        working,
        conclusion=None if given.holds_at_low_speed() else Mark("warning", doubt),
        notes=[ALREADY_APPLIED],
        plot=speed_plot(slowing(given.speed_kmh, 0, 0, distance_m)),
    )


class Slowing(Train):
    final_kmh: Annotated[float, Quantity(phrase("Final speed"), "km/h", symbol="V2", within=(0, 350))]


class Slowed(Strict):
    distance_m: Annotated[float | None, Label(phrase("Slowing distance"), "m")]
    share_of_stop: Annotated[float | None, Label(phrase("Share of the whole stop"))]


@calculation(
    "slowing-distance",
    Message("Slowing distance"),
    Message("The distance needed to come down to a lower speed: the difference of two stopping distances."),
    f"{THEORIE}, 3° b",
    speed_kmh=120,
    final_kmh=30,
    down_permille=5,
    ratio=0.545,
)
def slowing_distance(given: Slowing) -> Answer[Slowed]:
    require_within(Message("Final speed"), given.final_kmh, 0, given.speed_kmh, "km/h", "final_kmh")
    working = Working(given)
    show_f1(given.down_permille, working)
    whole_m, rest_m = (
        maison.stopping_distance_m(speed, given.down_permille, given.ratio)
        for speed in (given.speed_kmh, given.final_kmh)
    )
    # With only air resistance to slow it, the slower train would run farther, and the difference be negative.
    if whole_m is None or rest_m is None or not given.holds_at_low_speed():
        return Answer(Slowed(distance_m=None, share_of_stop=None), working, conclusion=NEVER_STOPS)
    _show_stop("L1", "V", whole_m, working)
    _show_stop("L2", "V2", rest_m, working)
    distance_m = working.let("L", "{L1} − {L2}", whole_m - rest_m, "m")
    return Answer(
        Slowed(distance_m=distance_m, share_of_stop=distance_m / whole_m if whole_m else None),
        working,
        notes=[ALREADY_APPLIED],
        plot=speed_plot(slowing(given.speed_kmh, given.final_kmh, 0, distance_m)),
    )


class StopWanted(Strict):
    speed_kmh: StartSpeed
    down_permille: Fall
    distance_m: Annotated[float, Quantity(STOP.text, "m", symbol="L", within=(1, 10_000))]


class RatioNeeded(Strict):
    ratio: Annotated[float, NEEDED_RATIO]


@calculation(
    "stopping-ratio",
    Message("Braking needed to stop"),
    Message("The ratio of braked weight to mass that stops a train within a distance."),
    f"{THEORIE}, 3° a",
    speed_kmh=70,
    down_permille=10,
    distance_m=1000,
)
def stopping_ratio(given: StopWanted) -> Answer[RatioNeeded]:
    def ratio_at(speed_kmh: float) -> float:
        return maison.stopping_ratio(speed_kmh, given.down_permille, given.distance_m)

    working = Working(given)
    show_f1(given.down_permille, working)
    formula = "max(4.24 × {V}² ÷ {L} − 0.0006 × {V}² + {i} − 3 ; 0) ÷ (1000 × {f1})"
    ratio = working.let("λ", formula, ratio_at(given.speed_kmh))
    curve = Series.curve(NEEDED_RATIO.name, 0, max(1.2 * given.speed_kmh, 20), ratio_at)
    beyond = Mark("error", Message("No train is braked so hard: lower the speed."))
    return Answer(
        RatioNeeded(ratio=ratio),
        working,
        conclusion=beyond if ratio > MOST_RATIO else None,
        notes=[ALREADY_APPLIED],
        plot=Plot(SPEED_AXIS, NEEDED_RATIO.heading, [curve, Series.case([(given.speed_kmh, ratio)])]),
    )
