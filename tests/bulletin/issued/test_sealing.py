import pytest
from django.db import IntegrityError, connection, transaction

from bulletin.issued.issuing import withdraw
from bulletin.issued.models import Bulletin, Event, KeptBook, Printout, Withdrawal
from vehicles.sealing import broken_seals, sealed_models

SEALED = [KeptBook, Bulletin, Printout, Withdrawal, Event]


def assert_refused(statement):
    with pytest.raises(IntegrityError, match="are sealed"), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement)


def test_the_migrations_leave_every_sealed_table_with_its_triggers(db):
    assert set(SEALED) <= set(sealed_models())
    assert broken_seals(connection) == []


def test_the_database_itself_refuses_to_change_or_delete(bulletin):
    withdraw(None, bulletin.pk, "Wrong train")
    connection.check_constraints()
    for model in SEALED:
        table, key = model._meta.db_table, model._meta.pk.column
        assert_refused(f"UPDATE {table} SET {key} = {key}")
        assert_refused(f"DELETE FROM {table}")
        if connection.vendor == "sqlite":
            assert_refused(f"INSERT OR REPLACE INTO {table} SELECT * FROM {table}")
        else:
            assert_refused(f"TRUNCATE {table} CASCADE")


def test_a_new_row_cannot_push_out_one_with_the_same_unique_key(bulletin):
    row = f"INTO issued_printout (bulletin_id, language, pdf) VALUES ({bulletin.pk}, 'fr', 'forged')"
    if connection.vendor == "sqlite":
        assert_refused(f"INSERT OR REPLACE {row}")
    else:
        assert_refused(f"INSERT {row} ON CONFLICT (bulletin_id, language) DO UPDATE SET pdf = 'forged'")
