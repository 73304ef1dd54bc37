"""Backup, withdraw, restore: nothing is revived, and no number, id or cursor serves twice."""

import datetime
import gzip
import io
import json
from pathlib import Path

import pytest
import time_machine
from django.core.management import call_command
from django.db import IntegrityError, transaction
from django.test import Client
from django.utils import timezone

from bulletin.accounts.changes import revoke_token
from bulletin.accounts.models import Token, User, Yard
from bulletin.backups import archive, losses
from bulletin.backups.restoring import restore, restore_site
from bulletin.backups.saving import save
from bulletin.issued import numbering, verifying
from bulletin.issued.models import Bulletin, Event, Printout, Restore
from bulletin.trains.models import BrakeTest, Train
from tests.support.bulletins import amend
from tests.support.people import IN_ENGLISH, signed_in
from tests.support.processes import Site
from tests.support.rest import send
from tests.support.sealed import unseal
from tests.support.trains import train_data
from vehicles.reading.faults import InputError
from vehicles.sealing import sealed_models

pytestmark = pytest.mark.django_db(transaction=True)

RELEASED = Path(__file__).parents[1] / "compatibility" / "databases" / "1.0.0.sqlite3.gz"
TEST = {"kind": "complet", "applied_by": "Driver", "watched_by": "Tail agent"}
CONFIRMED = {"settings_confirmed": True}


class Office:
    """The operations system and the administrator, on a clock that moves two seconds before each act."""

    def __init__(self, api, clock):
        self.api, self.clock, self.trains = api, clock, 0

    def ask(self, method, path, body=None, **headers):
        self.clock.shift(2)
        return send(self.api, method, path, body, **headers)

    def post(self, path, body=None, **headers):
        answer = self.ask("POST", path, body, **headers)
        assert answer.status_code in (200, 201), answer.content
        return answer.json()

    def form(self, yard="VIL"):
        self.trains += 1
        return self.post("trains/", train_data(number=f"T{self.trains}", yard=yard))["id"]

    def issue(self, train=None):
        train = train or self.form()
        self.post(f"trains/{train}/legs/1/brake-tests/", TEST)
        return self.post(f"trains/{train}/bulletins/", CONFIRMED)

    def read(self, bulletin):
        return self.ask("GET", f"bulletins/{bulletin['id']}/").json()

    def feed(self, cursor=0, limit=100):
        return self.ask("GET", f"bulletins/feed/?cursor={cursor}&limit={limit}")

    def back_up(self):
        self.clock.shift(2)
        save(file := io.BytesIO())
        return file

    def lose_everything(self):
        self.clock.shift(2)
        call_command("flush", interactive=False)

    def restore(self, file, **options):
        self.lose_everything()
        return restore_site(file, **options)


@pytest.fixture
def office(api, railway):
    with time_machine.travel(timezone.now(), tick=False) as clock:
        yield Office(api, clock)


def faults():
    return [str(fault) for fault in verifying.faults()]


def scanned(bulletin):
    return Client(headers=IN_ENGLISH).get(f"/b/{bulletin['state_url'].rpartition('/')[2]}")


def test_backup_withdraw_restore(office, agent):
    first = office.issue()
    backup = office.back_up()
    office.post(f"bulletins/{first['id']}/withdrawal/", {"reason": "A wagon was added"})
    lost, cursor = office.issue(first["train"]), office.feed().json()["cursor"]
    revoke_token(None, Token.objects.get())

    restored = office.restore(backup)

    assert [token.name for token in restored.tokens_to_review] == ["operations"]
    shown = office.read(first)
    assert (shown["state"], "restored" in shown["outdated"]["reason"]) == ("outdated", True)
    for language, words in (("en", "The site was restored"), ("fr", "Le site a été restauré")):
        assert words in signed_in(agent, language).get(f"/bulletins/{first['id']}/").text
    other = office.issue()
    assert other["number"] > lost["number"]
    assert office.feed(cursor).status_code == 409
    assert office.ask("GET", f"bulletins/{lost['id']}/").status_code == 404
    assert (scanned(lost).status_code, "Unknown bulletin" in scanned(lost).text) == (404, True)
    assert scanned(first).context["state"] == "outdated"
    assert faults() == []


