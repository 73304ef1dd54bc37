import sqlite3
import stat
from contextlib import closing

import pytest
from django.db import OperationalError, connection
from django.db.backends.signals import connection_created
from django.db.migrations import executor
from django.db.migrations.recorder import MigrationRecorder

from bulletin.site import serving
from bulletin.site.upgrading import awaits_upgrade
from tests.support.processes import SAMPLES
from tests.support.services import free_port
from vehicles.reading.faults import InputError

LATER = "This database comes from a later release, with the migration issued.0099_later."


def test_an_up_to_date_database_is_known_without_loading_the_migrations(db, monkeypatch):
    monkeypatch.delattr(executor, "MigrationExecutor")
    assert not awaits_upgrade()


def test_a_missing_migration_is_noticed(db):
    MigrationRecorder(connection).migration_qs.filter(app="sessions").delete()
    assert awaits_upgrade()


@pytest.mark.parametrize("app", ["issued", "a_later_app"])
def test_an_unknown_migration_is_refused(db, app):
    MigrationRecorder(connection).record_applied(app, "0099_later")
    with pytest.raises(InputError, match=f"later release, with the migration {app}.0099_later"):
        awaits_upgrade()


def test_a_later_database_that_was_down_at_the_start_is_refused_each_time_it_answers(transactional_db):
    recorder = MigrationRecorder(connection)
    recorder.record_applied("issued", "0099_later")
    connection.close()
    serving.refuse_later_database_on_connection()
    try:
        for _ in range(2):
            with pytest.raises(OperationalError, match=LATER):
                connection.ensure_connection()
    finally:
        connection_created.disconnect(serving._look_at_database)
        recorder.record_unapplied("issued", "0099_later")


@pytest.mark.slow
@pytest.mark.parametrize("installation", ["site", "postgres_site"])
def test_commands_that_start_together_on_a_new_database_take_turns(request, installation):
    site = request.getfixturevalue(installation)
    commands = [["migrate"], ["migrate", "--no-input"], ["user", "create", "ann"], ["token", "list"]]
    for process in [site.start("bulletin", *command) for command in commands]:
        assert process.wait() == 0, process.log.read_text()


@pytest.mark.slow
def test_nothing_starts_on_a_later_releases_database_and_its_files_are_private(site):
    def modes():
        return {path.name: stat.S_IMODE(path.stat().st_mode) for path in site.folder.glob("bulletin.sqlite3*")}

    assert site.run("migrate").returncode == 0
    assert set(modes().values()) == {0o600}

    path = site.folder / "bulletin.sqlite3"
    path.chmod(0o644)
    # While this is open, the -wal and -shm files stay.
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.execute("INSERT INTO django_migrations (app, name, applied) VALUES ('issued', '0099_later', 0)")
        assert modes()["bulletin.sqlite3-wal"] == 0o644
        for command in (["check", SAMPLES / "40030.json"], ["migrate"], ["worker"]):
            done = site.run(*command)
            assert (done.returncode, done.stderr[: len(LATER)]) == (2, LATER)
        assert set(modes().values()) == {0o600}

    site.environment["REDIS_URL"] = f"redis://127.0.0.1:{free_port()}/0"
    for command in (
        ["gunicorn", "bulletin.wsgi", "--bind", f"127.0.0.1:{free_port()}"],
        ["celery", "--app", "bulletin.celery", "worker"],
        ["celery", "--app", "bulletin.celery", "beat"],
    ):
        process = site.start(*command)
        assert process.wait(timeout=90) != 0
        assert LATER in process.log.read_text()
