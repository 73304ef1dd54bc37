"""A tick counts only for its own time, and for the composition and the setting that were shown."""

import datetime

import pytest
import time_machine
from django.utils import timezone

from bulletin.backups.losses import allow_for_losses
from bulletin.issued.issuing import issue
from bulletin.issued.verifying import faults
from bulletin.register.changes import clear_defect, record_defect
from bulletin.trains import edits
from bulletin.trains.changes import change_train, undo
from bulletin.trains.ticking import to_ms
from bulletin.trains.voiding import void_test
from tests.support.device import Handset
from tests.support.people import signed_in
from tests.support.railway import wagon_number
from tests.support.trains import consist, make_train, pass_test
from vehicles.numbers import display

HOUR = datetime.timedelta(hours=1)


@pytest.fixture
def handset(agent, train):
    return Handset(agent, train)


def stage(handset):
    handset.fetch()
    return handset.held["views"][0]["stage"]


def ticked(handset, kind):
    """As the server counts them."""
    handset.fetch()
    return [card["position"] for card in handset.held["views"][0]["cards"] if kind in card["ticks"]]


def edit_vehicle(train, position, edit, **options):
    train.refresh_from_db()
    change_train(None, train.pk, None, edit(train.vehicles[position - 1]["id"], **options))


def test_the_bulletin_records_each_tick_with_its_own_time(handset, train, api):
    start = timezone.now()
    handset.tick("handles", 1, 2)
    handset.test_brakes()
    with time_machine.travel(start + 2 * HOUR):
        handset.send()
        bulletin = issue(None, train.pk, settings_confirmed=True)
        shown = api.get(f"/api/v1/bulletins/{bulletin.pk}/").json()
        page = signed_in(handset.user).get(bulletin.get_absolute_url()).text
    test = bulletin.kept.brake_test
    assert [(tick.vehicle, tick.by) for tick in bulletin.kept.handle_ticks[1:]] == [(display(wagon_number(1)), "agent")]
    assert len(test.ticks) == len(shown["brake_test"]["ticks"]) == 12
    assert test.made_at == min(tick.at for tick in test.ticks) < start + HOUR / 2 < test.at
    assert "Ticked on the walk" in page
    assert list(faults()) == []


def test_a_test_ages_from_its_first_tick_and_not_from_its_arrival(handset):
    start = timezone.now()
    handset.test_brakes()
    with time_machine.travel(start + 23 * HOUR):
        handset.send()
        assert stage(handset) == "to-issue"
    with time_machine.travel(start + 25 * HOUR):
        assert stage(handset) == "to-test"


def test_ticks_that_are_too_old_make_no_test(handset):
    handset.test_brakes()
    with time_machine.travel(timezone.now() + 25 * HOUR):
        handset.send()
    assert handset.undecided == [("Record the test", True)]


@pytest.mark.parametrize(("ahead", "waited"), [(22 * HOUR, 23 * HOUR), (0 * HOUR, -5 * HOUR)])
def test_a_clock_that_was_set_never_makes_a_tick_younger(handset, train, ahead, waited):
    start = timezone.now()
    handset.tick("handles", 1)
    handset.queue[0] |= {"at_ms": to_ms(start + ahead), "age_ms": int(waited.total_seconds() * 1000)}
    with time_machine.travel(start + 23 * HOUR):
        handset.send()
    assert abs(train.ticks.get().at - start) < HOUR / 60


def moved_and_moved_back(train):
    edit_vehicle(train, 3, edits.move, by=1)
    edit_vehicle(train, 4, edits.move, by=-1)


def isolated_and_put_back(train):
    edit_vehicle(train, 3, edits.set_brake, isolated=True)
    edit_vehicle(train, 3, edits.set_brake, isolated=False)


def repaired(train):
    clear_defect(None, record_defect(None, wagon_number(2), "brake"))


def isolated_in_another_train(train):
    make_train(number="other", vehicles=consist(2, w2={"brake_state": "isolated"}))


def unloaded(train):
    change_train(None, train.pk, None, edits.amend_many({train.vehicles[2]["id"]: {"load_kg": 0}}))


def cock_closed_and_opened(train):
    for is_closed in (True, None):
        change_train(
            None, train.pk, None, edits.amend_many({train.vehicles[2]["id"]: {"pipe_closed_behind": is_closed}})
        )


def restored_from_a_backup(train):
    allow_for_losses(timezone.now())


@pytest.mark.parametrize("were_sent", [True, False])
@pytest.mark.parametrize(
    ("meanwhile", "still_counting"),
    [
        (moved_and_moved_back, []),
        (cock_closed_and_opened, []),
        (restored_from_a_backup, []),
        (isolated_and_put_back, [1, 2, 4, 5, 6]),
        (repaired, [1, 2, 4, 5, 6]),
        (isolated_in_another_train, [1, 2, 4, 5, 6]),
        (unloaded, [1, 2, 4, 5, 6]),
    ],
)
def test_what_happens_after_a_tick_voids_it(handset, train, meanwhile, still_counting, were_sent):
    for kind in ("handles", "applied", "released"):
        handset.tick(kind)
    if were_sent:
        handset.send()
    meanwhile(train)
    handset.record_test()
    handset.send()
    assert handset.undecided == [("Record the test", True)]
    assert ticked(handset, "handles") == ticked(handset, "released") == still_counting
    assert not train.brake_tests.exists()


