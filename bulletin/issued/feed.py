"""The feed of changes to bulletins, read by cursor."""

from collections.abc import Iterable
from typing import Literal

from django.db import connection, transaction
from django.db.models import Max, OuterRef, Q, Subquery

from bulletin.conflicts import ConflictError
from bulletin.issued.models import Bulletin, Event, Restore
from bulletin.issued.states import listed, unreplaced, watched, with_states
from vehicles.i18n import Message

Kind = Literal["issued", "outdated", "reinstated", "superseded", "withdrawn"]


def announce(changes: Iterable[tuple[Bulletin, Kind]]) -> None:
    """Call it last in a transaction: every other writer to the feed waits until that ends."""
    _take_turn()
    last = last_position()
    Event.objects.bulk_create(
        Event(position=position, bulletin=bulletin, kind=kind)
        for position, (bulletin, kind) in enumerate(changes, start=last + 1)
    )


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
    events = list(Event.objects.filter(position__gt=read).select_related("bulletin").defer("bulletin__content")[:limit])
    for event in events:
        event.position += added
    return events


def catch_up() -> None:
    """Judge the watched bulletins again, since no change announces the outdating that it causes."""
    if suspects := [bulletin.pk for bulletin, _ in _unannounced(watched())]:
        # Judged again in turn, or a slow reader could announce what is no longer so.
        with transaction.atomic():
            _take_turn()
            announce(_unannounced(Q(pk__in=suspects)))


def _unannounced(among: Q) -> list[tuple[Bulletin, Kind]]:
    latest = Event.objects.filter(bulletin=OuterRef("pk")).order_by("-position").values("kind")[:1]
    rows = list(listed().filter(among, unreplaced()).annotate(announced=Subquery(latest)).order_by("pk"))
    return [
        (row, "outdated" if now.state == "outdated" else "reinstated")
        for row, now in zip(rows, with_states(rows), strict=True)
        if (now.state == "outdated") != (row.announced == "outdated")
    ]


def _take_turn() -> None:
    """A sequence would let position 8 commit before 7, and a cursor skip 7. SQLite has one writer anyway."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"LOCK TABLE {Event._meta.db_table} IN SHARE ROW EXCLUSIVE MODE")
