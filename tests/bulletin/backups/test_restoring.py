import io
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from django.apps import apps
from django.core.management import call_command
from django.db import connection

from bulletin.accounts.models import User, Yard
from bulletin.backups import archive, database
from bulletin.backups.restoring import restore
from bulletin.backups.saving import save
from tests.support.people import signed_in
from vehicles.reading.faults import InputError

pytestmark = pytest.mark.django_db(transaction=True)


def saved():
    file = io.BytesIO()
    save(file)
    return file


def contents(file):
    return {table.name: (table, list(rows)) for table, rows in archive.tables(file)}


def test_every_table_of_every_app_is_saved_but_the_sessions(agent):
    signed_in(agent)
    tables = {model._meta.db_table for model in apps.get_models(include_auto_created=True)}
    assert tables - contents(saved()).keys() == {"django_session"}


def test_a_backup_sees_one_moment_and_keeps_no_writer_waiting(yard, monkeypatch):
    last_id = database.last_id

    def write():
        with closing(connection):
            Yard.objects.get_or_create(code="MAN", name="Mantes")

    def write_before_each_table(model):
        with ThreadPoolExecutor(1) as pool:
            pool.submit(write).result(timeout=20)
        return last_id(model)

    monkeypatch.setattr(database, "last_id", write_before_each_table)
    assert len(contents(saved())["accounts_yard"][1]) == 1
    assert Yard.objects.count() == 2


def test_only_an_empty_database_is_restored_into(agent):
    file = saved()
    with pytest.raises(InputError, match="This one has rows in accounts_user"):
        restore(file)
    call_command("flush", interactive=False)
    restore(file)
    assert User.objects.get(pk=agent.pk).yards.get().code == "VIL"


def test_a_backup_that_does_not_fit_leaves_nothing_behind(agent):
    file = saved()
    heading, tables = archive.check(file), contents(file)
    yards, [yard] = tables["accounts_yard"]
    call_command("flush", interactive=False)
    spoilt = [
        ("refuses this backup", heading, tables | {yards.name: (yards, [[yard[0], "", ""]])}),
        ("refuses this backup", heading, tables | {yards.name: (yards, [[yard[0] + 1, *yard[1:]]])}),
        ("refuses this backup", heading, tables | {yards.name: (yards, [["one", *yard[1:]]])}),
        ("accounts_yard: This table is not as", heading, {k: v for k, v in tables.items() if k != yards.name}),
        ("later release", heading.model_copy(update={"migrations": [("issued", "0099_later")]}), tables),
        ("Use a new one", heading.model_copy(update={"migrations": heading.migrations[:1]}), tables),
    ]
    for cause, its_heading, its_tables in spoilt:
        file = io.BytesIO()
        archive.write(file, its_heading, its_tables.values())
        with pytest.raises(InputError, match=cause):
            restore(file)
        assert not User.objects.exists()
