"""A line's gradient profile, and the characteristic gradients that it gives a section. Exact throughout."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate
from math import ceil
from typing import NamedTuple

from vehicles.i18n import Message
from vehicles.reading.faults import Fault, InputError, refusal
from vehicles.reading.fields import Exact

WINDOW_M = 1000


class Stretch(NamedTuple):
    """A constant gradient, positive uphill."""

    start_m: Exact
    end_m: Exact
    permille: Exact


class Characteristic(NamedTuple):
    """The steepest mean fall and rise, each over the stretch that governs it; None where there is none."""

    fall: Stretch | None
    rise: Stretch | None

    @property
    def down_permille(self) -> Exact:
        return -self.fall.permille if self.fall else 0

    @property
    def up_permille(self) -> Exact:
        return self.rise.permille if self.rise else 0


def breaks(stretches: Sequence[Stretch]) -> Iterator[tuple[int, Message]]:
    """Each stretch, by index, that has no length or doesn't start where the one before ends."""
    for index, stretch in enumerate(stretches):
        if stretch.end_m <= stretch.start_m:
            ends = {"start": stretch.start_m, "end": stretch.end_m}
            yield index, Message("This stretch ends at {end} m, which is not beyond its start at {start} m.", **ends)
        elif index and (reached := stretches[index - 1].end_m) != stretch.start_m:
            low, high = sorted((reached, stretch.start_m))
            if reached < stretch.start_m:
                yield index, Message("A gap: no gradient is given from {low} m to {high} m.", low=low, high=high)
            else:
                yield (
                    index,
                    Message("An overlap: two gradients are given from {low} m to {high} m.", low=low, high=high),
                )


class Profile:
    """Stretches end to end, in the direction of travel. A gap or an overlap is refused, never taken as level."""

    def __init__(self, stretches: Iterable[Stretch]) -> None:
        self.stretches = tuple(stretches)
        if not self.stretches:
            raise refusal(Message("The profile has no stretch."))
        if faults := [Fault(f"stretches[{index}]", cause) for index, cause in breaks(self.stretches)]:
            raise InputError(faults)
        self.start_m, self.end_m = self.stretches[0].start_m, self.stretches[-1].end_m
        self.length_m = self.end_m - self.start_m
        self._starts = [stretch.start_m for stretch in self.stretches]
        # A length in metres times a gradient in ‰ is a height in millimetres.
        climbs = ((Fraction(end) - Fraction(start)) * Fraction(permille) for start, end, permille in self.stretches)
        self._heights_mm = list(accumulate(climbs, initial=Fraction(0)))

    def outside(self, position_m: Exact) -> Message | None:
        """Why this position is refused, if it is."""
        if self.start_m <= position_m <= self.end_m:
            return None
        bounds = {"start": self.start_m, "end": self.end_m}
        return Message("{at} m is outside the profile, {start} m to {end} m.", at=position_m, **bounds)

    def _index_at(self, position_m: Exact) -> int:
        if cause := self.outside(position_m):
            raise refusal(cause)
        return bisect_right(self._starts, position_m) - 1

    def height_mm(self, position_m: Exact) -> Fraction:
        """Above the start of the profile."""
        index = self._index_at(position_m)
        start_m, _, permille = self.stretches[index]
        return self._heights_mm[index] + (Fraction(position_m) - Fraction(start_m)) * Fraction(permille)

    def corners(self) -> list[tuple[Exact, Fraction]]:
        """The position and the height in millimetres of both ends and of each change of gradient."""
        return list(zip([*self._starts, self.end_m], self._heights_mm, strict=True))

    def reversed(self) -> "Profile":
        """As run the other way, between the same two positions."""
        both = self.start_m + self.end_m
        return Profile(Stretch(both - end, both - start, 0 - slope) for start, end, slope in self.stretches[::-1])

    def between(self, start_m: Exact, end_m: Exact) -> "Profile":
        touched = self.stretches[self._index_at(start_m) : self._index_at(end_m) + 1]
        cut = (Stretch(max(start, start_m), min(end, end_m), permille) for start, end, permille in touched)
        return Profile(stretch for stretch in cut if stretch.start_m < stretch.end_m)

    def characteristic(self, window_m: Exact = WINDOW_M) -> Characteristic:
        """Over any `window_m` of the profile, or the whole of it if shorter; rounded up to 0.1 ‰."""
        span_m = min(window_m, self.length_m)
        # The mean is linear in the window's position until one of its ends meets a corner, so it peaks only there.
        starts = {start for corner in (*self._starts, self.end_m) for start in (corner, corner - span_m)}
        climbs = {
            start: self.height_mm(start + span_m) - self.height_mm(start)
            for start in sorted(starts)
            if self.start_m <= start <= self.end_m - span_m
        }

        def steepest(sign: int) -> Stretch | None:
            start = max(climbs, key=lambda each: sign * climbs[each])
            tenths = ceil(sign * climbs[start] * 10 / Fraction(span_m))
            return Stretch(start, start + span_m, Decimal(sign * tenths) / 10) if tenths > 0 else None

        return Characteristic(fall=steepest(-1), rise=steepest(1))
