"""The databases of past releases are in `databases/`: `make_database.py` writes them."""

import gzip
import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

RELEASED = sorted(Path(__file__).with_name("databases").glob("*.sqlite3.gz"))
# Django adds to these at an upgrade.
GROWING = {"django_migrations", "django_content_type", "auth_permission", "sqlite_sequence"}


@pytest.fixture(params=RELEASED, ids=lambda path: path.name)
def stored(request, site):
    """Puts a release's database in the site's folder, and gives the number of rows in each of its tables."""
    path = site.folder / "bulletin.sqlite3"
    path.write_bytes(gzip.decompress(request.param.read_bytes()))
    with closing(sqlite3.connect(path)) as database:
        tables = {name for (name,) in database.execute("SELECT name FROM sqlite_schema WHERE type = 'table'")}
        return {name: database.execute(f"SELECT count(*) FROM {name}").fetchone()[0] for name in tables - GROWING}


def assert_opens_whole(site, stored):
    found = json.loads(site.python("from tests.compatibility.opening import look_around; look_around()"))
    assert {table: found["counts"].get(table, 0) for table in stored} == stored
    assert {address: status for address, status in found["statuses"].items() if status != 200} == {}
    assert found["runs"] == [["finished", 0]] * stored["timetables_run"]
    count = stored["issued_bulletin"] + 1
    assert found["issued"] == f"VIL-{count:06}"
    assert site.run("verify").stdout == f"Bulletins checked: {count}. No fault found.\n"


def test_a_release_is_kept():
    assert RELEASED


def test_it_is_upgraded_opens_whole_and_goes_on(site, stored):
    assert_opens_whole(site, stored)


@pytest.mark.slow
def test_so_it_is_on_postgresql(site, postgres_site, stored, tmp_path):
    """A backup leaves the tables as they are, so the later migrations meet the rows on PostgreSQL."""
    assert site.run("backup", tmp_path / "file").returncode == 0
    assert postgres_site.run("restore", "--nothing-lost", tmp_path / "file").returncode == 0
    assert_opens_whole(postgres_site, stored)
