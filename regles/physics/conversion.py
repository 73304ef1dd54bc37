"""The ETCS conversion model, from a brake percentage to a stop: SUBSET-026 4.0.0, 3.13.3 and A.3.7 to A.3.9."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from vehicles.rating.terms import GRAVITY, KMH_PER_MS

PERCENTS = (30, 250)
FASTEST_KMH = 200
LONGEST_M = 1500
SERVICE_MOST_PERCENT = 135
LONG_ABOVE_M = 900
SHORTEST_TAKEN_M = 400
# A thousand, and 2 % for the rotating masses.
_MASS_ON_A_GRADIENT = 1020

# Up to each speed, the deceleration above the limit speed is a0 + a1 x + a2 x² + a3 x³.
BANDS = {
    100: (0.0663, 4.72e-3, 6.10e-5, -6.30e-7),
    120: (0.1300, 5.14e-3, -4.54e-6, 2.73e-7),
    150: (0.0479, 5.81e-3, -6.76e-6, 5.58e-8),
    180: (0.0480, 5.52e-3, -3.85e-6, 3.00e-8),
    FASTEST_KMH: (0.0559, 5.06e-3, 1.66e-6, 3.23e-9),
}


class Factors(NamedTuple):
    """What the deceleration and the build-up time are multiplied by."""

    deceleration: float = 1
    time: float = 1


NOMINAL, SAFE_BY_DEFAULT = Factors(), Factors(0.7 * 0.9, 1.1)


class BuildUp(NamedTuple):
    """a + b h + c h² seconds, with h the length in hundreds of metres."""

    a: float
    b: float
    c: float
    h: float

    @property
    def seconds(self) -> float:
        return self.a + self.b * self.h + self.c * self.h**2


class Stage(NamedTuple):
    from_kmh: float
    to_kmh: float
    deceleration_ms2: float

    @property
    def distance_m(self) -> float:
        return (self.from_kmh**2 - self.to_kmh**2) / KMH_PER_MS**2 / (2 * self.deceleration_ms2)


@dataclass(frozen=True)
class Brake:
    """A train's emergency brake, or its service brake."""

    percent: float
    is_goods: bool
    length_m: float
    is_service: bool = False

    def is_modelled_at(self, speed_kmh: float) -> bool:
        return PERCENTS[0] <= self.percent <= PERCENTS[1] and self.length_m <= LONGEST_M and speed_kmh <= FASTEST_KMH

    @property
    def x(self) -> float:
        return min(self.percent, SERVICE_MOST_PERCENT) if self.is_service else self.percent

    @property
    def limit_kmh(self) -> float:
        return float(16.85 * self.x**0.428)

    def deceleration_ms2(self, speed_kmh: float) -> float:
        """On the level. The limit speed, and the top of a band, each belong to what lies below."""
        if speed_kmh <= self.limit_kmh:
            return 0.0075 * self.x + 0.076
        band = next(terms for top_kmh, terms in BANDS.items() if speed_kmh <= top_kmh)
        return sum(term * self.x**power for power, term in enumerate(band))

    @property
    def build_up(self) -> BuildUp:
        actual, at_least = self.length_m / 100, max(self.length_m, SHORTEST_TAKEN_M) / 100
        if self.length_m > LONG_ABOVE_M:
            return BuildUp(10.5, 0.32, 0.18, actual) if self.is_service else BuildUp(-0.4, 1.6, 0.03, actual)
        if self.is_service:
            return BuildUp(3, 2.77, 0, at_least if self.is_goods else actual)
        return BuildUp(12, 0, 0.05, actual) if self.is_goods else BuildUp(2.3, 0, 0.17, at_least)

    def stages(self, speed_kmh: float, down_permille: float, factors: Factors = NOMINAL) -> list[Stage]:
        """From this speed down to rest."""
        changes_kmh = [each for each in (self.limit_kmh, *BANDS) if self.limit_kmh <= each < speed_kmh]
        lost_ms2 = GRAVITY * down_permille / _MASS_ON_A_GRADIENT
        return [
            Stage(higher, lower, factors.deceleration * self.deceleration_ms2(higher) - lost_ms2)
            for higher, lower in pairwise(sorted({speed_kmh, *changes_kmh, 0}, reverse=True))
        ]

    def distance_m(self, speed_kmh: float, down_permille: float, factors: Factors = NOMINAL) -> float | None:
        """The speed times the build-up time, then each stage. None where the fall outweighs the brake."""
        stages = self.stages(speed_kmh, down_permille, factors)
        if any(stage.deceleration_ms2 <= 0 for stage in stages):
            return None
        return speed_kmh / KMH_PER_MS * self.build_up.seconds * factors.time + sum(each.distance_m for each in stages)
