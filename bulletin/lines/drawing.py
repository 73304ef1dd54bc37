"""Where things go in the pictures of a profile and of a route. Across is in per cent, down in pixels."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import accumulate, count
from math import ceil, floor
from typing import NamedTuple

from bulletin.lines.surveys.kilometre_points import kilometre_point
from regles.engine import Section
from regles.models import LineProfile
from regles.physics.profile import Stretch
from vehicles.reading.fields import Exact

PLOT_HEIGHT = 200
MOST_TICKS = 6
# A level line must not fill the picture with its few centimetres.
LEAST_RELIEF_M = 10
WEDGE_HEIGHT, WEDGE_FULL_PERMILLE = 44, 25
ROUTE_AXIS = 130
SECTION_WIDTH, SECTIONS_THAT_FIT = 130, 8


class Tick(NamedTuple):
    at: str
    label: Decimal


class Governing(NamedTuple):
    left: str
    width: str
    permille: Exact
    start: str
    end: str


@dataclass(frozen=True)
class ProfilePicture:
    """From the section's start on the left to its end on the right."""

    outline: str
    kilometres: list[Tick]
    heights: list[Tick]
    fall: Governing | None
    rise: Governing | None
    first: str
    last: str
    window_m: Exact


def _round_figures(low: float, high: float) -> list[Decimal]:
    steps = (Decimal(size).scaleb(power) for power in count(-2) for size in (1, 2, 5))
    step = next(step for step in steps if (high - low) / float(step) <= MOST_TICKS)
    return [step * rank for rank in range(ceil(low / float(step)), floor(high / float(step)) + 1)]


def profile_picture(stored: LineProfile) -> ProfilePicture:
    surveyed = stored.surveyed()
    profile = surveyed.reversed() if stored.descending else surveyed
    corners = [(position_m, float(height_mm) / 1000) for position_m, height_mm in profile.corners()]
    lowest, highest = min(height for _, height in corners), max(height for _, height in corners)
    margin = max(highest - lowest, LEAST_RELIEF_M) * 0.6
    bottom, top = (lowest + highest) / 2 - margin, (lowest + highest) / 2 + margin

    def mirrored(position_m: Exact) -> Exact:
        return profile.start_m + profile.end_m - position_m if stored.descending else position_m

    def across(length_m: Exact) -> str:
        return f"{100 * length_m / profile.length_m:.2f}"

    def down(height_m: float) -> str:
        return f"{PLOT_HEIGHT * (top - height_m) / (top - bottom):.1f}"

    def governing(stretch: Stretch | None) -> Governing | None:
        if stretch is None:
            return None
        start_m, end_m, permille = stretch
        points = kilometre_point(mirrored(start_m)), kilometre_point(mirrored(end_m))
        return Governing(across(start_m - profile.start_m), across(end_m - start_m), abs(Decimal(permille)), *points)

    found = profile.characteristic(stored.window_m)
    kilometres = _round_figures(float(profile.start_m) / 1000, float(profile.end_m) / 1000)
    return ProfilePicture(
        outline=" ".join(f"{across(position_m - profile.start_m)},{down(height)}" for position_m, height in corners),
        kilometres=[Tick(across(mirrored(km * 1000) - profile.start_m), km) for km in kilometres],
        heights=[Tick(down(float(height)), height) for height in _round_figures(bottom, top)],
        fall=governing(found.fall),
        rise=governing(found.rise),
        first=kilometre_point(mirrored(profile.start_m)),
        last=kilometre_point(mirrored(profile.end_m)),
        window_m=min(stored.window_m, profile.length_m),
    )


class Span(NamedTuple):
    section: Section
    left: str
    middle: str
    right: str
    rise: str
    fall: str


def route_picture(sections: Sequence[Section], lengths_m: Sequence[int | None]) -> list[Span]:
    """Part of the width goes by length and part in equal shares, so that a short section keeps room for its figures."""
    known = [length for length in lengths_m if length]
    mean = sum(known) / len(known) if known else 1
    shares = [2 * mean + (length or mean) for length in lengths_m]
    whole = sum(shares)
    edges = [100 * edge / whole for edge in accumulate(shares, initial=0)]
    spans = []
    for section, left, right in zip(sections, edges, edges[1:], strict=False):
        near, far = left + (right - left) * 0.15, right - (right - left) * 0.15
        rise = _wedge(near, far, ROUTE_AXIS - 8, -1, section.up_permille)
        fall = _wedge(near, far, ROUTE_AXIS + 8, 1, section.down_permille)
        spans.append(Span(section, f"{left:.2f}", f"{(left + right) / 2:.2f}", f"{right:.2f}", rise, fall))
    return spans


def route_width(sections: int) -> str:
    return "100%" if sections <= SECTIONS_THAT_FIT else str(sections * SECTION_WIDTH)


def _wedge(left: float, right: float, base: int, sign: int, permille: Exact) -> str:
    height = WEDGE_HEIGHT * min(1, float(permille) / WEDGE_FULL_PERMILLE)
    return f"{left:.2f},{base} {right:.2f},{base} {right:.2f},{base + sign * height:.1f}"
