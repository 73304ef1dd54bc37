"""Which vehicle a typed number means."""

from collections.abc import Sequence
from typing import Literal

from vehicles import numbers
from vehicles.i18n import Message
from vehicles.reading.faults import quote

FEWEST_TO_SEARCH = 3
FEWEST_TO_CHOOSE = 4

Match = Literal["too-short", "one", "several", "mistyped", "unregistered", "nothing"]


def is_searched(key: str) -> bool:
    """Whether it is looked for among the ends of registered numbers."""
    return len(key) >= FEWEST_TO_SEARCH and not numbers.is_european(key)


def match_of(key: str, ending_alike: Sequence[object]) -> Match:
    """For a key that is not in the register. `ending_alike` are the vehicles found, where it `is_searched`."""
    if numbers.is_european(key):
        # Never chosen for the agent: a whole number that misses the register is a slip, or another vehicle.
        return "mistyped" if numbers.is_mistyped(key) else "unregistered"
    if len(key) < FEWEST_TO_SEARCH:
        return "too-short"
    if not ending_alike:
        return "nothing" if key.isdigit() else "unregistered"
    return "one" if len(ending_alike) == 1 and key.isdigit() and len(key) >= FEWEST_TO_CHOOSE else "several"


def problem_of(match: Match, typed: str) -> Message | None:
    if match == "mistyped":
        return numbers.mistyped(numbers.picked(typed))
    if match == "unregistered":
        return Message("{number} is not in the register.", number=numbers.picked(typed))
    if match == "nothing":
        return Message("No registered number ends with {digits}.", digits=quote(typed))
    return None if match == "one" else Message("Choose a vehicle, or type more of its number.")
