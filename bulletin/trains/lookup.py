"""What the register makes of a number as it is being typed."""

from dataclasses import dataclass

from bulletin.trains.core.matching import FEWEST_TO_CHOOSE as FEWEST_TO_CHOOSE
from bulletin.trains.core.matching import FEWEST_TO_SEARCH as FEWEST_TO_SEARCH
from bulletin.trains.core.matching import Match, is_searched, match_of, problem_of
from vehicles import numbers, register
from vehicles.i18n import Message
from vehicles.models import Vehicle

MOST_OFFERED = 6


@dataclass(frozen=True)
class Found:
    typed: str
    kind: Match
    vehicles: list[Vehicle]
    """The one that is meant, or those to choose from."""

    @property
    def number(self) -> str:
        """Without whatever else was scanned with it."""
        return numbers.picked(self.typed)

    @property
    def problem(self) -> Message | None:
        return problem_of(self.kind, self.typed)

    @property
    def can_be_registered(self) -> bool:
        return self.kind in ("unregistered", "nothing", "several")


def look_up(typed: str) -> Found:
    key = numbers.key(numbers.picked(typed))
    if exact := list(Vehicle.objects.filter(key=key).select_related("type")):
        return Found(typed, "one", exact)
    if numbers.is_european(key):
        return Found(typed, match_of(key, ()), list(register.near_matches(key).select_related("type")[:MOST_OFFERED]))
    matches = list(register.ending_with(typed).select_related("type")[:MOST_OFFERED]) if is_searched(key) else []
    return Found(typed, match_of(key, matches), matches)
