"""A profile as JSON: our own list of stretches, or a track of the TTOBench library."""

from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from bulletin.lines.surveys.survey import LIMITS, Position, Slope, Survey, joined, to_millimetre
from regles.physics.profile import Stretch
from vehicles.i18n import Message
from vehicles.markings import Speed
from vehicles.reading.exact_json import parse
from vehicles.reading.faults import Fault, InputError
from vehicles.reading.fields import Exact, Strict
from vehicles.reading.validation import read_json

MOST_STOPS = 200


def _as_pair(value: object) -> dict[str, object] | object:
    return (
        dict(zip(("position", "value"), value, strict=True)) if isinstance(value, list) and len(value) == 2 else value
    )


class StretchRecord(Strict):
    start_m: Position
    end_m: Position
    permille: Slope = Field(description="Positive uphill, towards the higher kilometre points.")


class ProfileDocument(Strict):
    """Stretches end to end, by rising kilometre point."""

    stretches: list[StretchRecord] = Field(min_length=1, max_length=LIMITS.rows)


class _Stops(Strict):
    unit: Literal["m"]
    values: list[Position] = Field(min_length=2, max_length=MOST_STOPS)


class _GradientUnits(Strict):
    position: Literal["m"]
    slope: Literal["permil"]


class _GradientFrom(Strict):
    position: Position
    value: Slope


class _Gradients(Strict):
    units: _GradientUnits
    values: list[Annotated[_GradientFrom, BeforeValidator(_as_pair)]] = Field(min_length=1, max_length=LIMITS.rows)


class _SpeedUnits(Strict):
    position: Literal["m"]
    velocity: Literal["km/h"]


class _SpeedFrom(Strict):
    position: Position
    value: Speed


class _Speeds(Strict):
    units: _SpeedUnits
    values: list[Annotated[_SpeedFrom, BeforeValidator(_as_pair)]] = Field(max_length=LIMITS.rows)


class _Track(Strict):
    """Each gradient and speed holds from its position to the next one, and the last to the last stop."""

    stops: _Stops
    gradients: _Gradients
    speeds: _Speeds | None = Field(default=None, alias="speed limits")
    # These have no bearing on braking.
    metadata: Any = None
    altitude: Any = None
    curvatures: Any = None


def read_document(text: str) -> Survey:
    if "stops" in (keys := parse(text)) or "gradients" in keys:
        return _survey(read_json(_Track, text))
    stretches = [Stretch(**dict(each)) for each in read_json(ProfileDocument, text).stretches]
    return Survey(joined(stretches, lambda index: f"stretches[{index}]"))


def _survey(track: _Track) -> Survey:
    stops = [to_millimetre(stop) for stop in track.stops.values]
    speeds = [(each.position, each.value) for each in track.speeds.values] if track.speeds else []
    starts = [each.position for each in track.gradients.values]
    faults = _out_of_order("stops", stops) + _out_of_order("speed limits", [position for position, _ in speeds])
    if starts[0] > stops[0]:
        gap = Message("A gap: no gradient is given from {low} m to {high} m.", low=stops[0], high=starts[0])
        faults.append(Fault("gradients.values[0]", gap))
    ends = [*starts[1:], stops[-1]]
    stretches = [
        Stretch(each.position, end, each.value) for each, end in zip(track.gradients.values, ends, strict=True)
    ]
    try:
        profile = joined(stretches, lambda index: f"gradients.values[{index}]")
    except InputError as error:
        raise InputError([*faults, *error.faults]) from None
    if faults:
        raise InputError(faults)
    return Survey(profile, stops, speeds)


def _out_of_order(key: str, positions: list[Exact]) -> list[Fault]:
    return [
        Fault(f"{key}.values[{index}]", Message("Expected a position beyond {at} m.", at=earlier))
        for index, (earlier, later) in enumerate(pairwise(positions), start=1)
        if later <= earlier
    ]
