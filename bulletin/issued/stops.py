"""Where a journey's vehicles change, as the bulletin of one of its legs tells it."""

from itertools import pairwise

from bulletin.issued.content import KeptStop
from bulletin.trains.journeys import Journey, Leg, ends


def stops_of(journey: Journey, leg: Leg) -> list[KeptStop]:
    """At the start of this leg, and at each later place."""
    stops = [
        KeptStop(
            place=ends(leaving.train.sections[0])[0],
            is_at_start=leaving.number == leg.number,
            set_down=_only_in(arriving, leaving),
            picked_up=_only_in(leaving, arriving),
        )
        for arriving, leaving in pairwise(journey.legs)
        if leaving.number >= leg.number
    ]
    return [stop for stop in stops if stop.set_down or stop.picked_up]


def _only_in(leg: Leg, other: Leg) -> list[str]:
    shared = set(other.indices)
    return [each.number for index, each in zip(leg.indices, leg.train.vehicles, strict=True) if index not in shared]
