"""Whether a bulletin still holds. This is worked out at each reading, so no change can forget to tell it."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from django.db.models import Q, QuerySet
from django.utils import timezone

from bulletin.issued.models import Bulletin
from bulletin.trains import life
from bulletin.trains.brake_tests import Standing, standing
from bulletin.trains.disturbances import tests_of
from bulletin.trains.journeys import Journey, Leg, judge_many
from bulletin.trains.models import BrakeTest, Train
from vehicles.i18n import Message

State = Literal["valid", "outdated", "superseded", "withdrawn"]
Reading = State | Literal["ended"]
"""A state as people read it. To programs, a bulletin that has ended is outdated."""

STATES: dict[State, Message] = {
    "valid": Message("Valid"),
    "outdated": Message("Outdated"),
    "superseded": Message("Superseded"),
    "withdrawn": Message("Withdrawn"),
}
READINGS: dict[Reading, Message] = dict([*STATES.items(), ("ended", Message("Ended"))])
WATCHED_HOURS = 48


@dataclass(frozen=True)
class Stated:
    bulletin: Bulletin
    state: State
    has_ended: bool = False

    @property
    def reads(self) -> Reading:
        return self.reason or self.state

    @property
    def reason(self) -> Literal["ended"] | None:
        """What programs are told beside `outdated`, where that is no alarm."""
        return "ended" if self.has_ended else None


def listed() -> QuerySet[Bulletin]:
    """Newest first, with what `with_states` needs and without the content."""
    return Bulletin.objects.select_related("withdrawal", "successor").defer("content", "successor__content")


def unreplaced() -> Q:
    """The bulletins that are either valid or outdated."""
    return Q(withdrawal__isnull=True, successor__isnull=True)


def watched() -> Q:
    """The bulletins that may still be in a cab: those whose state is worth working out unasked."""
    since = timezone.now() - datetime.timedelta(hours=WATCHED_HOURS)
    return Q(departure__gte=since) | Q(issued_at__gte=since) | Q(train__changed_at__gte=since) | life.live("train__")


def bulletins_of(journeys: Iterable[Journey]) -> dict[int, list[Stated]]:
    """By train id, newest first, in three queries. A train with no bulletin has an empty list."""
    by_train = {journey.stored.pk: journey for journey in journeys}
    found: dict[int, list[Stated]] = {train_id: [] for train_id in by_train}
    for each in _stated(list(listed().filter(train__in=list(by_train))), by_train):
        found[each.bulletin.train_id].append(each)
    return found


def with_states(bulletins: Iterable[Bulletin]) -> list[Stated]:
    """For rows of `listed()`, whose trains are judged here."""
    rows = list(bulletins)
    trains = Train.objects.in_bulk({row.train_id for row in rows if _final_state(row) is None})
    return _stated(rows, {journey.stored.pk: journey for journey in judge_many(list(trains.values()))})


def stated(bulletin: Bulletin) -> Stated:
    return with_states([bulletin])[0]


def state_of(bulletin: Bulletin) -> State:
    return stated(bulletin).state


def in_state(
    rows: QuerySet[Bulletin], state: State | None, *, are_few: bool
) -> QuerySet[Bulletin] | Sequence[Bulletin]:
    """Telling valid from outdated judges each train, so only watched rows are searched unless they `are_few`."""
    if state is None:
        return rows
    if state == "withdrawn":
        return rows.filter(withdrawal__isnull=False)
    if state == "superseded":
        return rows.filter(withdrawal__isnull=True, successor__isnull=False)
    return [each.bulletin for each in _unreplaced(rows, are_few) if each.state == state]


def reading(
    rows: QuerySet[Bulletin], reads: Reading | None, *, are_few: bool
) -> QuerySet[Bulletin] | Sequence[Bulletin]:
    """The same for people, who tell an ended bulletin from an outdated one."""
    if reads == "outdated" or reads == "ended":
        return [each.bulletin for each in _unreplaced(rows, are_few) if each.reads == reads]
    return in_state(rows, reads, are_few=are_few)


def _unreplaced(rows: QuerySet[Bulletin], are_few: bool) -> list[Stated]:
    return with_states(rows.filter(unreplaced(), Q() if are_few else watched()))


def aged_until(bulletin: Bulletin, train: Train) -> datetime.datetime | None:
    """A test ages while its train stands. Once that has left, the test keeps the age that it had for this bulletin."""
    return bulletin.issued_at if train.departed_at else None


def standing_behind(bulletin: Bulletin, journey: Journey, leg: Leg, tests: Sequence[BrakeTest]) -> Standing:
    """A bulletin rests on the tests that came before it. A later one can make a test due, but can't revive it."""
    at = aged_until(bulletin, journey.stored)
    earlier = [test for test in tests if test.at <= bulletin.issued_at]
    printed = _last_unvoided(bulletin, earlier)
    if printed and printed.voided_at:
        return Standing(None, None)
    found = standing(journey, leg, earlier, at)
    return standing(journey, leg, tests, at) if found.is_valid and len(earlier) < len(tests) else found


def _last_unvoided(bulletin: Bulletin, earlier: Sequence[BrakeTest]) -> BrakeTest | None:
    """As things stood at the issue: this is the test that the bulletin prints."""
    stood = [test for test in earlier if not test.voided_at or test.voided_at > bulletin.issued_at]
    return next((test for test in reversed(stood) if test.leg_start <= bulletin.leg_start), None)


def _stated(bulletins: Sequence[Bulletin], journeys: dict[int, Journey]) -> list[Stated]:
    if not bulletins:
        return []
    tests, found = tests_of(journeys), []
    for row in bulletins:
        if final := _final_state(row):
            found.append(Stated(row, final))
        elif _has_ended(row, journeys[row.train_id].stored):
            found.append(Stated(row, "outdated", has_ended=True))
        else:
            found.append(Stated(row, _present_state(row, journeys[row.train_id], tests[row.train_id])))
    return found


def _has_ended(bulletin: Bulletin, train: Train) -> bool:
    """Putting the train off to a later day doesn't prolong a bulletin that bears the earlier one."""
    return life.has_ended(train) or life.is_over(train.departed_at or bulletin.departure)


def _final_state(bulletin: Bulletin) -> State | None:
    if hasattr(bulletin, "withdrawal"):
        return "withdrawn"
    return "superseded" if hasattr(bulletin, "successor") else None


def _present_state(bulletin: Bulletin, journey: Journey, tests: Sequence[BrakeTest]) -> State:
    leg = journey.leg_from(bulletin.leg_start)
    if leg is None or not leg.is_sealed_as(bulletin.fingerprint):
        return "outdated"
    # A later release of the engine may judge the same train otherwise.
    if (leg.assessment.verdict, leg.assessment.speed_kmh) != (bulletin.verdict, bulletin.speed_kmh):
        return "outdated"
    # A leg may be as printed, but no longer as tested: changed, tested and changed back, or after another that changed.
    return "valid" if standing_behind(bulletin, journey, leg, tests).is_valid else "outdated"