def test_no_undo_and_no_new_test_revives_a_bulletin_and_a_new_one_supersedes_it(office):
    valid, outdated = office.issue(), office.issue()
    amend(Train.objects.get(pk=outdated["train"]), speed_kmh=80)
    office.restore(office.back_up())
    office.post(f"trains/{outdated['train']}/undo/")
    for old in (valid, outdated):
        assert office.ask("POST", f"trains/{old['train']}/bulletins/", CONFIRMED).status_code == 409
        office.post(f"trains/{old['train']}/legs/1/brake-tests/", TEST)
        assert office.read(old)["state"] == "outdated"
        new = office.post(f"trains/{old['train']}/bulletins/", CONFIRMED)
        assert (new["state"], new["supersedes"], office.read(old)["state"]) == ("valid", old["id"], "superseded")
    assert faults() == []


@pytest.mark.slow
def test_nothing_is_given_out_twice_whichever_backup_is_restored_in_whatever_order(office):
    given, cursors = [], []

    def work():
        Yard.objects.get_or_create(code="MAN", name="Mantes")
        given.extend(office.issue(office.form(yard)) for yard in ("VIL", "MAN"))
        assert {office.feed(cursor).status_code for cursor in cursors} <= {409}
        cursors.append(office.feed().json()["cursor"])
        assert faults() == []

    given.append(office.issue())
    before_mantes = office.back_up()
    work()
    office.restore(before_mantes)
    work()
    after_a_restore = office.back_up()
    for backup in (before_mantes, after_a_restore, after_a_restore):
        office.restore(backup)
        work()
    office.restore(office.back_up())
    office.restore(office.back_up())
    work()
    for name in ("reference", "id", "train"):
        assert len({bulletin[name] for bulletin in given}) == len(given) == 13


def test_a_yard_never_gets_ahead_of_the_clock_that_the_next_restore_goes_by(office, monkeypatch):
    monkeypatch.setattr(numbering.time, "sleep", office.clock.shift)
    backup = office.back_up()
    office.restore(backup)
    last = None
    for _ in range(50):
        last = numbering.next_number(Yard.objects.get(), last)
    assert office.restore(backup).record.first_number > last


def test_a_clock_that_is_behind_the_backup_is_refused(office):
    backup = office.back_up()
    office.clock.shift(-datetime.timedelta(hours=1))
    with pytest.raises(InputError, match="clock is behind"):
        office.restore(backup)
    assert not Yard.objects.exists()


def test_a_reader_starts_again_from_0_and_is_told_what_is_outdated(office):
    first, second = office.issue(), office.issue()
    early = office.feed(limit=1).json()["cursor"]
    office.restore(office.back_up())
    assert "Start again from 0" in office.feed(early).json()["detail"]
    events, page = [], {"cursor": 0, "has_more": True}
    while page["has_more"]:
        page = office.feed(page["cursor"], limit=1).json()
        events += page["events"]
    told = [(bulletin["id"], kind) for kind in ("issued", "outdated") for bulletin in (first, second)]
    assert [(event["bulletin"], event["kind"]) for event in events] == told
    assert [event["position"] - events[0]["position"] for event in events] == [0, 1, 2, 3]
    office.issue()
    assert [event["kind"] for event in office.feed(page["cursor"]).json()["events"]] == ["issued"]
    assert office.feed(page["cursor"] + 2).status_code == 409


def test_a_retry_neither_replays_valid_nor_records_its_test_again(office):
    train = office.form()
    calls = {f"trains/{train}/legs/1/brake-tests/": TEST, f"trains/{train}/bulletins/": CONFIRMED}
    for path, body in calls.items():
        office.post(path, body, Idempotency_Key=path)
    office.restore(office.back_up())
    test, issue = (office.ask("POST", path, body, Idempotency_Key=path) for path, body in calls.items())
    assert (test.status_code, "backup was restored" in test.json()["detail"]) == (409, True)
    assert (issue["Idempotent-Replayed"], issue.json()["state"]) == ("true", "outdated")
    assert (BrakeTest.objects.count(), Bulletin.objects.count()) == (1, 1)


def test_the_etag_of_a_lost_change_fits_no_later_one(office):
    train = office.form()
    backup = office.back_up()
    amend(Train.objects.get(), speed_kmh=80)
    lost = office.ask("GET", f"trains/{train}/")["ETag"]
    office.restore(backup)
    for speed_kmh in (60, 70):
        assert office.ask("POST", f"trains/{train}/legs/1/brake-tests/", TEST, If_Match=lost).status_code == 412
        amend(Train.objects.get(), speed_kmh=speed_kmh)


