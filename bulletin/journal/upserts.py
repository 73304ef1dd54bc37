"""Create or update many rows at once, logging each change, or only say what would change."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.db import models, transaction

from bulletin.accounts.models import User
from bulletin.journal.recording import entry, write
from vehicles.i18n import Message
from vehicles.reading.faults import Fault

BATCH = 500


@dataclass
class Changes:
    """By key. An update gives (before, after) for each column that changes."""

    created: list[str] = field(default_factory=list)
    updated: dict[str, dict[str, tuple[Any, Any]]] = field(default_factory=dict)
    unchanged: int = 0
    remarks: list[Fault] = field(default_factory=list)
    """What an import left out of its file, or found hidden there."""

    def counts(self) -> dict[str, int]:
        return {"created": len(self.created), "updated": len(self.updated), "unchanged": self.unchanged}


@dataclass(frozen=True)
class Table:
    model: type[models.Model]
    key: str
    kind: str
    """Of its entries in the log."""
    name: Callable[[dict[str, Any]], Message]


def upsert(user: User | None, table: Table, rows: Sequence[dict[str, Any]], dry_run: bool = False) -> Changes:
    """All or nothing. The rows are already validated, have the same columns, and no key twice."""
    changes = Changes()
    with transaction.atomic():
        for start in range(0, len(rows), BATCH):
            _upsert_batch(user, table, rows[start : start + BATCH], changes, dry_run)
    return changes


def _upsert_batch(
    user: User | None, table: Table, rows: Sequence[dict[str, Any]], changes: Changes, dry_run: bool
) -> None:
    manager, columns = table.model._default_manager, list(rows[0])
    found = manager.select_for_update().filter(**{f"{table.key}__in": [row[table.key] for row in rows]})
    stored = {row[table.key]: row for row in found.order_by(table.key).values(*columns)}
    to_write, entries = [], []
    for row in rows:
        key, before = row[table.key], stored.get(row[table.key])
        differences = {name: (before[name], row[name]) for name in columns if before and before[name] != row[name]}
        if before is None:
            changes.created.append(key)
            text = Message("Created {thing}", thing=table.name(row))
        elif differences:
            changes.updated[key] = differences
            text = Message("Changed {thing}", thing=table.name(row))
        else:
            changes.unchanged += 1
            continue
        if not dry_run:
            to_write.append(table.model(**row))
            entries.append(entry(user, table.kind, key, text, differences))
    others = [name for name in columns if name != table.key]
    manager.bulk_create(to_write, update_conflicts=True, unique_fields=[table.key], update_fields=others)
    write(entries)
