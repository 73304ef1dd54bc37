"""The generated trains: a locomotive and identical wagons, all braked to one percentage."""

import datetime
from decimal import Decimal
from functools import lru_cache
from math import ceil
from typing import NamedTuple

from regles.engine import Assessment, Book, Section, Train, Vehicle, assess
from regles.engine.document import Braking
from vehicles.markings import KG_PER_TONNE, Brake, Markings, Step

FASTEST_KMH = 350
LOCOMOTIVE_T, LOCOMOTIVE_M = 100, 20
FEWEST_WAGONS, HEAVIEST_WAGON_T, LONGEST_WAGON_M = 10, 400, 120
# Enough that no wagon is over any axle load.
AXLES = 24
ANY_DAY = datetime.date(2000, 1, 1)


class Shape(NamedTuple):
    mass_t: int = 1100
    length_m: int = 220
    unbraked: int = 0
    """Wagons with a through pipe, in a row behind the locomotive."""
    on_bogies: bool = True


class Trial(NamedTuple):
    """All of a train but its braked percentage."""

    category: str
    braking: Braking
    shape: Shape
    section: Section

    def under(self, book: Book, percent: int) -> Assessment:
        vehicles = _vehicles(self.shape, percent)
        return assess(Train("", ANY_DAY, book, self.category, [self.section], vehicles, braking=self.braking))


@lru_cache(maxsize=2048)
def _vehicles(shape: Shape, percent: int) -> list[Vehicle]:
    hauled_t, hauled_m = shape.mass_t - LOCOMOTIVE_T, shape.length_m - LOCOMOTIVE_M
    count = max(FEWEST_WAGONS, shape.unbraked + 1, ceil(hauled_t / HEAVIEST_WAGON_T), ceil(hauled_m / LONGEST_WAGON_M))

    def markings(tare_kg: int, length_m: Decimal, is_locomotive: bool = False, is_braked: bool = True) -> Markings:
        braked_t = tare_kg * percent // (100 * KG_PER_TONNE)
        return Markings(
            kind="locomotive" if is_locomotive else "wagon",
            tare_kg=tare_kg,
            length_m=length_m,
            axles=AXLES,
            max_speed_kmh=FASTEST_KMH,
            brake=Brake(device="fixed", steps=[Step(G=braked_t, P=braked_t)]) if is_braked else Brake(device="pipe"),
            bogies=shape.on_bogies,
        )

    wagon = (hauled_t * KG_PER_TONNE // count, Decimal(hauled_m * 100 // count) / 100)
    consist = [
        markings(LOCOMOTIVE_T * KG_PER_TONNE, Decimal(LOCOMOTIVE_M), is_locomotive=True),
        *[markings(*wagon, is_braked=False)] * shape.unbraked,
        *[markings(*wagon)] * (count - shape.unbraked),
    ]
    return [Vehicle(f"V{rank}", f"V{rank}", each, 0, working=not rank) for rank, each in enumerate(consist)]
