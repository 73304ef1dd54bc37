"""Whether a bulletin still holds. This is worked out at each reading, so no change can forget to tell it."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from django.db.models import Q, QuerySet
from django.utils import timezone

from bulletin.issued.models import Bulletin
from bulletin.trains.brake_tests import standing
from bulletin.trains.journeys import Journey, judge_many
from bulletin.trains.models import BrakeTest, Train
from vehicles.i18n import Message

State = Literal["valid", "outdated", "superseded", "withdrawn"]

STATES: dict[State, Message] = {
    "valid": Message("Valid"),
    "outdated": Message("Outdated"),
    "superseded": Message("Superseded"),
    "withdrawn": Message("Withdrawn"),
}
WATCHED_HOURS = 48


@dataclass(frozen=True)
class Stated:
    bulletin: Bulletin
    state: State


def listed() -> QuerySet[Bulletin]:
    """Newest first, with what `with_states` needs and without the content."""
    return Bulletin.objects.select_related("withdrawal", "successor").defer("content", "successor__content")


def unreplaced() -> Q:
    """The bulletins that are either valid or outdated."""
    return Q(withdrawal__isnull=True, successor__isnull=True)


def watched() -> Q:
    """The bulletins that may still be in a cab: those whose state is worth working out unasked."""
    since = timezone.now() - datetime.timedelta(hours=WATCHED_HOURS)
    return Q(departure__gte=since) | Q(issued_at__gte=since) | Q(train__changed_at__gte=since)


def bulletins_of(journeys: Iterable[Journey]) -> dict[int, list[Stated]]:
    """By train id, newest first, in two queries. A train with no bulletin has an empty list."""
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


def state_of(bulletin: Bulletin) -> State:
    return with_states([bulletin])[0].state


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
    candidates = rows.filter(unreplaced(), Q() if are_few else watched())
    return [each.bulletin for each in with_states(candidates) if each.state == state]


def _stated(bulletins: Sequence[Bulletin], journeys: dict[int, Journey]) -> list[Stated]:
    tests = defaultdict(list)
    for test in BrakeTest.objects.filter(train__in=list(journeys)):
        tests[test.train_id].append(test)
    return [
        Stated(row, _final_state(row) or _present_state(row, journeys[row.train_id], tests[row.train_id]))
        for row in bulletins
    ]


def _final_state(bulletin: Bulletin) -> State | None:
    if hasattr(bulletin, "withdrawal"):
        return "withdrawn"
    return "superseded" if hasattr(bulletin, "successor") else None


def _present_state(bulletin: Bulletin, journey: Journey, tests: Sequence[BrakeTest]) -> State:
    leg = journey.leg_from(bulletin.leg_start)
    if leg is None or leg.fingerprint != bulletin.fingerprint:
        return "outdated"
    # A later release of the engine may judge the same train otherwise.
    if (leg.assessment.verdict, leg.assessment.speed_kmh) != (bulletin.verdict, bulletin.speed_kmh):
        return "outdated"
    # A leg may be as printed, but no longer as tested: changed, tested and changed back, or after another that changed.
    return "valid" if standing(journey, leg, tests, at=bulletin.issued_at).is_valid else "outdated"
