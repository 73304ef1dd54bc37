"""The feed of changes to bulletins, read by cursor."""

from collections.abc import Iterable
from typing import Any, Literal

from django.db import connection, transaction
from django.db.models import Max, OuterRef, Q, QuerySet, Subquery

from bulletin.issued.models import Bulletin, Event, Restore
from bulletin.issued.states import listed, unreplaced, watched, with_states
from bulletin.web.conflicts import ConflictError
from vehicles.i18n import Message

Kind = Literal["issued", "outdated", "reinstated", "superseded", "withdrawn"]

ENDED = "ended"
# Issuing waits for each turn, and one limit can outdate hundreds of bulletins.
JUDGED_IN_A_TURN = 25


def announce(changes: Iterable[tuple[Bulletin, Kind]]) -> None:
    """Call it last in a transaction: every other writer to the feed waits until that ends."""
    _take_turn()
    _append([Event(bulletin=bulletin, kind=kind) for bulletin, kind in changes])


def last_position() -> int:
    return int(Event.objects.aggregate(last=Max("position"))["last"] or 0)


def offset() -> int:
    """What readers see added to each stored position. A restore raises it, and so leaves every older cursor behind."""
    restore = Restore.objects.last()
    return restore.feed_offset if restore else 0


def events_after(cursor: int, limit: int) -> list[Event]:
    """The cursor, and the positions of the events that are given, include the `offset`."""
    added, last = offset(), last_position()
    if 0 < cursor <= added:
        raise ConflictError(Message("A backup was restored since this cursor was given. Start again from 0."))
    read = cursor - added if cursor else 0
    if read > last:
        message = Message(
            "The feed ends at {last}, before this cursor. Was a backup restored? Start again.", last=added + last
        )
        raise ConflictError(message)
    if last < read + limit:
        catch_up()
        announce_past_endings(limit)
    return announced_after(read, limit)


def announced_after(stored_position: int, limit: int) -> list[Event]:
    """It looks for no news. The positions of the events that are given include the `offset`."""
    following = Event.objects.filter(position__gt=stored_position).select_related("bulletin")
    events, added = list(following.defer("bulletin__content")[:limit]), offset()
    for event in events:
        event.position += added
    return events


def catch_up() -> None:
    """Judge the watched bulletins again, since no change announces the outdating that it causes."""
    _announce_news(watched())


def announce_past_endings(most: int) -> None:
    """Those that no reader came in time to see. A page at a time, since after an upgrade there are years of them."""
    unwatched = _with_last_told().exclude(watched()).exclude(told_reason=ENDED)
    _announce_news(Q(pk__in=list(unwatched.values_list("pk", flat=True)[:most])))


def _announce_news(among: Q) -> None:
    suspects = [event.bulletin_id for event in _unannounced(among)]
    for start in range(0, len(suspects), JUDGED_IN_A_TURN):
        # Judged again in turn, or a slow reader could announce what is no longer so.
        with transaction.atomic():
            _take_turn()
            _append(_unannounced(Q(pk__in=suspects[start : start + JUDGED_IN_A_TURN])))


def _unannounced(among: Q) -> list[Event]:
    rows, news = list(_with_last_told().filter(among)), []
    for row, now in zip(rows, with_states(rows), strict=True):
        is_outdated, reason = now.state == "outdated", now.reason or ""
        if (is_outdated, reason) != (row.told_kind == "outdated", row.told_reason):
            news.append(Event(bulletin=row, kind="outdated" if is_outdated else "reinstated", reason=reason))
    return news


def _with_last_told() -> QuerySet[Any]:
    """The unreplaced bulletins, oldest first, with the kind and the reason of the last event of each."""
    last = Event.objects.filter(bulletin=OuterRef("pk")).order_by("-position")[:1]
    told = {"told_kind": Subquery(last.values("kind")), "told_reason": Subquery(last.values("reason"))}
    return listed().filter(unreplaced()).annotate(**told).order_by("pk")


def _append(events: list[Event]) -> None:
    for position, event in enumerate(events, start=last_position() + 1):
        event.position = position
    Event.objects.bulk_create(events)


def _take_turn() -> None:
    """A sequence would let position 8 commit before 7, and a cursor skip 7. SQLite has one writer anyway."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"LOCK TABLE {Event._meta.db_table} IN SHARE ROW EXCLUSIVE MODE")
