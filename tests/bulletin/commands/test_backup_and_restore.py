"""The commands as real processes, from SQLite to PostgreSQL and back."""

import gzip
import sqlite3
import stat
from contextlib import closing

import pytest

from tests.support.processes import Site

FILL = """
from bulletin.accounts.models import Yard
from bulletin.issued.issuing import withdraw
from bulletin.trains.changes import delete_train
from tests.support import bulletins, people, railway, trains
agent = people.make_user("agent", Yard.objects.create(code="VIL", name="Łódź"))
railway.store_vehicles(); railway.store_lines()
train = trains.make_train(vehicles=trains.consist(w1={"markings": railway.WAGON, "exceptional": "é\\u2028"}))
bulletins.issue_tested(train, agent)
bulletins.issue_tested(bulletins.amend(train, speed_kmh=80))
withdraw(agent, bulletins.issue_tested(trains.make_train(number="2")).pk, "Cancelled")
delete_train(None, trains.make_train(number="3").pk, None)
"""
DESCRIBE = """
from django.apps import apps
from bulletin.issued.states import listed, with_states
from vehicles.reading.exact_json import dumps
print([each.state for each in with_states(listed())])
for model in apps.get_models(include_auto_created=True):
    for row in model._base_manager.order_by("pk").values_list():
        print(model.__name__, [dumps(value, sort_keys=True) if type(value) in (dict, list) else value for value in row])
"""
GO_ON = """
from tests.support import bulletins, trains
bulletin = bulletins.issue_tested(trains.make_train(number="4"))
print(bulletin.train_id, bulletin)
"""


@pytest.mark.slow
def test_a_site_moves_to_postgresql_and_back_with_every_row_and_goes_on(site, postgres_site, tmp_path):
    before = site.python(FILL + DESCRIBE)
    assert before.startswith("['withdrawn', 'valid', 'superseded']")
    first, second = tmp_path / "first.backup", tmp_path / "second.backup"
    assert site.run("backup", first).returncode == 0
    assert stat.S_IMODE(first.stat().st_mode) == 0o600

    restored = postgres_site.run("restore", "--nothing-lost", first)
    assert restored.returncode == 0, restored.stderr
    assert postgres_site.run("backup", second).returncode == 0
    # The deleted train's id is not given out again.
    assert postgres_site.python(DESCRIBE + GO_ON) == f"{before}4 VIL-000004\n"
    assert postgres_site.run("verify").stdout == "Bulletins checked: 4. No fault found.\n"

    back = Site(tmp_path / "back")
    assert back.run("restore", "--nothing-lost", second).returncode == 0
    damage = """
from bulletin.issued.models import Printout
from tests.support.sealed import unsealed
with unsealed(Printout):
    Printout.objects.filter(bulletin__number=2, language="fr").update(pdf=b"%PDF")
"""
    assert back.python(DESCRIBE + GO_ON + damage) == f"{before}4 VIL-000004\n"
    verified = back.run("verify")
    assert (verified.returncode, verified.stdout) == (1, "VIL-000002: Its PDF (fr) is missing or altered.\n")

    kept = first.read_bytes()
    refused = site.run("backup", first)
    assert (refused.returncode, "overwrites nothing" in refused.stderr, first.read_bytes()) == (2, True, kept)


def test_with_no_database_nothing_is_called_sound_or_saved(site, tmp_path):
    for command in (["verify"], ["backup", tmp_path / "file"]):
        answer = site.run(*command)
        assert (answer.returncode, "There is no database here" in answer.stderr) == (2, True)


@pytest.mark.slow
def test_a_backup_of_an_earlier_release_is_restored_and_then_upgraded(site, tmp_path):
    site.python(
        "from django.core.management import call_command; from bulletin.accounts.models import Yard\n"
        "Yard.objects.create(code='VIL', name='Villeneuve'); call_command('migrate', 'issued', 'zero')"
    )
    file, later = tmp_path / "old.backup", Site(tmp_path / "later")
    assert site.run("backup", file).returncode == 0
    assert b"issued_bulletin" not in gzip.decompress(file.read_bytes())
    assert later.run("restore", file).returncode == 0
    with closing(sqlite3.connect(later.folder / "bulletin.sqlite3")) as database:
        query = "SELECT code, (SELECT count(*) FROM issued_bulletin) FROM accounts_yard"
        assert database.execute(query).fetchall() == [("VIL", 0)]
