"""Noting each change that may alter a planned train's verdict. It costs its author one row, and no wait."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from django.db import transaction

from bulletin.journal.models import Entry
from bulletin.timetables import dispatch
from bulletin.timetables.models import Touch

# By the kind of the entry in the log.
_KINDS = {
    "vehicle": Touch.Kind.VEHICLE,
    "type": Touch.Kind.TYPE,
    "section": Touch.Kind.SECTION,
    "route": Touch.Kind.ROUTE,
    "network": Touch.Kind.EVERYTHING,
    "rulebook": Touch.Kind.EVERYTHING,
    "clearing": Touch.Kind.EVERYTHING,
}


def note(kind: Touch.Kind, names: Iterable[str]) -> None:
    """Call it in the transaction of the change."""
    Touch.objects.create(kind=kind, names=sorted(set(names)))
    transaction.on_commit(dispatch.tell_of_changes)


def note_entries(entries: Sequence[Entry], **_signal: Any) -> None:
    """Every change to the register, the lines and the rules is logged, whichever door it came by."""
    names: defaultdict[Touch.Kind, list[str]] = defaultdict(list)
    for entry in entries:
        if kind := _KINDS.get(entry.kind):
            # A plan may name a section by the code that it has just lost.
            names[kind] += [entry.key, *filter(None, entry.changes.get("reverse_code", ()))]
    for kind, touched in names.items():
        note(kind, touched)