def test_undoing_a_slip_brings_the_ticks_back(handset, train):
    handset.tick("handles")
    handset.send()
    edit_vehicle(train, 3, edits.move, by=1)
    assert ticked(handset, "handles") == []
    undo(None, train.pk, None)
    assert ticked(handset, "handles") == [1, 2, 3, 4, 5, 6]


def test_a_brake_is_released_only_after_it_was_applied(handset):
    handset.tick("released")
    handset.tick("applied")
    handset.record_test()
    handset.send()
    assert "not ticked applied and then released" in handset.held["undecided"][0]["reason"]


def test_a_brake_that_is_put_back_on_the_walk_counts_once_it_is_ticked_again(handset):
    handset.tick("applied")
    handset.do("isolate", wagon_number(2))
    handset.do("restore", wagon_number(2))
    assert handset.view()["cards"][2]["lapsed"] == ["applied"]
    handset.tick("applied", 3)
    handset.tick("released")
    handset.record_test()
    handset.send()
    assert (handset.undecided, stage(handset)) == ([], "to-issue")


def test_a_wagon_added_after_the_test_asks_for_its_own_brake_alone(agent, train):
    pass_test(train)
    handset = Handset(agent, train)
    handset.add(wagon_number(6))
    view = handset.view()
    assert (view["test"]["kind"], [card["position"] for card in view["cards"] if card["is_watched"]]) == (
        "partiel",
        [7],
    )
    handset.test_brakes()
    assert handset.view()["test"] is None
    handset.send()
    assert (handset.undecided, stage(handset)) == ([], "to-issue")


def test_two_agents_share_one_test_and_its_ticks_serve_for_no_other(handset, train, administrator):
    other = Handset(administrator, train)
    for kind in ("applied", "released"):
        handset.tick(kind, 1, 2, 3)
        other.tick(kind, 4, 5, 6)
    other.send()
    handset.record_test()
    handset.send()
    test = train.brake_tests.get()
    assert {tick["by"] for tick in test.ticks} == {"agent", "administrator"}
    void_test(None, train.pk, test.pk, "Wrong train")
    handset.record_test()
    handset.send()
    assert handset.undecided == [("Record the test", True)]


def test_the_single_confirmation_is_asked_unless_every_handle_is_ticked(handset, train, agent):
    def asks():
        return 'name="settings_confirmed"' in signed_in(agent).get(f"/trains/{train.pk}/issue/").text

    pass_test(train)
    handset.tick("handles", 1, 2, 3, 4, 5)
    handset.send()
    assert asks()
    handset.tick("handles", 6)
    handset.send()
    assert not asks()


def test_ticks_from_before_a_test_was_voided_make_no_new_one(handset, train):
    handset.test_brakes()
    void_test(None, train.pk, pass_test(train).pk, "A hose was changed")
    handset.send()
    assert handset.undecided == [("Record the test", True)]


def test_ticks_do_not_come_back_when_shunting_that_was_tested_is_undone(handset, train):
    handset.test_brakes()
    edit_vehicle(train, 3, edits.remove)
    pass_test(train)
    undo(None, train.pk, None)
    handset.send()
    assert handset.undecided == [("Record the test", True)]


def test_a_test_that_another_overtook_outdates_no_bulletin(handset, train):
    handset.test_brakes()
    pass_test(train)
    issue(None, train.pk, settings_confirmed=True)
    handset.send()
    assert (handset.undecided, stage(handset), train.brake_tests.count()) == ([], "issued", 1)


def test_two_tests_in_one_queue_are_both_recorded(handset, train):
    handset.test_brakes()
    handset.add(wagon_number(6))
    handset.test_brakes()
    handset.send()
    assert ([test.kind for test in train.brake_tests.all()], stage(handset)) == (["complet", "partiel"], "to-issue")


def test_a_clock_that_jumps_before_the_sending_loses_no_test(handset):
    handset.test_brakes()
    for change in handset.queue:
        change |= {"age_ms": 600_000, "at_ms": change["at_ms"] + 600_000}
    handset.send()
    assert (handset.undecided, stage(handset)) == ([], "to-issue")


def test_a_tick_that_was_taken_back_stays_so_whoever_sends_it(handset, administrator):
    handset.tick("handles", 2)
    handset.send()
    handset.do("tick", wagon_number(1), tick="handles", shown="")
    handset.send(as_user=administrator)
    assert ticked(handset, "handles") == []


def test_a_later_leg_ticked_at_the_origin_is_refused_with_the_reason(agent, railway):
    later = (timezone.now() + 5 * HOUR).isoformat()
    handset = Handset(agent, make_train(departure=later, vehicles=consist(5, w5={"joins_before": "B-C"})))
    for kind in ("applied", "released"):
        handset.tick(kind, leg_start=1)
    handset.record_test(leg_start=1)
    handset.send()
    assert "before the train left its origin" in handset.held["undecided"][0]["reason"]
