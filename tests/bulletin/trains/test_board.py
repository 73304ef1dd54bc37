import datetime
from zoneinfo import ZoneInfo

import pytest
from django.db import IntegrityError, connection, transaction
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from pytest_django.asserts import assertContains

from bulletin.issued.issuing import issue
from bulletin.trains.models import Train
from tests.support.railway import wagon_number
from tests.support.trains import consist, make_train, pass_test
from vehicles.numbers import display

PARIS = ZoneInfo("Europe/Paris")
HEADING = {"yard": "VIL", "number": "00318", "departure": "2027-01-12T23:50", "route": "flat", "category": "rfn/MA100"}


def shown(desk, **query):
    return [(each.journey.stored.number, each.stage) for each in desk.client.get("/", query).context["trains"]]


def leaving_in(hours):
    return timezone.now() + datetime.timedelta(hours=hours)


def test_the_board_lists_trains_by_departure_with_their_state(desk, railway):
    make_train(number="refused", departure=leaving_in(4), vehicles=consist(w5={"brake_state": "isolated"}))
    make_train(number="formed", departure=leaving_in(3))
    pass_test(make_train(number="tested", departure=leaving_in(2)))
    pass_test(issued := make_train(number="issued", departure=leaving_in(1)))
    issue(None, issued.pk, settings_confirmed=True)
    make_train(number="gone", departure=leaving_in(-13))
    assert shown(desk) == [
        ("issued", "issued"),
        ("tested", "to-issue"),
        ("formed", "to-test"),
        ("refused", "composing"),
    ]
    assert shown(desk, earlier=1) == [("gone", "to-test")]


def test_a_train_of_ten_to_midnight_is_the_same_at_ten_past(desk, railway, monkeypatch):
    monkeypatch.setattr(timezone, "now", lambda: datetime.datetime(2027, 1, 12, 23, 30, tzinfo=PARIS))
    desk.client.force_login(desk.user)
    pass_test(train := make_train(departure="2027-01-12T23:50"))
    train.brake_tests.update(at=timezone.now())
    issue(None, train.pk, settings_confirmed=True)
    monkeypatch.setattr(timezone, "now", lambda: datetime.datetime(2027, 1, 13, 0, 10, tzinfo=PARIS))
    assert shown(desk) == [("04712", "issued")]
    assert train.date == datetime.date(2027, 1, 12)


@pytest.mark.parametrize("text", ["0471", "stee", display(wagon_number(7)), wagon_number(7)])
def test_a_train_is_found_by_number_route_or_vehicle(desk, railway, text):
    make_train(number="1")
    make_train(route="steep", vehicles=[{"number": display(wagon_number(7)), "load_kg": 0}], departure=leaving_in(-99))
    assert [number for number, _ in shown(desk, q=text)] == ["04712"]


def test_the_boards_queries_do_not_grow_with_its_trains(desk, railway):
    counts, departure = [], leaving_in(1)
    for number in range(4):
        make_train(number=str(number), departure=departure)
        with CaptureQueriesContext(connection) as queries:
            shown(desk)
        counts.append(len(queries))
    assert counts[1] == counts[3]


def test_a_new_train_keeps_its_leading_zeros_and_is_not_made_twice(desk, railway):
    assert desk.client.post("/trains/new/", HEADING).status_code == 302
    assertContains(desk.client.post("/trains/new/", HEADING), "already has a train 00318", status_code=422)
    assert Train.objects.get().number == "00318"


def test_a_copy_takes_the_vehicles_but_not_the_settings_of_the_day(desk, railway):
    keys = {"weighed_load_kg": 60_000, "lever": "loaded", "brake_state": "isolated", "leaves_after": "A-B"}
    original = make_train(vehicles=consist(w1=keys))
    desk.client.post(f"/trains/new/?copy={original.pk}", {**HEADING, "route": "steep"})
    copy = Train.objects.get(number="00318")
    assert copy.entries()[1] == {"number": wagon_number(1), "load_kg": 60_000, "brake_state": "isolated"}
    assert len(copy.vehicles) == 6


def test_changing_the_heading_keeps_the_vehicles_and_their_test(desk, train):
    pass_test(train)
    departure = f"{timezone.localtime():%Y-%m-%dT%H:%M}"
    assert desk.post(train, "heading", **{**HEADING, "departure": departure, "category": "rfn/MA80"}).status_code == 200
    assert (train.category, shown(desk)) == ("MA80", [("00318", "to-issue")])


def test_a_train_is_deleted_only_while_it_has_no_bulletin(desk, train):
    pass_test(train)
    issue(None, train.pk, settings_confirmed=True)
    other = make_train(number="2")
    for each in (train, other):
        desk.client.post(f"{each.get_absolute_url()}delete/", {"revision": 1})
    assert list(Train.objects.all()) == [train]


@pytest.mark.parametrize("columns", [{"number": ""}, {"speed_kmh": 400}, {"braking": "X"}, {"route": None}])
def test_the_database_backs_the_validation(train, columns):
    with pytest.raises(IntegrityError), transaction.atomic():
        Train.objects.update(**columns)
