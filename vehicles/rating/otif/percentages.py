"""The braked-mass percentage λ and the stopping distance of a single wagon, each from the other."""

from typing import Annotated, Literal

from vehicles.i18n import Message, phrase
from vehicles.rating.calculation import Answer, Label, Plot, Quantity, Series, Working, calculation
from vehicles.rating.ranges import require_within
from vehicles.rating.terms import OTIF, STOP
from vehicles.reading.fields import Strict

# C and D of table S1, by speed.
CONSTANTS = {100: (52_840, 10), 120: (83_634, 19), 140: (119_179, 19), 160: (161_280, 19)}
# The formulas hold between the ends of the curves of figure S1, which is not in the text at hand.
PERCENTS = (0, 250)
DISTANCES_M = (100, 3000)

LAMBDA = Label(phrase("Percentage λ"), "%")
Nominal = Annotated[Literal[100, 120, 140, 160], Label(phrase("Nominal speed"), "km/h", symbol="Vnom")]
Distance = Annotated[float, Quantity(STOP.text, "m", symbol="s", within=DISTANCES_M)]
CURVE_ENDS = Message("The annex limits these formulas to the curves of its figure S1: check the result against it.")


def percent_for(nominal_kmh: int, distance_m: float, working: Working) -> float:
    c, d = CONSTANTS[nominal_kmh]
    require_within(STOP.name, distance_m, c / (PERCENTS[1] + d), c / d, "m")
    working.know(s=distance_m)
    return working.let(f"λ{nominal_kmh}", f"{c} ÷ {{s}} − {d}", c / distance_m - d, "%")


def curves_plot(cases: list[tuple[float, float]]) -> Plot:
    def curve(speed_kmh: int) -> Series:
        c, d = CONSTANTS[speed_kmh]
        return Series.curve(f"{speed_kmh} km/h", 40, 200, lambda percent: c / (percent + d))

    return Plot(LAMBDA.heading, STOP.heading, [*map(curve, CONSTANTS), Series.case(cases)])


class Stop(Strict):
    nominal_kmh: Nominal
    distance_m: Distance


class Percentage(Strict):
    lambda_percent: Annotated[float, LAMBDA]


@calculation(
    "lambda-from-distance",
    Message("λ from a stopping distance"),
    Message("The braked-mass percentage of a single wagon that stops in this distance."),
    f"{OTIF}, S.1.3.1",
    nominal_kmh=100,
    distance_m=480,
)
def lambda_from_distance(given: Stop) -> Answer[Percentage]:
    working = Working(given)
    percent = percent_for(given.nominal_kmh, given.distance_m, working)
    plot = curves_plot([(percent, given.distance_m)])
    return Answer(Percentage(lambda_percent=percent), working, notes=[CURVE_ENDS], plot=plot)


class Braking(Strict):
    nominal_kmh: Nominal
    lambda_percent: Annotated[float, Quantity(LAMBDA.text, "%", symbol="λ", within=PERCENTS)]


class Reach(Strict):
    distance_m: Annotated[float, STOP]


@calculation(
    "distance-from-lambda",
    Message("Stopping distance from λ"),
    Message("The distance in which a single wagon must stop to earn this percentage."),
    f"{OTIF}, S.1.3.1",
    nominal_kmh=120,
    lambda_percent=100,
)
def distance_from_lambda(given: Braking) -> Answer[Reach]:
    working = Working(given)
    c, d = CONSTANTS[given.nominal_kmh]
    distance_m = working.let("s", f"{c} ÷ ({{λ}} + {d})", c / (given.lambda_percent + d), "m")
    plot = curves_plot([(given.lambda_percent, distance_m)])
    return Answer(Reach(distance_m=distance_m), working, notes=[CURVE_ENDS], plot=plot)
