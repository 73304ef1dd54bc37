"""What the register makes of a number as it is being typed."""

from dataclasses import dataclass
from typing import Literal

from bulletin.register.changes import mistyped
from vehicles import numbers, register
from vehicles.i18n import Message
from vehicles.models import Vehicle
from vehicles.reading.faults import quote

FEWEST_TO_SEARCH = 3
FEWEST_TO_CHOOSE = 4
MOST_OFFERED = 6


@dataclass(frozen=True)
class Found:
    typed: str
    kind: Literal["too-short", "one", "several", "mistyped", "unregistered", "nothing"]
    vehicles: list[Vehicle]
    """The one that is meant, or those to choose from."""

    @property
    def number(self) -> str:
        """Without whatever else was scanned with it."""
        return numbers.picked(self.typed)

    @property
    def problem(self) -> Message | None:
        if self.kind == "mistyped":
            return mistyped(self.number)
        if self.kind == "unregistered":
            return Message("{number} is not in the register.", number=self.number)
        if self.kind == "nothing":
            return Message("No registered number ends with {digits}.", digits=quote(self.typed))
        return None if self.kind == "one" else Message("Choose a vehicle, or type more of its number.")

    @property
    def can_be_registered(self) -> bool:
        return self.kind in ("unregistered", "nothing", "several")


def look_up(typed: str) -> Found:
    key = numbers.key(numbers.picked(typed))
    if exact := list(Vehicle.objects.filter(key=key).select_related("type")):
        return Found(typed, "one", exact)
    if numbers.is_european(key):
        # Never chosen for the agent: a whole number that misses the register is a slip, or another vehicle.
        near = list(register.near_matches(key).select_related("type")[:MOST_OFFERED])
        return Found(typed, "mistyped" if numbers.is_mistyped(key) else "unregistered", near)
    if len(key) < FEWEST_TO_SEARCH:
        return Found(typed, "too-short", [])
    matches = list(register.ending_with(typed).select_related("type")[:MOST_OFFERED])
    if not matches:
        return Found(typed, "nothing" if key.isdigit() else "unregistered", [])
    certain = len(matches) == 1 and key.isdigit() and len(key) >= FEWEST_TO_CHOOSE
    return Found(typed, "one" if certain else "several", matches)
