"""Which runs of a series of slip tests count, and whether their mean is accepted (S.3.1.2, S.3.2.1)."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import mean, pstdev
from typing import Annotated, Literal

from vehicles.i18n import Message, phrase
from vehicles.rating.calculation import Label, Mark, Quantity, Working
from vehicles.rating.otif.percentages import Distance
from vehicles.rating.rounding import settled
from vehicles.rating.terms import STOP
from vehicles.reading.faults import refusal
from vehicles.reading.fields import Strict

SPEED_WINDOW_KMH = 4
STEEPEST_PERMILLE, STEEPEST_BY_EXCEPTION = 3, 5
FEWEST_RUNS, MOST_RUNS = 4, 10
MOST_SPREAD = 0.03
MOST_SIGMAS = 1.95
LEAST_KEPT_PERCENT = 70
USUAL_RHO = {"coach": 1.04, "locomotive": 1.15}

Status = Literal["kept", "off-speed", "too-steep", "dropped"]
Outcome = Literal["accepted", "too-few", "scattered", "too-many-lost", "inspect"]

STATUSES: dict[Status, Mark] = {
    "kept": Mark("success", Message("run kept")),
    "off-speed": Mark("warning", Message("over 4 km/h from nominal")),
    "too-steep": Mark("error", Message("gradient too steep")),
    "dropped": Mark("error", Message("too far from the mean")),
}
OUTCOMES: dict[Outcome, Mark] = {
    "accepted": Mark("success", Message("The series is accepted.")),
    "too-few": Mark("error", Message("Not accepted: there are fewer than four valid runs. Make another.")),
    "scattered": Mark("error", Message("Not accepted: the distances are too scattered. Make another run.")),
    "too-many-lost": Mark("error", Message("Not accepted: under 70 % of the runs stay. Make another.")),
    "inspect": Mark("error", Message("Not accepted after ten runs: stop the series and inspect the brake.")),
}


class Run(Strict):
    speed_kmh: Annotated[float, Quantity(phrase("Measured speed"), "km/h", within=(5, 350))]
    distance_m: Distance
    gradient_permille: Annotated[float, Quantity(phrase("Gradient, positive uphill"), "‰", within=(-60, 60))]


class Conditions(Strict):
    rho: Annotated[float | None, Quantity(phrase("Factor for rotating masses"), symbol="ρ", within=(1, 2))] = None
    vehicle: Annotated[
        Literal["coach", "locomotive"] | None,
        Label(
            phrase("Or the usual factor for"),
            choices={"coach": Message("a coach, 1.04"), "locomotive": Message("a locomotive, 1.15")},
        ),
    ] = None
    exceptional_gradient: Annotated[bool, Label(phrase("By exception, allow gradients under 5 ‰"))] = False

    def inertia(self) -> float:
        if self.rho is not None:
            return self.rho
        if self.vehicle is None:
            raise refusal(Message("Give ρ, or the kind of vehicle whose usual value is to be taken."), "rho")
        return USUAL_RHO[self.vehicle]


class JudgedRun(Strict):
    run: Annotated[int, Label(phrase("Test no."))]
    speed_kmh: Annotated[float, Label(phrase("Speed"), "km/h")]
    distance_m: Annotated[float, STOP]
    corrected_m: Annotated[float | None, Label(phrase("Corrected distance"), "m")]
    status: Annotated[Status, Label(phrase("Judgement"), choices=STATUSES)]


@dataclass(frozen=True)
class Judged:
    outcome: Outcome
    runs: list[JudgedRun]
    mean_m: float | None
    sigma_m: float | None


def judge(nominal_kmh: int, runs: Sequence[tuple[int, Run]], conditions: Conditions, working: Working) -> Judged:
    """Each run comes with its number."""
    rho = conditions.inertia()
    steepest = STEEPEST_BY_EXCEPTION if conditions.exceptional_gradient else STEEPEST_PERMILLE
    counted = [number for number, run in runs if settled(abs(run.speed_kmh - nominal_kmh)) <= SPEED_WINDOW_KMH]
    valid = {}
    for number, run in runs:
        if number in counted and abs(run.gradient_permille) < steepest:
            working.know(ρ=rho, Vnom=nominal_kmh, V=run.speed_kmh, s=run.distance_m, i=run.gradient_permille)
            braking = 3.933 * rho * run.speed_kmh**2 - run.gradient_permille * run.distance_m
            valid[number] = working.let(
                f"s{number}",
                "{s} × 3.933 × {ρ} × {Vnom}² ÷ (3.933 × {ρ} × {V}² − {i} × {s})",
                run.distance_m * 3.933 * rho * nominal_kmh**2 / braking,
                "m",
            )
    outcome, kept = _sift(counted, valid)
    # Runs made after the tenth can't redeem a series that had to stop there.
    if len(counted) >= MOST_RUNS and (outcome, _sift(counted[:MOST_RUNS], valid)[0]) != ("accepted", "accepted"):
        outcome = "inspect"

    def row(number: int, run: Run) -> JudgedRun:
        lost: Status = "dropped" if number in valid else "too-steep" if number in counted else "off-speed"
        status: Status = "kept" if number in kept else lost
        measured = {"speed_kmh": run.speed_kmh, "distance_m": run.distance_m}
        return JudgedRun(run=number, **measured, corrected_m=valid.get(number), status=status)

    rows = [row(number, run) for number, run in runs]
    if not kept:
        return Judged(outcome, rows, None, None)
    return Judged(outcome, rows, *_show_criteria(kept, len(counted), working))


def _farthest(distances: dict[int, float]) -> tuple[int, float]:
    middle = mean(distances.values())
    number = max(distances, key=lambda each: abs(distances[each] - middle))
    return number, abs(distances[number] - middle)


def _strays(distances: dict[int, float]) -> bool:
    return settled(_farthest(distances)[1] - MOST_SIGMAS * pstdev(distances.values())) > 0


def _sift(counted: list[int], valid: dict[int, float]) -> tuple[Outcome, dict[int, float]]:
    kept = {number: valid[number] for number in counted if number in valid}
    while len(kept) > FEWEST_RUNS and _strays(kept):
        del kept[_farthest(kept)[0]]
    if len(kept) < FEWEST_RUNS:
        return "too-few", kept
    # Of four runs, none can be more than √3 σ from the mean: only the spread is left to judge.
    if settled(pstdev(kept.values()) - MOST_SPREAD * mean(kept.values())) > 0:
        return "scattered", kept
    return "too-many-lost" if 100 * len(kept) < LEAST_KEPT_PERCENT * len(counted) else "accepted", kept


def _show_criteria(kept: dict[int, float], counted: int, working: Working) -> tuple[float, float]:
    terms = [f"{{s{number}}}" for number in kept]
    mean_m = working.let("sm", f"({' + '.join(terms)}) ÷ {len(kept)}", mean(kept.values()), "m")
    squares = " + ".join(f"({term} − {{sm}})²" for term in terms)
    sigma_m = working.let("σ", f"√(({squares}) ÷ {len(kept)})", pstdev(kept.values()), "m")
    working.say(Message("σ is {percent} % of the mean; 3 % is the most.", percent=round(100 * sigma_m / mean_m, 3)))
    reach = {"distance": round(_farthest(kept)[1], 2), "limit": round(MOST_SIGMAS * sigma_m, 2)}
    working.say(Message("The farthest run kept is {distance} m from the mean; 1.95 σ is {limit} m.", **reach))
    working.say(Message("Runs that stay: {kept} of {counted}; 70 % is the least.", kept=len(kept), counted=counted))
    return mean_m, sigma_m
