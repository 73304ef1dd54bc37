"""One series of slip tests, at one speed."""

from typing import Annotated

from pydantic import Field

from vehicles.i18n import Message, phrase
from vehicles.rating.calculation import Answer, Band, Label, Plot, Series, Table, Working, calculation
from vehicles.rating.otif.acceptance import MOST_SIGMAS, OUTCOMES, Conditions, Judged, JudgedRun, Outcome, Run, judge
from vehicles.rating.otif.percentages import LAMBDA, Nominal, percent_for
from vehicles.rating.terms import OTIF
from vehicles.reading.fields import Strict

MEAN = Label(phrase("Mean distance"), "m")
EXAMPLE_RUNS = [(101.2, 492, 0), (99.1, 468, 1.5), (100.4, 489, -2), (98.7, 471, 0)]


class SlipTests(Conditions):
    nominal_kmh: Nominal
    runs: Annotated[list[Run], Label(phrase("Slip tests")), Field(min_length=1, max_length=40)]


class SeriesResult(Strict):
    accepted: bool
    outcome: Outcome
    lambda_percent: Annotated[float | None, LAMBDA]
    mean_m: Annotated[float | None, MEAN]
    sigma_m: Annotated[float | None, Label(phrase("Standard deviation σ"), "m")]
    runs: list[JudgedRun]


def _plot(judged: Judged) -> Plot | None:
    if judged.mean_m is None or judged.sigma_m is None:
        return None
    kept, dropped = (
        [(run.run, run.corrected_m) for run in judged.runs if run.status == status and run.corrected_m]
        for status in ("kept", "dropped")
    )
    series = [
        Series(MEAN.name, [(1, judged.mean_m), (len(judged.runs), judged.mean_m)], "dashed"),
        Series(Message("Runs kept"), kept, "dots"),
        Series(Message("Runs dropped"), dropped, "crosses"),
    ]
    reach_m = MOST_SIGMAS * judged.sigma_m
    band = Band(Message("Mean ± 1.95 σ"), judged.mean_m - reach_m, judged.mean_m + reach_m)
    return Plot(Message("Test no."), Message("Corrected distance (m)"), series, band, x_counts=True)


@calculation(
    "test-series",
    Message("A series of slip tests"),
    Message("Corrects each run to the nominal speed on the level, and says whether their mean is accepted."),
    f"{OTIF}, S.3.1.2, S.3.2.1",
    nominal_kmh=100,
    rho=1.04,
    runs=[dict(zip(Run.model_fields, run, strict=True)) for run in EXAMPLE_RUNS],
)
def slip_test_series(given: SlipTests) -> Answer[SeriesResult]:
    working = Working(given)
    judged = judge(given.nominal_kmh, list(enumerate(given.runs, start=1)), given, working)
    accepted = judged.outcome == "accepted"
    figures = SeriesResult(
        accepted=accepted,
        outcome=judged.outcome,
        lambda_percent=percent_for(given.nominal_kmh, judged.mean_m, working) if accepted and judged.mean_m else None,
        mean_m=judged.mean_m,
        sigma_m=judged.sigma_m,
        runs=judged.runs,
    )
    alone = Message("One series gives no inscription: that takes 100 and 120 km/h, in “A wagon's whole trial”.")
    return Answer(
        figures,
        working,
        conclusion=OUTCOMES[judged.outcome],
        notes=[alone],
        plot=_plot(judged),
        tables=[Table.of(Message("Slip tests"), judged.runs)],
    )
