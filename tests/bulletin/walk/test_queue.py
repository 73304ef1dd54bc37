"""Changes that waited on a device: once, in order, and never over what a colleague did."""

import json
from pathlib import Path

import pytest

from bulletin.accounts.models import Yard
from bulletin.accounts.roles import Role
from bulletin.issued.issuing import issue
from bulletin.issued.running import depart
from bulletin.issued.states import state_of
from bulletin.register.changes import VehicleRecord, save_vehicles
from bulletin.trains import edits
from bulletin.trains.changes import change_train, undo
from bulletin.web.conflicts import ConflictError
from tests.support.device import Handset
from tests.support.people import make_user, signed_in
from tests.support.railway import european, locomotive_number, wagon_number
from tests.support.trains import consist, make_train, pass_test
from vehicles.numbers import display, key

RANKS = {wagon_number(rank): rank for rank in range(1, 21)}


@pytest.fixture
def handset(agent, train):
    return Handset(agent, train)


@pytest.fixture
def colleague(yard):
    return make_user(Role.AGENT, yard, name="colleague")


def ranks(train):
    return [RANKS.get(key(entry["number"]), "other") for entry in train.vehicles[1:]]


def isolated(train):
    return [RANKS[key(entry["number"])] for entry in train.vehicles if entry.get("brake_state") == "isolated"]


def at_the_desk(user, train, edit, rank=None, **options):
    train.refresh_from_db()
    vehicle_id = rank and train.vehicles_by_key()[wagon_number(rank)]["id"]
    change_train(user, train.pk, None, edit(vehicle_id, **options) if rank else edit)


def test_a_queue_that_is_sent_again_and_has_grown_is_applied_once(handset, train):
    handset.do("down", wagon_number(1))
    handset.add(wagon_number(6)[-4:])
    handset.send(loses_reply=True)
    handset.do("down", wagon_number(1))
    handset.do("correct", wagon_number(6), typed={"load": "12,5"})
    foreseen = handset.view()
    handset.send()
    assert (ranks(train), train.vehicles[-1]["load_kg"], train.revision) == ([2, 3, 1, 4, 5, 6], 12_500, 5)
    assert handset.undecided == []
    assert (foreseen["totals"], foreseen["composition"]) == (handset.held["views"][0]["totals"], train.composition)


def test_what_the_composer_sent_is_not_applied_again_by_the_queue(handset, train, agent):
    change = handset.do("down", wagon_number(1))
    sent = {"do": f"down:{train.vehicles[1]['id']}", "revision": 1, "change": change["id"], "device": handset.id}
    statuses = [signed_in(agent).post(f"/trains/{train.pk}/act/", sent).status_code for _ in range(2)]
    handset.send()
    assert (statuses, ranks(train)) == ([302, 302], [2, 1, 3, 4, 5])


def test_a_locomotive_typed_last_takes_the_head_and_a_stranger_takes_its_figures(agent, railway):
    handset = Handset(agent, make_train(vehicles=consist(2)[1:]))
    figures = {"tare_kg": "22", "length_m": "14", "axles": "4", "braked_t": "40", "max_speed_kmh": "100"}
    handset.add(european(31806650001), "20", **figures, braked_regime="G")
    handset.add(european(31806650002), "20", like_last="on")
    handset.do("add", locomotive_number())
    foreseen = handset.view()
    handset.send()
    assert key(handset.train.vehicles[0]["number"]) == locomotive_number()
    assert foreseen["totals"] == handset.held["views"][0]["totals"]
    assert foreseen["totals"]["braked"].startswith("254 t")


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"typed": {"load": "56000"}}, "looks like kilograms"),
        ({"typed": {}}, "needs its load"),
        ({"vehicle": wagon_number(1)}, "already in the train"),
        ({"vehicle": wagon_number(6)[:-1]}, "mistyped"),
        ({"do": "couple"}, "couple"),
        ({"leg_start": "first"}, "first"),
    ],
)
def test_a_refused_change_holds_up_no_other_and_no_bulletin_is_valid_until_it_is_decided(handset, train, fields, cause):
    pass_test(train)
    bulletin = issue(None, train.pk, settings_confirmed=True)
    refused = handset.add(wagon_number(6))
    handset.do("tick", wagon_number(1), shown="any")
    refused |= fields
    handset.send()
    assert cause in handset.held["undecided"][0]["reason"]
    assert (len(train.vehicles), train.ticks.count(), state_of(bulletin)) == (6, 1, "outdated")
    with pytest.raises(ConflictError, match="awaits a decision"):
        issue(None, train.pk, settings_confirmed=True)

    handset.decide("keep")
    assert len(handset.undecided) == 1
    handset.decide("drop")
    assert (handset.undecided, state_of(bulletin)) == ([], "valid")


