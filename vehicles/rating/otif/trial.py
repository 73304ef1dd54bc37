"""The braked mass to paint on a wagon, from its stops at every speed that it needs."""

from collections.abc import Collection, Mapping
from typing import Annotated

from pydantic import Field

from vehicles.i18n import Message, phrase
from vehicles.rating.calculation import Answer, Label, Mark, Quantity, Rating, Table, Working, calculation
from vehicles.rating.otif.acceptance import OUTCOMES, Conditions, JudgedRun, Run, judge
from vehicles.rating.otif.corrections import Filling, at_nominal_filling
from vehicles.rating.otif.k_factor import EFFICIENCY_CEILING, TestedRigging, in_service
from vehicles.rating.otif.percentages import CONSTANTS, CURVE_ENDS, Nominal, Stop, curves_plot, percent_for
from vehicles.rating.otif.series import EXAMPLE_RUNS
from vehicles.rating.rounding import settled
from vehicles.rating.terms import BRAKED, OTIF, Braked
from vehicles.reading.faults import refusal
from vehicles.reading.fields import Strict

_LOWEST = Label(phrase("Lowest λ"), "%")
_EXAMPLE_AT_120 = [(120.6, 712, 0), (119.2, 694, 1), (121.1, 721, -1), (119.8, 699, 0)]


class Wagon(Strict):
    mass_t: Annotated[
        float,
        Quantity(
            phrase("Mass as tested"),
            "t",
            symbol="m",
            within=(1, 999),
            help=phrase("Of one wagon, where several were tested together."),
        ),
    ]
    max_speed_kmh: Annotated[int, Quantity(phrase("Top speed"), "km/h", within=(5, 160))]
    k_factor_t: Annotated[
        float | None,
        Quantity(
            phrase("Braked mass by the k factor"),
            "t",
            symbol="Bk",
            within=(1, 999),
            help=phrase("Where one was found: a test never raises it."),
        ),
    ] = None

    def require_speeds(self, given: Collection[int], path: str) -> None:
        """100 and 120 km/h always, then each speed up to the first that reaches the wagon's own."""
        needed = [speed for speed in CONSTANTS if speed <= 120 or speed - 20 < self.max_speed_kmh]
        if missing := [speed for speed in needed if speed not in given]:
            message = Message(
                "This wagon needs stops from {needed} km/h; missing: {missing}.", needed=needed, missing=missing
            )
            raise refusal(message, path)

    def lowest(self, distances_m: Mapping[int, float], working: Working) -> tuple[float, list[tuple[float, float]]]:
        """The percentage that counts, and each (λ, distance)."""
        cases = [(percent_for(speed, distance_m, working), distance_m) for speed, distance_m in distances_m.items()]
        terms = " ; ".join(f"{{λ{speed}}}" for speed in distances_m)
        return working.let("λ", f"min({terms})", min(cases)[0], "%"), cases

    def capped(self, braked_t: float, working: Working) -> tuple[float, list[Message]]:
        if self.k_factor_t is None:
            return braked_t, []
        short = Message("The test gives less than the k factor: the annex asks that the reason be found.")
        notes = [short] if braked_t < self.k_factor_t else []
        return working.let("B′", "min({B} ; {Bk})", min(braked_t, self.k_factor_t), "t"), notes

    def rating(self, braked_t: float, speeds_kmh: Collection[int]) -> Rating:
        return Rating((braked_t,), ("G", "P"), ("wagon",), max(speeds_kmh), self.mass_t)


class Distances(Wagon):
    stops: Annotated[list[Stop], Label(phrase("Corrected mean distances")), Field(min_length=1, max_length=4)]


class MassFound(Strict):
    braked_t: Braked
    lambda_percent: Annotated[float, _LOWEST]


