"""The speed that a short goods train's brakes allow on forfaitaire sections, under `rfn`."""

from itertools import groupby

from tests.yard_model.physical.stock import LOCOMOTIVE_BRAKED_T, LOCOMOTIVE_T

SHIPPED_PERCENTS = {"MA100": 57, "MA90": 50, "MA80": 47}
INDEX_SPEEDS_KMH = {"MA100": 100, "MA90": 90, "MA80": 80}
MOST_UNBRAKED_IN_A_ROW = {"MA100": 3, "MA90": 3, "MA80": 10}


def index_speed_kmh(category, percents, masses_t, braked_t):
    """That of the first index, from its own downwards, that the wagons meet. 0 if there is none."""
    percent = 100 * (LOCOMOTIVE_BRAKED_T + sum(braked_t)) // (LOCOMOTIVE_T + sum(masses_t))
    unbraked = max((len(list(run)) for brakes, run in groupby(braked_t, bool) if not brakes), default=0)
    met = [
        speed_kmh
        for index, speed_kmh in INDEX_SPEEDS_KMH.items()
        if speed_kmh <= INDEX_SPEEDS_KMH[category]
        and percent >= percents[index]
        and unbraked <= MOST_UNBRAKED_IN_A_ROW[index]
    ]
    return max(met, default=0)