def test_changes_to_other_wagons_do_not_clash(handset, train, colleague):
    handset.do("isolate", wagon_number(2))
    handset.do("correct", wagon_number(3), typed={"load": "0"})
    handset.do("up", wagon_number(5))
    at_the_desk(colleague, train, edits.set_brake, 1, isolated=True)
    handset.send()
    assert (handset.undecided, isolated(train), ranks(train)) == ([], [1, 2], [1, 2, 3, 5, 4])


def test_a_brake_that_a_colleague_put_back_meanwhile_is_isolated_and_questioned(handset, train, colleague):
    handset.do("isolate", wagon_number(2))
    at_the_desk(colleague, train, edits.set_brake, 2, isolated=True)
    at_the_desk(colleague, train, edits.set_brake, 2, isolated=False)
    handset.send()
    assert (isolated(train), handset.undecided) == ([2], [(f"Isolate {display(wagon_number(2))}", False)])
    assert "put back on" in signed_in(colleague).get(train.get_absolute_url()).text
    handset.decide("keep")
    assert (isolated(train), handset.undecided) == ([2], [])


@pytest.mark.parametrize("puts_back", ["restore", "remove"])
def test_a_brake_that_two_devices_isolated_stays_so_when_one_takes_it_back(handset, train, colleague, puts_back):
    other = Handset(colleague, train)
    handset.do("isolate", wagon_number(2))
    handset.send()
    other.do("isolate", wagon_number(2))
    other.send()
    handset.do(puts_back, wagon_number(2))
    handset.send()
    assert (isolated(train), len(handset.undecided)) == ([2], 1)
    handset.decide("keep")
    assert isolated(train) == []


def test_nobody_can_undo_an_isolation_that_a_second_agent_also_made(handset, train, colleague):
    handset.do("isolate", wagon_number(2))
    at_the_desk(colleague, train, edits.set_brake, 2, isolated=True)
    handset.send()
    with pytest.raises(ConflictError, match="nothing to undo"):
        undo(colleague, train.pk, None)


def test_a_slip_that_is_undone_at_once_clashes_with_nothing(handset, train, colleague):
    handset.do("undo", undoes=handset.do("isolate", wagon_number(2))["id"])
    at_the_desk(colleague, train, edits.set_brake, 5, isolated=True)
    handset.send()
    assert (isolated(train), handset.undecided) == ([5], [])


def test_a_held_wagon_that_is_kept_later_asks_for_the_order_to_be_checked(handset, train):
    handset.add("0219")
    handset.add(wagon_number(6))
    handset.send()
    handset.decide("keep")
    save_vehicles(None, [VehicleRecord(number="0219", type="Eaos")])
    handset.decide("keep")
    assert (ranks(train)[-2:], handset.undecided) == ([6, "other"], [("Add 0219, load 56 t", False)])


def test_a_move_is_held_if_its_neighbour_is_not_the_one_that_was_shown(handset, train):
    handset.do("down", wagon_number(1), past=wagon_number(2))
    handset.do("down", wagon_number(1), past=wagon_number(4))
    handset.send()
    assert (ranks(train), len(handset.undecided)) == ([2, 1, 3, 4, 5], 1)