@calculation(
    "braked-mass-from-distances",
    Message("Braked mass from distances"),
    Message("From accepted and corrected means, one for each speed. The lowest λ counts, and G takes P's value."),
    f"{OTIF}, S.1.3, S.2",
    mass_t=58,
    max_speed_kmh=120,
    stops=[{"nominal_kmh": 100, "distance_m": 480}, {"nominal_kmh": 120, "distance_m": 710}],
)
def braked_mass_from_distances(given: Distances) -> Answer[MassFound]:
    distances_m: dict[int, float] = {stop.nominal_kmh: stop.distance_m for stop in given.stops}
    if len(distances_m) < len(given.stops):
        raise refusal(Message("Give one mean distance for each speed."), "stops")
    given.require_speeds(distances_m, "stops")
    working = Working(given)
    percent, cases = given.lowest(distances_m, working)
    braked_t, notes = given.capped(working.let("B", "{m} × {λ} ÷ 100", given.mass_t * percent / 100, "t"), working)
    return Answer(
        MassFound(braked_t=braked_t, lambda_percent=percent),
        working,
        notes=[*notes, CURVE_ENDS],
        plot=curves_plot(cases),
        rating=given.rating(braked_t, distances_m),
    )


class _AtSpeed(Strict):
    nominal_kmh: Nominal


class TrialRun(Run, _AtSpeed):
    pass


class Trial(Conditions, TestedRigging, Wagon):
    filling_s: Filling = None
    runs: Annotated[list[TrialRun], Label(phrase("Slip tests")), Field(min_length=1, max_length=160)]


class TrialResult(Strict):
    accepted: bool
    braked_t: Annotated[float | None, BRAKED]
    lambda_percent: Annotated[float | None, _LOWEST]
    runs: list[JudgedRun]


@calculation(
    "wagon-trial",
    Message("A wagon's whole trial"),
    Message("From every slip test of a wagon with P10 blocks to its braked mass: acceptance, λ and corrections."),
    f"{OTIF}, S.1.3, S.3",
    mass_t=58,
    max_speed_kmh=120,
    block="Bgu",
    blocks=16,
    rho=1.04,
    runs=[
        dict(zip(TrialRun.model_fields, (speed, *run), strict=True))
        for speed, runs in ((100, EXAMPLE_RUNS), (120, _EXAMPLE_AT_120))
        for run in runs
    ],
)
def wagon_trial(given: Trial) -> Answer[TrialResult]:
    speeds_kmh = sorted({run.nominal_kmh for run in given.runs})
    given.require_speeds(speeds_kmh, "runs")
    working = Working(given)
    distances_m: dict[int, float] = {}
    rows, tables, failures = [], [], []
    for speed in speeds_kmh:
        title = Message("Series at {speed} km/h", speed=speed)
        working.say(title)
        runs = [(number, run) for number, run in enumerate(given.runs, start=1) if run.nominal_kmh == speed]
        judged = judge(speed, runs, given, working)
        rows += judged.runs
        tables.append(Table.of(title, judged.runs))
        if judged.outcome == "accepted" and judged.mean_m:
            distances_m[speed] = at_nominal_filling(judged.mean_m, speed, given.filling_s, working)
        else:
            failures.append(Message("{series}. {outcome}", series=title, outcome=OUTCOMES[judged.outcome].text))
    if failures:
        failed = TrialResult(accepted=False, braked_t=None, lambda_percent=None, runs=rows)
        return Answer(failed, working, conclusion=Mark("error", failures[0]), notes=failures[1:], tables=tables)
    working.say(Message("Braked weight"))
    percent, cases = given.lowest(distances_m, working)
    tested_t = working.let("Btest", "{m} × {λ} ÷ 100", given.mass_t * percent / 100, "t")
    braked_t = in_service(given, tested_t, working)[0]
    if settled(braked_t - tested_t) > 0:
        working.say(Message("An efficiency under 0.83 would credit more than the wagon showed: the test counts."))
        braked_t = working.let("B", "min({B} ; {Btest})", tested_t, "t")
    braked_t, notes = given.capped(braked_t, working)
    return Answer(
        TrialResult(accepted=True, braked_t=braked_t, lambda_percent=percent, runs=rows),
        working,
        conclusion=Mark("success", Message("Every series is accepted.")),
        notes=[*notes, EFFICIENCY_CEILING, CURVE_ENDS],
        plot=curves_plot(cases),
        tables=tables,
        rating=given.rating(braked_t, speeds_kmh),
    )
