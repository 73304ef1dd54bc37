"""Take a backup, while the site runs."""

from collections.abc import Iterator
from typing import IO

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.models import F, JSONField, TextField
from django.db.models.functions import Cast
from django.utils import timezone

from bulletin import __version__
from bulletin.backups import archive, database
from vehicles.i18n import Message
from vehicles.reading.faults import refusal

BATCH = 200


def save(file: IO[bytes]) -> int:
    """Every table as it is, even in a database that awaits an upgrade. Gives the number of rows."""
    with database.snapshot():
        loader = MigrationLoader(connection)
        applied = sorted(loader.applied_migrations)
        database.require_known(loader, applied)
        if not applied:
            raise refusal(Message("The database is empty: there is nothing to back up."))
        heading = archive.Heading(version=__version__, taken_at=timezone.now(), migrations=applied)
        return archive.write(file, heading, map(_table, database.models_at(loader, applied).values()))


def _table(model: database.Stored) -> tuple[archive.Table, Iterator[archive.Row]]:
    fields, rows = database.fields_of(model), model._base_manager.order_by("pk")
    table = archive.Table(
        name=model._meta.db_table,
        columns=[str(field.column) for field in fields],
        rows=rows.count(),
        last_id=database.last_id(model),
    )
    # JSON is copied as its text: parsing it would round its numbers, and take its null for SQL's.
    columns = [Cast(field.name, TextField()) if isinstance(field, JSONField) else F(field.attname) for field in fields]
    return table, map(list, rows.values_list(*columns).iterator(BATCH))
