"""What has happened to a train's brake pipe, and which tests have been made on it."""

import datetime
from dataclasses import dataclass
from typing import NamedTuple

THOROUGHNESS = {"raccordement": 1, "continuite": 2, "partiel": 3, "complet": 4}
LONGEST_STAND = datetime.timedelta(hours=24)


class Event(NamedTuple):
    at: datetime.datetime
    what: str
    """`joined`, `put back` or `isolated`, of a wagon; or `parted`."""
    number: str | None = None
    calls_for: str | None = None
    from_leg: int = 1


@dataclass
class BrakeTest:
    id: int
    kind: str
    leg: int
    begun_at: datetime.datetime
    recorded_at: datetime.datetime
    watched: frozenset[str]
    """The wagons whose brakes someone saw apply and release."""


def parting(at, position, wagons):
    """A wagon goes in or out at this position, among so many, itself included."""
    if position == wagons - 1:
        # Nothing is behind it, until a wagon is picked up on the way.
        return Event(at, "parted", calls_for="continuite", from_leg=2)
    return Event(at, "parted", calls_for="continuite" if position else "raccordement")


def untested(events, tests, counted, leaves_at):
    """Why these tests don't answer for the train. `counted` gives, by wagon, when its brake was last touched."""
    if not any(test.kind == "complet" and leaves_at - test.recorded_at <= LONGEST_STAND for test in tests):
        yield "no complet within 24 h of leaving"
    for event in events:
        since = [THOROUGHNESS[test.kind] for test in tests if test.begun_at >= event.at]
        if event.calls_for and max(since, default=0) < THOROUGHNESS[event.calls_for]:
            yield f"no {event.calls_for} since the pipe was parted"
    for number, touched_at in counted.items():
        if not any(number in test.watched and test.begun_at >= touched_at for test in tests):
            yield f"nobody watched the brake of {number}"
