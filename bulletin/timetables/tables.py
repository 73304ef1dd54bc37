"""What the ORM has no quick way to do: adding many rows, and reading many tables as of one moment."""

import datetime
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import Any, TypeVar

from django.db import connection, models, transaction
from django.db.backends.sqlite3.base import DatabaseWrapper as SQLite
from django.db.transaction import get_connection

Item = TypeVar("Item")


def batches(items: Iterable[Item], size: int) -> Iterator[list[Item]]:
    rest = iter(items)
    while batch := list(islice(rest, size)):
        yield batch


def insert_rows(model: type[models.Model], columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Many times quicker than `bulk_create`. Give dates and times as `as_text` writes them."""
    target = f"{model._meta.db_table} ({', '.join(map(connection.ops.quote_name, columns))})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(columns))})", list(rows))


def refresh_statistics(model: type[models.Model]) -> None:
    """PostgreSQL takes a run that it hasn't sampled for a few rows, and then reads all of it for each look-up."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"ANALYZE {model._meta.db_table}")


def as_text(value: datetime.date | datetime.time | None) -> str | None:
    if isinstance(value, datetime.datetime):
        return str(connection.ops.adapt_datetimefield_value(value))
    return None if value is None else value.isoformat()


@contextmanager
def one_moment() -> Iterator[None]:
    """Every query inside sees the database as the first one did, and no writer is kept waiting."""
    database = get_connection()
    if database.in_atomic_block:
        yield
    elif isinstance(database, SQLite):
        # `atomic` would take the write lock.
        with database.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")
    else:
        with transaction.atomic(), database.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
