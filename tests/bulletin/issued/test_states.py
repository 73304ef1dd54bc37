from dataclasses import replace

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from bulletin.issued.differences import from_superseded, why_outdated
from bulletin.issued.issuing import issue
from bulletin.issued.models import Bulletin
from bulletin.issued.states import bulletins_of
from bulletin.register.changes import VehicleRecord, save_vehicles
from bulletin.trains.changes import undo
from bulletin.trains.journeys import judge_many
from bulletin.trains.models import Train
from regles import library
from regles.engine import assess
from regles.models import BookVersion, LineSection, SpeedLimit
from regles.rulebooks import shipped_books
from tests.support.bulletins import amend, issue_tested, state
from tests.support.railway import WAGON, store_section, wagon_number
from tests.support.trains import consist, make_train, pass_test
from vehicles.models import Defect, Vehicle
from vehicles.numbers import display

FIRST, SECOND = display(wagon_number(1)), display(wagon_number(2))


def weigh_a_wagon(train):
    amend(train, vehicles=consist(w1={"weighed_load_kg": 60_500}))


def mend_the_markings(train):
    save_vehicles(None, [VehicleRecord(number=FIRST, markings={**WAGON, "tare_kg": 25_000})])


def record_a_defect(train):
    Defect.objects.create(vehicle=Vehicle.objects.get(key=wagon_number(2)), kind="brake")


def lose_a_vehicle(train):
    Vehicle.objects.filter(key=wagon_number(1)).delete()


def steepen_a_section(train):
    store_section("Amont", "Bourg", down_permille=6.5)


def limit_a_section(train):
    section = LineSection.objects.get(code="B-C")
    SpeedLimit.objects.create(section=section, speed_kmh=40, first_day=train.date, last_day=train.date)


def publish_a_version(train):
    content = library.as_content(shipped_books()["rfn"].model_copy(update={"version": "3"}))
    hashed = {"content": content, "sha256": library.fingerprint(content)}
    BookVersion.objects.create(book_id="rfn", version=3, in_force_from=train.date, published_by="manager", **hashed)


def swap_two_wagons(train):
    locomotive, first, second, *others = consist()
    amend(train, vehicles=[locomotive, second, first, *others])


@pytest.mark.parametrize(
    ("change", "difference"),
    [
        (weigh_a_wagon, (FIRST, "Load (t)", "56", "60.5")),
        (mend_the_markings, (FIRST, "Tare (kg)", "24,000", "25,000")),
        (record_a_defect, (SECOND, "State of the brake", "in service", "isolated")),
        (lose_a_vehicle, ("Train", "Verdict", "May leave", "May not leave")),
        (steepen_a_section, ("Amont – Bourg", "Pente (‰)", "5", "6.5")),
        (limit_a_section, ("Bourg – Clairval", "Temporary limit (km/h)", "—", "40")),
        (publish_a_version, ("Train", "Rule book", "rfn v2", "rfn v3")),
        (swap_two_wagons, (SECOND, "Rank", "3", "2")),
    ],
)
def test_a_change_outdates_a_bulletin_at_once_and_is_named(bulletin, change, difference):
    assert state(bulletin) == "valid"
    change(bulletin.train)
    assert state(bulletin) == "outdated"
    assert difference in why_outdated(Bulletin.objects.get())[1]


def test_a_change_to_what_the_train_does_not_use_leaves_it_valid(bulletin):
    store_section("Clairval", "Dent", speed_kmh=30)
    Defect.objects.create(vehicle=Vehicle.objects.get(key=wagon_number(19)), kind="brake")
    assert state(bulletin) == "valid"


def test_a_cock_that_was_closed_and_reopened_leaves_it_outdated(bulletin):
    amend(bulletin.train, vehicles=consist(w1={"pipe_closed_behind": True}))
    amend(bulletin.train, vehicles=consist())
    reason, differences = why_outdated(Bulletin.objects.get())
    assert (state(bulletin), differences) == ("outdated", [])
    assert "not as it was tested" in str(reason)


def test_undoing_a_change_makes_it_valid_again(bulletin):
    amend(bulletin.train, vehicles=consist(4))
    undo(None, bulletin.train_id, None)
    assert state(bulletin) == "valid"


def test_undoing_a_change_that_was_tested_does_not(bulletin):
    pass_test(amend(bulletin.train, vehicles=consist(4)))
    undo(None, bulletin.train_id, None)
    assert state(bulletin) == "outdated"


def test_the_next_bulletin_shows_what_came_and_not_what_only_shifted(bulletin):
    locomotive, *wagons = consist(6)
    following = issue_tested(amend(bulletin.train, vehicles=[locomotive, wagons[5], *wagons[:5]]))
    assert (state(bulletin), state(following)) == ("superseded", "valid")
    assert from_superseded(following) == [
        ("Train", "Vehicles", "6", "7"),
        ("Train", "Length (m)", "90", "104"),
        ("Train", "Mass (t)", "490", "570"),
        ("Train", "Braked weight (t)", "330", "382"),
        (display(wagon_number(6)), "Rank", "not there", "2"),
    ]


def test_the_states_of_many_trains_take_three_queries_and_load_no_content(bulletin):
    other, without = make_train(number="2"), make_train(number="3")
    issue_tested(other)
    issue(None, amend(other, speed_kmh=80).pk, settings_confirmed=True)
    journeys = judge_many(list(Train.objects.all()))
    with CaptureQueriesContext(connection) as queries:
        found = {
            key: [(str(each.bulletin), each.state) for each in rows] for key, rows in bulletins_of(journeys).items()
        }
    assert found == {
        bulletin.train_id: [("VIL-000001", "valid")],
        other.pk: [("VIL-000003", "valid"), ("VIL-000002", "superseded")],
        without.pk: [],
    }
    assert len(queries) == 3
    assert not any('"content"' in query["sql"] or '"pdf"' in query["sql"] for query in queries)


def test_a_later_leg_is_outdated_with_the_earlier_test_that_it_rests_on(railway):
    train = make_train(vehicles=consist(w5={"leaves_after": "A-B"}))
    pass_test(train)
    later = issue(None, train.pk, 2, settings_confirmed=True)
    vehicles = train.entries()
    vehicles.insert(2, {"number": wagon_number(9), "load_kg": 0, "leaves_after": "A-B"})
    amend(train, vehicles=vehicles)
    assert state(later) == "outdated"


def test_a_release_that_judges_the_train_otherwise_outdates_it(bulletin, monkeypatch):
    monkeypatch.setattr("bulletin.trains.journeys.assess", lambda train: assess(replace(train, speed_kmh=80)))
    assert state(bulletin) == "outdated"
    assert ("Train", "Speed (km/h)", "100", "80") in why_outdated(Bulletin.objects.get())[1]
