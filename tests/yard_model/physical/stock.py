"""Vehicles, and what their brakes give."""

import datetime
from dataclasses import dataclass, field

LOCOMOTIVE_T, LOCOMOTIVE_BRAKED_T = 90, 70
TARE_T, CHANGE_WEIGHT_T, EMPTY_BRAKED_T, LOADED_BRAKED_T = 24, 44, 26, 52
FULL_LOAD_T = 56


@dataclass
class Wagon:
    """As the workshop knows it, whichever train it is in."""

    loaded_braked_t: int = LOADED_BRAKED_T
    defects: list[str] = field(default_factory=list)
    repaired_at: datetime.datetime | None = None

    @property
    def working_bogies(self):
        return 0 if "brake" in self.defects else 2 - self.defects.count("half-brake")


@dataclass(frozen=True)
class Coupled:
    """A wagon in a train."""

    number: str
    load_t: int = FULL_LOAD_T
    isolated: bool = False
    cock_closed: bool = False

    def __str__(self):
        marks = {f"({self.load_t} t)": self.load_t != FULL_LOAD_T, "(isolated)": self.isolated, "|": self.cock_closed}
        return self.number + "".join(mark for mark, is_so in marks.items() if is_so)

    @property
    def mass_t(self):
        return TARE_T + self.load_t

    def braked_t(self, wagon):
        marked_t = wagon.loaded_braked_t if self.mass_t >= CHANGE_WEIGHT_T else EMPTY_BRAKED_T
        return 0 if self.isolated else marked_t * wagon.working_bogies // 2
