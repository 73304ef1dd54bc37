"""Coupler forces recorded at several places in a train, laid over one another."""

from typing import Annotated, Literal

from pydantic import Field

from regles.physics.descents import HUBERTI_DOYEN
from vehicles.i18n import Message, phrase
from vehicles.rating.calculation import (
    Answer,
    Band,
    Label,
    Mark,
    Pair,
    Plot,
    Quantity,
    Series,
    Table,
    Working,
    calculation,
)
from vehicles.rating.ranges import require_rising
from vehicles.reading.faults import refusal
from vehicles.reading.fields import Name, Strict

MOST_TRACES, MOST_SAMPLES = 8, 5000
TIME = Quantity(phrase("Elapsed time"), "s", within=(-600, 3600))
FORCE = Quantity(phrase("Force"), "t", within=(-500, 500))

_WITHIN = {True: Mark("success", Message("within the limit")), False: Mark("error", Message("over the limit"))}
_EXAMPLE = {
    "1": (0, 0.4, 2.1, 3.6, 1.2, -2.8, -5.9, -3.1, 0.6, 1.1, -0.4, 0),
    "6": (0, -0.3, 0.8, 1.9, 2.6, 0.4, -2.2, -4.0, -1.5, 0.7, 0.3, 0),
    "14": (0, 0.2, 1.4, 4.8, 7.2, 4.1, 0.5, -2.6, -3.3, -0.8, 0.5, 0),
    "20": (0, 0, 0.3, 0.9, 1.1, 2.0, 2.9, 1.2, -0.9, -1.4, -0.2, 0),
}


class Trace(Strict):
    place: Name
    points: Annotated[
        list[Annotated[tuple[float, float], Pair(TIME, FORCE)]], Field(min_length=2, max_length=MOST_SAMPLES)
    ]


class Recording(Strict):
    limit_t: Annotated[
        float,
        Quantity(
            phrase("Greatest force allowed"),
            "t",
            within=(0.1, 500),
            help=phrase("The authors' trials stayed within 8 t."),
        ),
    ] = 8
    positive: Annotated[
        Literal["compression", "tension"],
        Label(
            phrase("A positive force is"),
            choices={"compression": Message("compression"), "tension": Message("tension")},
        ),
    ] = "compression"
    traces: Annotated[list[Trace], Label(phrase("Traces")), Field(min_length=1, max_length=MOST_TRACES)]


class Peaks(Strict):
    place: Annotated[str, Label(phrase("Place in the train"))]
    compression_t: Annotated[float, Label(phrase("Compression"), "t")]
    compression_at_s: Annotated[float | None, Label(phrase("Instant"), "s")]
    tension_t: Annotated[float, Label(phrase("Tension"), "t")]
    tension_at_s: Annotated[float | None, Label(phrase("Instant"), "s")]
    within_limit: Annotated[bool, Label(phrase("Judgement"), choices=_WITHIN)]


class Forces(Strict):
    within_limit: bool
    compression_t: Annotated[float, Label(phrase("Greatest compression"), "t")]
    tension_t: Annotated[float, Label(phrase("Greatest tension"), "t")]
    peaks: list[Peaks]


def _peak(trace: Trace, sign: int) -> tuple[float, float | None]:
    """The greatest force of this sign, and when; no time where there is none."""
    time_s, force_t = max(trace.points, key=lambda point: sign * point[1])
    return (abs(force_t), time_s) if sign * force_t > 0 else (0, None)


@calculation(
    "coupler-forces",
    Message("Coupler forces"),
    Message("Lays dynamometer traces from several places in the train on one time axis, and finds each one's peaks."),
    f"{HUBERTI_DOYEN}, I",
    traces=[
        {"place": f"wagon {place}", "points": [[time_s, force] for time_s, force in enumerate(forces)]}
        for place, forces in _EXAMPLE.items()
    ],
)
def coupler_forces(given: Recording) -> Answer[Forces]:
    sign = 1 if given.positive == "compression" else -1
    peaks: list[Peaks] = []
    for index, trace in enumerate(given.traces):
        require_rising([time_s for time_s, _ in trace.points], f"traces[{index}].points[{{}}][0]")
        if any(trace.place == earlier.place for earlier in peaks):
            raise refusal(Message("Two traces are named {name}.", name=trace.place), f"traces[{index}].place")
        (compression, compressed_at), (tension, stretched_at) = _peak(trace, sign), _peak(trace, -sign)
        peaks.append(
            Peaks(
                place=trace.place,
                compression_t=compression,
                compression_at_s=compressed_at,
                tension_t=tension,
                tension_at_s=stretched_at,
                within_limit=max(compression, tension) <= given.limit_t,
            )
        )
    over = [each.place for each in peaks if not each.within_limit]
    if over:
        conclusion = Mark("error", Message("Over {limit} t at: {places}.", limit=given.limit_t, places=over))
    else:
        conclusion = Mark("success", Message("Every trace stays within {limit} t.", limit=given.limit_t))
    working = Working(given)
    working.say(
        Message("Time counts from the movement of the driver's valve. The stops must share one speed and one place.")
    )
    series = [Series(trace.place, [(time_s, sign * force) for time_s, force in trace.points]) for trace in given.traces]
    band = Band(Message("within the limit"), -given.limit_t, given.limit_t)
    return Answer(
        Forces(
            within_limit=not over,
            compression_t=max(each.compression_t for each in peaks),
            tension_t=max(each.tension_t for each in peaks),
            peaks=peaks,
        ),
        working,
        conclusion=conclusion,
        plot=Plot(TIME.heading, Message("Force (t), compression upwards"), series, band),
        tables=[Table.of(Message("Peaks"), peaks)],
    )
