"""A test covers the brakes that were shown to the agent, and not one that came back into use during the walk."""

import datetime

from bulletin.trains.disturbances import consist_of
from bulletin.trains.journeys import Leg
from bulletin.trains.ticking import EPOCH
from bulletin.web.conflicts import StaleError
from regles.engine.brake_tests import Coupled
from vehicles.i18n import Message


def shown_token(leg: Leg) -> str:
    """The train's revision, the leg's start, the last time that a brake was touched, and the halves of each brake."""
    halves = "".join(str(vehicle.halves_braking) for vehicle in consist_of(leg))
    return f"{leg.stored.revision}-{leg.start}-{max(_touched(leg).values(), default=0)}-{halves}"


def as_shown(leg: Leg, token: str | None) -> tuple[list[Coupled], set[int]]:
    """The leg with only the brakes that were shown, and the positions of the brakes that weren't."""
    consist = consist_of(leg)
    if token is None:
        return consist, set()
    revision, start, last_touch, shown_halves = token.split("-")
    if (int(revision), int(start), len(shown_halves)) != (leg.stored.revision, leg.start, len(consist)):
        raise StaleError(Message("The train has changed since these brakes were shown, so no test was recorded."))
    touched = _touched(leg)
    shown, unseen = [], set()
    for position, (vehicle, digit) in enumerate(zip(consist, shown_halves, strict=True), start=1):
        halves = 0 if touched.get(vehicle.id, 0) > int(last_touch) else min(int(digit), vehicle.halves_braking)
        shown.append(vehicle._replace(halves_braking=halves))
        if halves < vehicle.halves_braking:
            unseen.add(position)
    return shown, unseen


def _touched(leg: Leg) -> dict[int, int]:
    """By vehicle id, the microsecond at which its brake was last put back, or isolated in another train."""
    moments = sorted([*leg.put_back.items(), *leg.weakened_elsewhere.items()], key=lambda pair: pair[1])
    return {id_: (moment - EPOCH) // datetime.timedelta(microseconds=1) for id_, moment in moments}
