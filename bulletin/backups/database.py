"""What a backup needs of the database, and that SQLite and PostgreSQL each do their own way."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

from django.db import connection, models
from django.db.migrations.loader import MigrationLoader

from vehicles.i18n import Message
from vehicles.reading.faults import refusal

Migration = tuple[str, str]
Stored = type[models.Model]

# Left out: whoever read the file could otherwise act as anyone who was signed in.
SESSIONS = "django_session"


@contextmanager
def snapshot() -> Iterator[None]:
    """Every query inside sees one moment, and no writer waits. `atomic` would take SQLite's write lock."""
    is_sqlite = connection.vendor == "sqlite"
    _run("BEGIN DEFERRED" if is_sqlite else "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")
    try:
        yield
    finally:
        _run("ROLLBACK")


def require_known(loader: MigrationLoader, migrations: Collection[Migration]) -> None:
    squashed = {tuple(old) for migration in loader.disk_migrations.values() for old in migration.replaces}
    if unknown := sorted(set(migrations) - squashed - loader.disk_migrations.keys()):
        message = Message("This comes from a later release, with the migration {name}.", name=".".join(unknown[0]))
        raise refusal(message)


def models_at(loader: MigrationLoader, migrations: Collection[Migration]) -> dict[str, Stored]:
    """By table, as these migrations leave them: a backup holds its own release's tables, whichever reads it."""
    known = [migration for migration in migrations if migration in loader.graph.nodes]
    found = loader.project_state(known).apps.get_models(include_auto_created=True)
    stored = {model._meta.db_table: model for model in found if model._meta.managed and not model._meta.proxy}
    return {table: model for table, model in sorted(stored.items()) if table != SESSIONS}


def fields_of(model: Stored) -> "list[models.Field[Any, Any]]":
    return [field for field in model._meta.local_fields if field.concrete and not field.generated]


def last_id(model: Stored) -> int | None:
    if (key := model._meta.auto_field) is None:
        return None
    if connection.vendor == "sqlite":
        row = _run("SELECT seq FROM sqlite_sequence WHERE name = %s", model._meta.db_table)
    else:
        row = _run("SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))", quoted(model), key.column)
    return int(row[0]) if row and row[0] else None


def set_last_id(model: Stored, last: int) -> None:
    if connection.vendor == "sqlite":
        _run("DELETE FROM sqlite_sequence WHERE name = %s", model._meta.db_table)
        _run("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", model._meta.db_table, last)
    else:
        _run("SELECT setval(pg_get_serial_sequence(%s, %s), %s)", quoted(model), model._meta.pk.column, last)


def keep_writers_out(stored: Collection[Stored]) -> None:
    """Until the transaction ends. SQLite's already does."""
    if stored and connection.vendor == "postgresql":
        _run(f"LOCK TABLE {', '.join(map(quoted, stored))} IN EXCLUSIVE MODE")


def refresh_statistics() -> None:
    """Without them, PostgreSQL reads whole tables where an index would do."""
    if connection.vendor == "postgresql":
        _run("ANALYZE")


def empty(model: Stored) -> None:
    _run(f"DELETE FROM {quoted(model)}")


def quoted(model: Stored) -> str:
    return connection.ops.quote_name(model._meta.db_table)


def _run(statement: str, *values: str | int | None) -> tuple[Any, ...] | None:
    with connection.cursor() as cursor:
        cursor.execute(statement, values)
        row: tuple[Any, ...] | None = cursor.fetchone() if cursor.description else None
    return row
