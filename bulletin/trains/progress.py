"""How far each leg has come on its way from the first vehicle to a valid bulletin."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from bulletin.issued.handover import acceptances_of
from bulletin.issued.models import Acceptance
from bulletin.issued.states import Stated, aged_until, bulletins_of
from bulletin.trains.brake_tests import Standing, standing
from bulletin.trains.disturbances import tests_of
from bulletin.trains.journeys import Journey, Leg
from bulletin.trains.life import Life, has_ended
from bulletin.trains.models import BrakeTest

Stage = Literal["composing", "to-test", "to-issue", "issued"]


@dataclass(frozen=True)
class Progress:
    leg: Leg
    test: Standing
    latest: Stated | None
    """The leg's last bulletin, in whatever state."""
    accepted: Sequence[Acceptance] = ()
    """Who has accepted that one."""
    holding_earlier: Sequence[Acceptance] = ()
    """While nobody has: who accepted one that it replaces, and may still go by it."""

    @property
    def stage(self) -> Stage:
        if self.latest and self.latest.state == "valid":
            return "issued"
        if self.leg.assessment.verdict == "refused" or self.leg.stored.undecided_changes:
            return "composing"
        return "to-issue" if self.test.is_valid else "to-test"


@dataclass(frozen=True)
class TrainProgress:
    journey: Journey
    legs: list[Progress]
    bulletins: list[Stated]
    """Newest first."""

    @property
    def next_leg(self) -> Progress | None:
        """The first that has no valid bulletin, or else the first."""
        return next((each for each in self.legs if each.stage != "issued"), self.legs[0] if self.legs else None)

    @property
    def stage(self) -> Stage:
        return self.next_leg.stage if self.next_leg else "composing"

    @property
    def life(self) -> Life:
        if has_ended(self.journey.stored):
            return "ended"
        if self.journey.stored.departed_at:
            return "departed"
        return "issued" if self.legs and self.legs[0].stage == "issued" else "forming"

    @property
    def is_outdated(self) -> bool:
        """A bulletin that someone may hold no longer fits, and none has taken its place."""
        return self.stage != "issued" and any(each.reads == "outdated" for each in self.bulletins)


def progress_of(journeys: Sequence[Journey]) -> list[TrainProgress]:
    """In a fixed number of queries."""
    tests = tests_of([journey.stored.pk for journey in journeys])
    bulletins = bulletins_of(journeys)
    accepted = acceptances_of([each.bulletin.pk for stated in bulletins.values() for each in stated])
    return [_progress(each, tests[each.stored.pk], bulletins.get(each.stored.pk, []), accepted) for each in journeys]


def _progress(
    journey: Journey, tests: list[BrakeTest], bulletins: list[Stated], accepted: dict[int, list[Acceptance]]
) -> TrainProgress:
    latest = {each.bulletin.leg_start: each for each in reversed(bulletins)}
    legs = []
    for leg in journey.legs:
        last = latest.get(leg.start)
        at = aged_until(last.bulletin, journey.stored) if last and last.state == "valid" else None
        of_last = accepted[last.bulletin.pk] if last else []
        newest_first = [accepted[each.bulletin.pk] for each in bulletins if each.bulletin.leg_start == leg.start]
        holding = [] if of_last else next(filter(None, newest_first), [])
        legs.append(Progress(leg, standing(journey, leg, tests, at), last, of_last, holding))
    return TrainProgress(journey, legs, bulletins)
