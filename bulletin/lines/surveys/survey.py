"""What a file says of a line."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice
from typing import Annotated, Self

from bulletin.formats.sheets import Limits
from regles.physics.profile import Profile, Stretch, breaks
from vehicles.i18n import Message
from vehicles.reading.faults import Fault, InputError
from vehicles.reading.fields import Exact, Number

LIMITS = Limits(rows=10_000, megabytes=2, unpacked_megabytes=20)
NEAREST_M, FARTHEST_M = -999, 9_999_999
STEEPEST_PERMILLE = 60
MOST_BREAKS = 200

Position = Annotated[Exact, Number(NEAREST_M, FARTHEST_M, "m")]
Slope = Annotated[Exact, Number(-STEEPEST_PERMILLE, STEEPEST_PERMILLE, "‰")]


@dataclass(frozen=True)
class Survey:
    profile: Profile
    stops_m: Sequence[Exact] = ()
    speeds: Sequence[tuple[Exact, int]] = ()
    """Each line speed, from its position up to the next."""

    def highest_speed(self, start_m: Exact, end_m: Exact) -> int | None:
        """A train must be able to stop from the highest speed that it may reach, not from the lowest."""
        at_start = [speed for position, speed in self.speeds if position <= start_m][-1:]
        within = [speed for position, speed in self.speeds if start_m < position < end_m]
        return max(at_start + within) if at_start else None

    def as_texts(self) -> list[list[list[str]]]:
        """For JSON, which would turn decimals into floats."""
        tables = (self.profile.stretches, [self.stops_m], self.speeds)
        return [[[str(figure) for figure in row] for row in table] for table in tables]

    @classmethod
    def from_texts(cls, texts: list[list[list[str]]]) -> Self:
        stretches, [stops], speeds = ([[Decimal(text) for text in row] for row in table] for table in texts)
        return cls(Profile(Stretch(*row) for row in stretches), stops, [(at, int(speed)) for at, speed in speeds])


def to_millimetre(position_m: Exact) -> Exact:
    """A spreadsheet's sums leave noise in the last digits, which would show as gaps."""
    return position_m if isinstance(position_m, int) else round(position_m, 3)


def joined(stretches: Sequence[Stretch], place: Callable[[int], str | Message]) -> Profile:
    """The profile, or each of its gaps and overlaps at the place of the stretch with that index."""
    tidy = [
        Stretch(to_millimetre(start_m), to_millimetre(end_m), round(Decimal(permille), 6).normalize() + 0)
        for start_m, end_m, permille in stretches
    ]
    if faults := [Fault(place(index), cause) for index, cause in islice(breaks(tidy), MOST_BREAKS)]:
        raise InputError(faults)
    return Profile(tidy)
