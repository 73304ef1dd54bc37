"""Restore a backup into an empty database, whole or not at all."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import IO, Any

from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.db import DatabaseError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Field, JSONField
from django.utils import timezone

from bulletin.accounts.models import Token
from bulletin.backups import archive, database
from bulletin.backups.losses import allow_for_losses
from bulletin.issued.models import Restore
from vehicles.i18n import Message
from vehicles.reading.faults import InputError, refusal

BATCH = 200
# Django fills these by itself when it sets a database up.
AUTOMATIC = {"django_content_type", "auth_permission"}
# Between the machine that took a backup and the one that restores it.
CLOCKS_MAY_DIFFER = datetime.timedelta(minutes=1)


@dataclass(frozen=True)
class Restored:
    heading: archive.Heading
    rows: int
    record: Restore | None
    """None where nothing was lost."""
    tokens_to_review: list[Token]
    """Those that work, and so may have been revoked since the backup."""


def restore(file: IO[bytes]) -> tuple[archive.Heading, int]:
    """As `restore_site`, where work may have been lost. Gives the number of rows too."""
    restored = restore_site(file)
    return restored.heading, restored.rows


def restore_site(file: IO[bytes], *, nothing_lost: bool = False) -> Restored:
    """Load, upgrade and allow for losses in one transaction, so that no crash leaves a bulletin revived."""
    heading = archive.check(file)
    if not nothing_lost and timezone.now() < heading.taken_at - CLOCKS_MAY_DIFFER:
        message = Message(
            "This machine's clock is behind the backup's date, so numbers could repeat. Set it, then restore again."
        )
        raise refusal(message)
    try:
        # SQLite can't create tables inside a transaction unless its checks are first turned off.
        with connection.constraint_checks_disabled(), transaction.atomic():
            count = _load_all(file, _set_up(heading.migrations))
            connection.check_constraints()
            _upgrade()
            record = None if nothing_lost else allow_for_losses(heading.taken_at)
            connection.check_constraints()
    except DatabaseError as error:
        raise _refused("", error) from None
    database.refresh_statistics()
    tokens = Token.objects.select_related("user").order_by("pk") if record else ()
    return Restored(heading, count, record, [token for token in tokens if token.is_live])


def _settle(action: str, *_: object) -> None:
    """Stands in for the commit after each migration: it runs the pending checks, and defers all later ones.

    Otherwise PostgreSQL alters no table that has checks pending, and checks a newly added foreign key at each row.
    """
    if action == "apply_success" and connection.vendor == "postgresql":
        connection.check_constraints()


def _upgrade() -> None:
    executor = MigrationExecutor(connection, _settle)
    executor.migrate(executor.loader.graph.leaf_nodes())
    # With nothing left to apply, this fills the `AUTOMATIC` tables.
    call_command("migrate", verbosity=0, skip_checks=True)


def _set_up(migrations: list[database.Migration]) -> dict[str, database.Stored]:
    executor = MigrationExecutor(connection, _settle)
    loader = executor.loader
    database.require_known(loader, migrations)
    applied = set(loader.applied_migrations)
    present = database.models_at(loader, applied)
    database.keep_writers_out(present.values())
    for name, model in present.items():
        if name not in AUTOMATIC and model._base_manager.exists():
            message = Message("Restore only into an empty database. This one has rows in {table}.", table=name)
            raise refusal(message)
    if not applied <= set(migrations):
        raise refusal(Message("This database was set up by a later release than the backup's. Use a new one."))
    targets, wanted = loader.graph.leaf_nodes(), set(migrations)
    plan = [(step, back) for step, back in executor.migration_plan(targets) if (step.app_label, step.name) in wanted]
    executor.migrate(targets, plan)
    stored = database.models_at(loader, migrations)
    for model in stored.values():
        if model._base_manager.exists():
            database.empty(model)
    return stored


def _load_all(file: IO[bytes], stored: dict[str, database.Stored]) -> int:
    count = 0
    for table, rows in archive.tables(file):
        if table.name not in stored:
            raise _other_tables(table.name)
        _load(stored.pop(table.name), table, rows)
        count += table.rows
    if stored:
        raise _other_tables(min(stored))
    return count


def _load(model: database.Stored, table: archive.Table, rows: Iterator[archive.Row]) -> None:
    by_column = {field.column: field for field in database.fields_of(model)}
    if set(by_column) != set(table.columns):
        raise _other_tables(table.name)
    fields = [by_column[column] for column in table.columns]
    names, places = ", ".join(map(connection.ops.quote_name, table.columns)), ", ".join(["%s"] * len(fields))
    # Plain SQL, since saving a model would set its automatic dates anew.
    statement = f"INSERT INTO {database.quoted(model)} ({names}) VALUES ({places})"
    with connection.cursor() as cursor:
        while batch := list(islice(rows, BATCH)):
            try:
                cursor.executemany(statement, [list(map(_prepared, fields, row)) for row in batch])
            except (DatabaseError, ValidationError, ValueError, TypeError, OverflowError) as error:
                raise _refused(table.name, error) from None
    if table.last_id:
        database.set_last_id(model, table.last_id)


def _prepared(field: "Field[Any, Any]", value: Any) -> Any:
    if value is None or isinstance(field, JSONField):
        return value
    return field.get_db_prep_save(field.to_python(value), connection)


def _refused(table: str, error: Exception) -> InputError:
    cause = str(error).partition("\n")[0][:300]
    return refusal(Message("The database refuses this backup, so nothing was restored: {cause}", cause=cause), table)


def _other_tables(name: str) -> InputError:
    return refusal(Message("This table is not as the backup's release defines it. Nothing was restored."), name)