def test_verify_accepts_the_gap_of_a_restore_and_no_other(office):
    issued = [office.issue(), office.issue()]
    office.restore(office.back_up())
    issued += [office.issue(), office.issue()]
    assert faults() == []
    with pytest.raises(IntegrityError, match="are sealed"):
        Restore.objects.update(first_number=3)

    def faults_without(*querysets):
        with transaction.atomic():
            unseal(*sealed_models())
            for rows in querysets:
                rows._raw_delete(rows.db)
            found = "\n".join(faults())
            transaction.set_rollback(True)
        return found

    for gone in issued[:3]:
        rows = [model.objects.filter(bulletin=gone["id"]) for model in (Event, Printout)]
        assert f"number {gone['number']} is missing" in faults_without(*rows, Bulletin.objects.filter(pk=gone["id"]))
    assert "number 3 is missing" in faults_without(Restore.objects.all())


def test_a_planned_move_leaves_everything_as_it_was(office):
    def rows_of(file):
        return [(table, list(rows)) for table, rows in archive.tables(file)]

    office.restore(office.back_up())
    bulletin, cursor = office.issue(), office.feed().json()["cursor"]
    backup = office.back_up()
    restored = office.restore(backup, nothing_lost=True)
    assert (restored.record, restored.tokens_to_review) == (None, [])
    assert rows_of(office.back_up()) == rows_of(backup)
    assert (office.read(bulletin)["state"], office.feed(cursor).json()["events"]) == ("valid", [])
    assert office.issue()["number"] == bulletin["number"] + 1


def test_a_restore_that_breaks_off_leaves_nothing_and_can_be_run_again(office, monkeypatch):
    def crash(reason):
        raise KeyboardInterrupt

    bulletin = office.issue()
    backup = office.back_up()
    with monkeypatch.context() as patch:
        patch.setattr(losses, "void_all", crash)
        with pytest.raises(KeyboardInterrupt):
            office.restore(backup)
    assert (Bulletin.objects.count(), User.objects.count()) == (0, 0)
    restore(backup)
    assert office.read(bulletin)["state"] == "outdated"


# As of its last bulletin, which was valid then.
STATES = """
import json, time_machine
from bulletin.issued.differences import why_outdated
from bulletin.issued.models import Bulletin
from bulletin.issued.states import listed, with_states
with time_machine.travel(Bulletin.objects.first().issued_at):
    states = [each.state for each in with_states(listed())]
    print(json.dumps([states, "restored" in str(why_outdated(Bulletin.objects.first())[0])]))
"""


@pytest.mark.parametrize("installation", ["site", "postgres_site"])
@pytest.mark.slow
def test_the_command_restores_a_backup_of_the_release(request, installation, tmp_path):
    old, new, file = Site(tmp_path / "old"), request.getfixturevalue(installation), tmp_path / "file"
    (old.folder / "bulletin.sqlite3").write_bytes(gzip.decompress(RELEASED.read_bytes()))
    assert old.run("backup", file).returncode == 0
    assert b"issued_restore" not in gzip.decompress(file.read_bytes())
    restored = new.run("restore", file)
    assert (restored.returncode, restored.stdout, "No token works" in restored.stderr) == (0, "", True)
    assert json.loads(old.python(STATES)) == [["valid", "withdrawn", "superseded", "outdated"], False]
    assert json.loads(new.python(STATES)) == [["outdated", "withdrawn", "superseded", "outdated"], True]
    assert new.run("verify").stdout == "Bulletins checked: 4. No fault found.\n"


@pytest.mark.parametrize(
    ("language", "words"),
    [
        ("en", ["defects", "limits", "rule books", "rights", "Review these tokens"]),
        ("fr", ["avaries", "limitations", "règlements", "droits", "Passez ces jetons en revue"]),
    ],
)
@pytest.mark.slow
def test_the_command_lists_the_tokens_and_says_what_else_is_lost(api, site, tmp_path, language, words):
    with (tmp_path / "file").open("wb") as file:
        save(file)
    restored = site.run("restore", file.name, "--lang", language)
    assert (restored.returncode, restored.stdout.split("\t")[1]) == (0, "operations")
    assert [word for word in words if word not in restored.stderr] == []
