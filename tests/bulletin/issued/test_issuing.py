import datetime

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from bulletin import __version__
from bulletin.accounts.models import Yard
from bulletin.accounts.roles import Role
from bulletin.issued import issuing
from bulletin.issued.issuing import issue, withdraw
from bulletin.issued.models import Bulletin, Event, KeptBook
from bulletin.journal.recording import history
from bulletin.trains.changes import delete_train
from bulletin.trains.journeys import judge
from bulletin.trains.models import BrakeTest
from bulletin.web.conflicts import ConflictError, StaleError
from tests.support.bulletins import amend, issue_tested, state
from tests.support.people import make_user
from tests.support.railway import store_section
from tests.support.trains import consist, make_train, pass_test
from vehicles.reading.faults import InputError


def test_a_bulletin_keeps_its_inputs_result_test_and_author(bulletin):
    kept = Bulletin.objects.get().kept
    assert (kept.reference, kept.issued_by, kept.engine_version) == ("VIL-000001", "agent", __version__)
    assert kept.train["number"] == "04712"
    assert kept.train["vehicles"][1]["markings"]["tare_kg"] == 24_000
    assert kept.results["fr"]["totals"]["braked_t"] == 70 + 5 * 52
    assert (kept.brake_test.kind, kept.brake_test.applied_by) == ("complet", "Driver")
    assert '"id":"rfn"' in KeptBook.objects.get().content
    logged = history("train", bulletin.train_id).first()
    assert (logged.actor, logged.text_en) == ("agent", "Train 04712: bulletin VIL-000001 issued")


def test_each_yard_numbers_its_own_bulletins(bulletin):
    Yard.objects.create(code="MAN", name="Mantes")
    later = [issue_tested(make_train(yard=yard, number="2")).reference for yard in ("MAN", "VIL")]
    assert later == ["MAN-000001", "VIL-000002"]


def test_the_settings_must_be_confirmed(train):
    pass_test(train)
    with pytest.raises(ConflictError, match="Confirm that every handle"):
        issue(None, train.pk, settings_confirmed=False)


def test_an_untested_train_is_told_which_test_is_due(train):
    with pytest.raises(ConflictError, match=r"full test .* the train was formed"):
        issue(None, train.pk, settings_confirmed=True)


def test_a_lapsed_test_keeps_even_a_valid_bulletin_from_being_issued_again(bulletin):
    BrakeTest.objects.update(at=timezone.now() - datetime.timedelta(hours=25))
    with pytest.raises(ConflictError, match="too old"):
        issue(None, bulletin.train_id, settings_confirmed=True)


def test_a_refused_train_gets_none_and_is_told_why(railway):
    with pytest.raises(ConflictError, match="refused train gets no bulletin: Last vehicle unbraked"):
        issue_tested(make_train(vehicles=consist(w5={"brake_state": "isolated"})))


def test_only_the_yards_own_agents_issue_and_withdraw(bulletin, reader):
    stranger = make_user(Role.AGENT, Yard.objects.create(code="MAN", name="Mantes"), name="stranger")
    for user in (reader, stranger):
        with pytest.raises(PermissionDenied):
            issue(user, bulletin.train_id, settings_confirmed=True)
        with pytest.raises(PermissionDenied):
            withdraw(user, bulletin.pk, "No reason")


def test_a_double_click_issues_once(bulletin, agent):
    assert issue(agent, bulletin.train_id, settings_confirmed=True) == bulletin
    assert (Bulletin.objects.count(), Event.objects.count()) == (1, 1)


def test_nothing_is_issued_but_what_was_on_screen(train):
    pass_test(train)
    seen = judge(train).legs[0].fingerprint
    with pytest.raises(StaleError):
        issue(None, train.pk, settings_confirmed=True, revision=train.revision + 1)
    store_section("Amont", "Bourg", speed_kmh=60)
    with pytest.raises(StaleError):
        issue(None, train.pk, settings_confirmed=True, revision=train.revision, seen=seen)
    assert issue(None, train.pk, settings_confirmed=True, seen=judge(train).legs[0].fingerprint).speed_kmh == 60


def test_a_line_that_changes_during_the_issue_leaves_no_bulletin_and_no_gap(train, monkeypatch):
    print_it = issuing.issued_pdf

    def print_while_the_line_changes(*arguments):
        store_section("Amont", "Bourg", speed_kmh=60)
        return print_it(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(issuing, "issued_pdf", print_while_the_line_changes)
        with pytest.raises(StaleError):
            issue_tested(train)
    assert issue_tested(train).number == 1


def test_each_leg_has_its_own_bulletin(railway):
    train = make_train(vehicles=consist(w5={"leaves_after": "A-B"}))
    first = issue_tested(train)
    second = issue(None, train.pk, 2, settings_confirmed=True)
    assert [(each.leg_name, len(each.kept.train["vehicles"]), state(each)) for each in (first, second)] == [
        ("Amont → Bourg", 6, "valid"),
        ("Bourg → Clairval", 5, "valid"),
    ]
    amend(train, vehicles=consist())
    assert [state(first), state(second)] == ["outdated", "outdated"]


def test_a_withdrawn_bulletin_stays_withdrawn_and_the_next_follows_it(bulletin, agent):
    withdraw(agent, bulletin.pk, "Wrong train")
    withdraw(agent, bulletin.pk, "Wrong train")
    with pytest.raises(ConflictError, match="agent has already withdrawn"):
        withdraw(agent, bulletin.pk, "Another reason")
    following = issue(agent, bulletin.train_id, settings_confirmed=True)
    assert (following.supersedes, state(following), state(bulletin)) == (bulletin, "valid", "withdrawn")
    assert [event.kind for event in Event.objects.all()] == ["issued", "withdrawn", "issued"]


def test_withdrawing_a_superseded_bulletin_points_to_the_one_that_holds(bulletin):
    issue_tested(amend(bulletin.train, vehicles=consist(6)))
    with pytest.raises(ConflictError, match="superseded by VIL-000002"):
        withdraw(None, bulletin.pk, "Wrong train")


@pytest.mark.parametrize("reason", ["", "  ", "a\x00b", "x" * 1001], ids=["empty", "blank", "nul", "long"])
def test_withdrawing_needs_a_reason(bulletin, reason):
    with pytest.raises(InputError, match="reason"):
        withdraw(None, bulletin.pk, reason)
    assert state(bulletin) == "valid"


def test_a_train_that_has_had_a_bulletin_is_never_deleted(bulletin):
    with pytest.raises(ConflictError, match="has had a bulletin"):
        delete_train(None, bulletin.train_id, None)
