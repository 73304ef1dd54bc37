"""Keeping two people from overwriting each other. A row's revision is the latest entry of its history."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.db.models import ProtectedError

from bulletin.accounts.models import User
from bulletin.journal.recording import history, record
from bulletin.journal.upserts import Table
from bulletin.web.conflicts import ConflictError, StaleError
from vehicles.i18n import Message
from vehicles.reading.faults import quote


def revision(table: Table, key: str) -> int:
    """Read it before the row: a change in between then shows as a conflict instead of being lost."""
    return history(table.kind, key).values_list("pk", flat=True).first() or 0


def lock(table: Table, key: str) -> bool:
    """Hold the row until the transaction ends. False if there is none."""
    return bool(table.model._default_manager.select_for_update().filter(**{table.key: key}).values_list("pk"))


@contextmanager
def unchanged_since(table: Table, key: str, seen: int) -> Iterator[None]:
    """A transaction that holds the row, provided that it is still at the revision that was seen."""
    with transaction.atomic():
        if not lock(table, key) or revision(table, key) != seen:
            raise StaleError(Message("Someone else changed this while you were editing it. Nothing was saved."))
        yield


@contextmanager
def newly_created(table: Table, key: str) -> Iterator[None]:
    """A transaction for a save that must create the row, not update someone else's."""
    taken = ConflictError(Message("{value} is already stored. Nothing was saved.", value=quote(key)))
    with transaction.atomic():
        before = revision(table, key)
        if lock(table, key):
            raise taken
        yield
        # A row that doesn't exist can't be locked, but a rival's entry shows once our write has waited for theirs.
        if history(table.kind, key).filter(pk__gt=before).count() > 1:
            raise taken


@transaction.atomic
def remove(user: User | None, table: Table, key: str) -> None:
    rows = table.model._default_manager.select_for_update().filter(**{table.key: key})
    for row in rows.values():
        try:
            rows.delete()
        except ProtectedError as error:
            count = len(error.protected_objects)
            message = Message("{value} is in use ({count} times), so it stays.", value=quote(key), count=count)
            raise ConflictError(message) from None
        record(user, table.kind, key, Message("Removed {thing}", thing=table.name(row)))
