import json

import pytest
from django.db import connection, transaction

from bulletin.issued import verifying
from bulletin.issued.content import sha256
from bulletin.issued.issuing import issue, withdraw
from bulletin.issued.models import Bulletin, Event, KeptBook, Printout, Withdrawal
from regles.models import BookVersion
from tests.support.bulletins import amend, issue_tested
from tests.support.railway import WAGON, store_section, wagon_number
from tests.support.sealed import unseal, unsealed
from tests.support.trains import consist, make_train
from vehicles.models import Defect, Vehicle
from vehicles.sealing import sealed_models


def faults():
    return [str(fault) for fault in verifying.faults()]


@pytest.fixture
def three(bulletin):
    """1 is superseded by 2, which is withdrawn; 3 is another train's."""
    second = issue(None, amend(bulletin.train, speed_kmh=80).pk, settings_confirmed=True)
    withdraw(None, second.pk, "Cancelled")
    issue_tested(make_train(number="2"))
    connection.check_constraints()


def run(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)


def rewrite(number, edit):
    """With a hash to match."""
    content = json.loads(Bulletin.objects.get(number=number).content)
    edit(content)
    text = json.dumps(content)
    Bulletin.objects.filter(number=number).update(content=text, sha256=sha256(text))


def test_sound_bulletins_pass_whatever_has_changed_since(three):
    store_section("Amont", "Bourg", down_permille=30)
    Vehicle.objects.all().delete()
    assert faults() == []


def test_every_kind_of_train_is_worked_out_again_to_the_same_result(railway):
    Defect.objects.create(vehicle=Vehicle.objects.get(key=wagon_number(2)), kind="half-brake")
    vehicles = consist(
        8,
        w1={"weighed_load_kg": 60_000, "un_numbers": ["1203"]},
        w3={"brake_state": "isolated", "hand_brake_manned": True, "exceptional": "ATE 12"},
        w4={"markings": {**WAGON, "length_m": 14.125}, "lever": "empty"},
        w8={"leaves_after": "B-C"},
    )
    train = make_train(rulebook="sncf-1947", category="marchandises", route="steep", vehicles=vehicles)
    issue_tested(train)
    issue_tested(train, leg=2)
    assert faults() == []


@pytest.mark.parametrize(
    ("damage", "fault"),
    [
        (lambda: Bulletin.objects.filter(number=1).update(content="{}"), "VIL-000001: Its content doesn't match"),
        (lambda: Bulletin.objects.filter(number=3).update(speed_kmh=160), "its content: speed_kmh"),
        (lambda: Bulletin.objects.filter(number=2).update(supersedes=None), "its content: supersedes"),
        (lambda: Printout.objects.filter(language="en").update(pdf=b"%PDF"), "Its PDF (en) is missing or altered"),
        (lambda: Printout.objects.filter(language="fr").delete(), "Its PDF (fr) is missing or altered"),
        (lambda: KeptBook.objects.update(content="{}"), "The rule book that it kept is missing or altered"),
        (lambda: Withdrawal.objects.all().delete(), "VIL-000002: Its state is not the one that the feed recorded"),
        (lambda: Event.objects.filter(position=1).delete(), "Events are missing"),
        (lambda: rewrite(1, lambda kept: kept.update(yard_name="x")), "VIL-000002: The yard's previous bulletin"),
        (lambda: rewrite(3, lambda kept: kept.update(format=2)), "can't be read by this release"),
        (lambda: rewrite(3, lambda kept: kept["train"]["vehicles"][1].update(load_kg=0)), "at totals.mass_t"),
        (lambda: rewrite(3, lambda kept: kept["train"].update(category="none")), "can't be judged"),
    ],
)
def test_damage_is_found_and_named(three, damage, fault):
    with unsealed(*sealed_models()):
        damage()
    assert fault in "\n".join(faults())


def test_a_removed_bulletin_leaves_a_gap_or_an_orphan_in_the_feed(three):
    unseal(Bulletin)
    for number, fault in ((1, "number 1 is missing"), (3, "is of a bulletin that is missing")):
        with transaction.atomic():
            run(f"DELETE FROM issued_bulletin WHERE number = {number}")
            assert fault in "\n".join(faults())
            transaction.set_rollback(True)


def test_other_wording_is_no_fault(three):
    with unsealed(Bulletin):
        rewrite(3, lambda kept: kept["results"]["en"]["sections"][0].update(working=["Worded otherwise"]))
    assert faults() == []


def test_a_missing_trigger_is_a_fault(db):
    unseal(Printout)
    assert faults() == ["issued_printout: The database no longer refuses changes to this table: a trigger is missing."]


def test_a_published_rule_book_is_checked_too(db):
    BookVersion.objects.create(book_id="own", version=1, in_force_from="2027-01-01", sha256="0", published_by="x")
    assert faults() == ["own v1: Its content doesn't match its hash."]
