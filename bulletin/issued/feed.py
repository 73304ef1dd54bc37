"""The feed of changes to bulletins, read by cursor."""

from collections.abc import Iterable
from typing import Literal

from django.db import connection, transaction
from django.db.models import Max, OuterRef, Q, Subquery

from bulletin.conflicts import ConflictError
from bulletin.issued.models import Bulletin, Event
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


def events_after(cursor: int, limit: int) -> list[Event]:
    """A reader that reaches the end has the watched bulletins judged again, since nothing announces an outdating."""
    last = last_position()
    if cursor > last:
        message = Message("The feed ends at {last}, before this cursor. Was a backup restored? Start again.", last=last)
        raise ConflictError(message)
    if last < cursor + limit:
        _catch_up()
    events = Event.objects.filter(position__gt=cursor).select_related("bulletin").defer("bulletin__content")
    return list(events[:limit])


def _catch_up() -> None:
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