def test_what_was_queued_before_the_train_left_is_not_done_to_it_on_the_line(handset, train):
    handset.do("remove", wagon_number(5))
    pass_test(train)
    issue(None, train.pk, settings_confirmed=True)
    depart(None, train.pk)
    handset.send()
    assert ranks(train) == [1, 2, 3, 4, 5]
    assert "has left" in handset.held["undecided"][0]["reason"]


def test_two_loads_for_one_wagon_clash(handset, train, colleague):
    handset.do("correct", wagon_number(2), typed={"load": "10"})
    at_the_desk(colleague, train, edits.amend_many({train.vehicles[2]["id"]: {"load_kg": 60_000}}))
    handset.send()
    assert train.vehicles[2]["load_kg"] == 60_000
    assert handset.undecided == [(f"Edit {display(wagon_number(2))}, load 10 t", True)]


def test_wagons_that_both_added_are_all_listed_with_one_question(handset, train, colleague):
    for rank in (6, 7, 8):
        handset.add(wagon_number(rank))
    handset.do("up", wagon_number(2))
    at_the_desk(colleague, train, edits.add({"number": wagon_number(9), "load_kg": 0}))
    handset.send()
    assert ranks(train) == [1, 2, 3, 4, 5, 9, 6, 7, 8]
    assert [is_held for _title, is_held in handset.undecided] == [False, True]


def test_undo_takes_back_its_own_change_and_never_a_colleagues(handset, train, colleague):
    slip = handset.do("remove", wagon_number(2))
    handset.send()
    assert handset.view()["undoable"] == slip["id"]
    handset.do("undo", undoes=slip["id"])
    assert len(handset.view()["cards"]) == 6
    handset.send()
    assert ranks(train) == [1, 2, 3, 4, 5]

    slip = handset.do("remove", wagon_number(2))
    handset.send()
    at_the_desk(colleague, train, edits.set_brake, 1, isolated=True)
    handset.do("undo", undoes=slip["id"])
    handset.send()
    handset.decide("keep")
    assert (isolated(train), ranks(train), len(handset.undecided)) == ([1], [1, 3, 4, 5], 1)


def test_a_colleagues_undo_is_a_change_like_another(agent, train, colleague):
    at_the_desk(colleague, train, edits.move, 1, by=1)
    handset = Handset(agent, train)
    handset.do("down", wagon_number(1))
    undo(colleague, train.pk, None)
    handset.send()
    assert (ranks(train), len(handset.undecided)) == ([1, 2, 3, 4, 5], 1)


def test_what_another_agent_left_on_the_device_is_not_passed_off_as_ones_own(handset, train, colleague):
    handset.tick("handles", 1)
    handset.do("isolate", wagon_number(2))
    handset.do("remove", wagon_number(3))
    handset.send(as_user=colleague)
    assert (isolated(train), len(train.vehicles), train.ticks.count()) == ([2], 6, 0)
    assert [(each["by"], each["is_held"]) for each in handset.held["undecided"]] == [("agent", False), ("agent", True)]


def test_an_agent_of_another_yard_sends_nothing(handset, train):
    stranger = make_user(Role.AGENT, Yard.objects.create(code="MAN", name="Mantes"), name="stranger")
    body = {"device": handset.id, "changes": [handset.do("isolate", wagon_number(2))]}
    response = signed_in(stranger).post(f"/walk/trains/{train.pk}/changes/", body, "application/json")
    assert (response.status_code, train.queued_changes.count()) == (403, 0)


def test_a_queue_in_the_first_format_is_still_read(agent, train):
    """Devices keep their queue across releases. Never edit the file: add another."""
    sent = json.loads((Path(__file__).parents[2] / "compatibility" / "queue-1.json").read_text())
    for change in sent["changes"]:
        change["user"] = agent.pk
    signed_in(agent).post(f"/walk/trains/{train.pk}/changes/", sent, "application/json")
    train.refresh_from_db()
    assert (ranks(train), isolated(train), train.vehicles[-1]["load_kg"]) == ([2, 1, 4, 5, 6], [2], 20_000)
    assert (train.ticks.count(), train.undecided_changes) == (1, 0)
