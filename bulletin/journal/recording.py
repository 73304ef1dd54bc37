"""Writing to the log, and reading one thing's history from it."""

from collections.abc import Mapping, Sequence
from typing import Any

import orjson
from django.db.models import QuerySet
from django.dispatch import Signal

from bulletin.accounts.models import User
from bulletin.accounts.roles import Ability
from bulletin.journal.models import Entry
from vehicles.i18n import Message
from vehicles.reading.exact_json import dumps

COMMAND_LINE = "bulletin"
FOR_ADMINISTRATORS = ("person", "token", "webhook")

written = Signal()
"""Sent with the `entries`, in the transaction of their change, for the parts of the site that stand above it."""


def actor_name(user: User | None) -> str:
    """None is the command line, or the site itself."""
    return COMMAND_LINE if user is None else str(user)


def entry(user: User | None, kind: str, key: object, text: Message, changes: Mapping[str, Any] | None = None) -> Entry:
    """An unsaved entry. `changes` gives [before, after] for each field."""
    return Entry(
        actor=actor_name(user),
        kind=kind,
        key=str(key),
        text_fr=text.render("fr"),
        text_en=text.render("en"),
        changes=orjson.loads(dumps(changes)) if changes else {},
    )


def record(user: User | None, kind: str, key: object, text: Message, changes: Mapping[str, Any] | None = None) -> None:
    write([entry(user, kind, key, text, changes)])


def write(entries: Sequence[Entry]) -> None:
    Entry.objects.bulk_create(entries)
    written.send(Entry, entries=entries)


def visible_to(user: User) -> QuerySet[Entry]:
    """The log must not tell what the pages of people and tokens keep for administrators."""
    return Entry.objects.exclude(kind__in=() if user.can(Ability.ADMINISTER) else FOR_ADMINISTRATORS)


def history(kind: str, key: object) -> QuerySet[Entry]:
    """Newest first, to be shown with `journal/history.html` under the name `entries`."""
    return Entry.objects.filter(kind=kind, key=str(key))
