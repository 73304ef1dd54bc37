"""Lifting the seal of a table, as only the database's owner can: to empty it between tests, or to damage it."""

from contextlib import contextmanager

import pytest
from django.db import connection, transaction
from django.db.backends.base.operations import BaseDatabaseOperations

from vehicles.sealing import sealed_models, sealing_sql, unsealing_sql


def _run(statements_of, models):
    with connection.cursor() as cursor:
        for model in models:
            for statement in statements_of(model, connection.vendor):
                cursor.execute(statement)


def unseal(*models):
    _run(unsealing_sql, models)


@contextmanager
def unsealed(*models):
    with transaction.atomic():
        unseal(*models)
        yield
        _run(sealing_sql, models)


@pytest.fixture(scope="session", autouse=True)
def _flush_sealed_tables_too():
    flush = BaseDatabaseOperations.execute_sql_flush

    def flush_unsealed(operations, statements):
        with unsealed(*sealed_models()):
            flush(operations, statements)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(BaseDatabaseOperations, "execute_sql_flush", flush_unsealed)
        yield
