"""One order of a train, counted: what the composition rules and the judges look at."""

from dataclasses import dataclass

from regles.engine.counting import Counted
from regles.engine.document import Braking
from regles.engine.naming import Naming
from regles.engine.totals import Totals
from regles.engine.train import Train


@dataclass(slots=True)
class Formation:
    train: Train
    totals: Totals
    braking: Braking
    naming: Naming
    vehicles: list[Counted]
    """From head to tail. A train that reverses has two formations, and each is judged."""
    braked_t: int
    """Of the whole train."""
    unbraked: list[Counted]
    """Those that count for less than 1 t, working locomotives included."""
    tail_braked: bool

    @classmethod
    def of(cls, train: Train, totals: Totals, braking: Braking, naming: Naming, vehicles: list[Counted]) -> "Formation":
        weights = [item.braked_t for item in vehicles]
        unbraked = [] if all(weights) else [item for item in vehicles if not item.braked_t]
        return cls(train, totals, braking, naming, vehicles, sum(weights), unbraked, weights[-1] > 0)

    @property
    def hauled(self) -> list[Counted]:
        """Every vehicle but working locomotives."""
        return [item for item in self.vehicles if not item.vehicle.working]


def positions_of(vehicles: list[Counted]) -> list[int]:
    """As a finding lists them."""
    return sorted([item.position for item in vehicles])


def second_half(vehicles: list[Counted]) -> list[Counted]:
    """The last ⌊n/2⌋, and at least one."""
    return vehicles[-max(len(vehicles) // 2, 1) :]
