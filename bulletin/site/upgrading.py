"""Whether the database is this release's, and one process at a time to make it so."""

import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from django.apps import apps
from django.db import DEFAULT_DB_ALIAS, connection, connections

from vehicles.i18n import Message
from vehicles.reading.faults import refusal

Migration = tuple[str, str]

# PostgreSQL names an advisory lock by a number, within one database.
LOCK_NUMBER = int.from_bytes(b"bulletin")
SECONDS_BETWEEN_TRIES = 0.1


def awaits_upgrade() -> bool:
    """Refuses a later release's database. Names alone settle the usual case, since loading the migrations is slow."""
    applied = _applied()
    if applied == _shipped():
        return False
    from django.db.migrations.executor import MigrationExecutor

    executor = MigrationExecutor(connection)
    known = executor.loader.disk_migrations
    squashed = {tuple(old) for migration in known.values() for old in migration.replaces}
    if unknown := sorted(applied - known.keys() - squashed):
        message = Message(
            "This database comes from a later release, with the migration {name}. "
            "Install that release, or restore an earlier backup into a new database.",
            name=".".join(unknown[0]),
        )
        raise refusal(message)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def _applied() -> set[Migration]:
    with connection.cursor() as cursor:
        if "django_migrations" not in connection.introspection.table_names(cursor):
            return set()
        cursor.execute("SELECT app, name FROM django_migrations")
        return set(cursor.fetchall())


def _shipped() -> set[Migration]:
    return {
        (app.label, path.stem)
        for app in apps.get_app_configs()
        for path in Path(app.path, "migrations").glob("[!_]*.py")
    }


def sqlite_file() -> Path | None:
    """None on PostgreSQL, and for a database in memory."""
    name = str(connection.settings_dict["NAME"])
    is_file = connection.vendor == "sqlite" and not name.startswith((":memory:", "file:"))
    return Path(name).resolve() if is_file else None


@contextmanager
def upgrade_lock() -> Iterator[None]:
    """Waits for its turn. A process that dies lets go of it."""
    with _file_lock() if connection.vendor == "sqlite" else _advisory_lock():
        yield


@contextmanager
def _file_lock() -> Iterator[None]:
    from filelock import FileLock

    if (path := sqlite_file()) is None:
        yield
        return
    with FileLock(f"{path}.lock", mode=0o600):
        yield


@contextmanager
def _advisory_lock() -> Iterator[None]:
    """Held by a transaction on a second connection: behind a pooler, a session's lock would stay with a stranger."""
    with closing(connections.create_connection(DEFAULT_DB_ALIAS)) as holder, holder.cursor() as cursor:
        # Those who wait keep no transaction open, or they could use up the pool that the holder needs.
        while True:
            cursor.execute("BEGIN")
            cursor.execute("SELECT pg_try_advisory_xact_lock(%s)", [LOCK_NUMBER])
            if cursor.fetchone() == (True,):
                break
            cursor.execute("ROLLBACK")
            time.sleep(SECONDS_BETWEEN_TRIES)
        cursor.execute("SET LOCAL idle_in_transaction_session_timeout = 0")
        # Closing the connection lets go of it.
        yield
