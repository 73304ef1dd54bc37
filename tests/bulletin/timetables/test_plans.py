import datetime

import pytest
from django.utils import timezone

from bulletin.journal.recording import history
from bulletin.timetables import changes, planned
from bulletin.timetables.changes import PlanRecord, delete_plan, save_plans
from bulletin.timetables.models import Plan
from bulletin.timetables.planned import planned_trains
from bulletin.timetables.sources import PlanSources, Snapshot, pack, take_copy, unpack
from regles.engine import assess
from regles.models import LineSection, SpeedLimit
from tests.support.railway import WAGON, store_route, wagon_number
from tests.support.timetables import MONDAY, by_type, consist, day, plan, store_plans
from vehicles.models import Defect, Vehicle
from vehicles.reading.faults import InputError, TooLargeError
from vehicles.reading.validation import validate

pytestmark = pytest.mark.usefixtures("railway")


def days_run():
    return [offset for offset in range(-1, 15) if Plan.objects.running_on(day(offset)).exists()]


def faults_of(*plans):
    with pytest.raises(InputError) as caught:
        store_plans(*plans)
    return {fault.path: str(fault.message) for fault in caught.value.faults}


def test_a_train_runs_on_its_weekdays_within_its_period_with_its_exceptions():
    store_plans(plan(last_day=day(9), weekdays=[1, 3], except_days=[day(7)], extra_days=[day(5), day(12)]))
    assert days_run() == [0, 2, 5, 9, 12]


def test_a_train_document_is_a_plan_for_its_date_and_with_none_for_today():
    store_plans(plan("1", date=day(3), route=["A-B"]))
    assert days_run() == [3]
    store_plans(plan("2", date=None))
    assert Plan.objects.get(number="2").last_day == timezone.localdate()


def test_a_plan_for_one_day_comes_before_any_period_and_a_later_period_before_an_earlier():
    store_plans(
        plan(vehicles=by_type(5)),
        plan(first_day=day(2), weekdays=[3, 4], vehicles=by_type(6)),
        plan(date=day(0), vehicles=by_type(7)),
        plan(date=day(3), vehicles=by_type(8)),
    )
    assert [len(each.train.vehicles) - 1 for each in planned_trains(map(day, range(5)))] == [7, 5, 6, 8, 5]


def test_loading_again_changes_only_what_differs():
    assert store_plans(plan("1"), plan("2", weekdays=[2, 1])).counts() == {"created": 2, "updated": 0, "unchanged": 0}
    again = store_plans(plan("1", category="MA90"), plan("2", weekdays=[1, 2]))
    assert (again.updated, again.unchanged) == ({"1 · 2027-01-11 →": {"category": ("MA100", "MA90")}}, 1)
    assert [each.train.category for each in planned_trains([MONDAY])] == ["MA90", "MA100"]
    assert history("timetable", "").first().text_en == "Timetable loaded: 0 plans added, 1 changed"


def test_a_dry_run_stores_nothing():
    assert save_plans(None, [validate(PlanRecord, plan())], dry_run=True).created == ["47315 · 2027-01-11 →"]
    assert not Plan.objects.exists()


def test_a_removed_plan_runs_no_more():
    store_plans(plan())
    delete_plan(None, Plan.objects.get())
    assert days_run() == []


def test_one_plan_that_names_what_does_not_exist_keeps_all_out():
    unloaded = [{"type": "BB"}, {"type": "Eaos", "count": 9}, {"type": "Zans", "load_kg": 0}]
    found = faults_of(plan("0"), plan("1", route="nowhere", yard="XX"), plan("2", vehicles=unloaded), plan("0"))
    assert found == {
        "[1].yard": 'No yard has the code "XX".',
        "[1].route": 'No route has the code "nowhere".',
        "[2].vehicles[1].load_kg": "A wagon needs its load: 0 if it is empty.",
        "[2].vehicles[2].type": 'No type has the code "Zans".',
        "[3].number": "The train 0 is given twice from 2027-01-11.",
    }
    assert not Plan.objects.exists()


@pytest.mark.parametrize(
    ("given", "path"),
    [
        ({"last_day": day(-1)}, "last_day"),
        ({"weekdays": []}, "weekdays"),
        ({"weekdays": [0]}, "weekdays[0]"),
        ({"date": MONDAY, "first_day": MONDAY}, "date"),
        ({"date": MONDAY, "weekdays": [1]}, "first_day"),
        ({"first_day": "0001-01-01"}, "first_day"),
        ({"except_days": [MONDAY], "extra_days": [MONDAY]}, "extra_days"),
        ({"departure": "24:00"}, "departure"),
        ({"arrival": "06:00"}, "departure"),
        ({"route": []}, "route"),
        ({"route": "a\0b"}, "[0].route"),
        ({"vehicles": [{"load_kg": 0}]}, "vehicles[0].number"),
        ({"vehicles": [{"number": "1", "type": "BB"}]}, "vehicles[0].number"),
        ({"vehicles": [{"number": "1", "count": 2}]}, "vehicles[0].count"),
        ({"vehicles": [{"type": "Eaos", "markings": WAGON}]}, "vehicles[0].markings"),
        ({"vehicles": by_type(300)}, "vehicles"),
    ],
)
def test_a_plan_that_makes_no_sense_is_refused_at_its_place(given, path):
    assert list(faults_of(plan(**given))) == [path]


def test_a_timetable_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(changes, "MOST_TRAINS", 2)
    with pytest.raises(TooLargeError):
        store_plans(plan("1"), plan("2"), plan("3"))


def test_wagons_planned_by_type_weigh_and_brake_like_real_ones():
    store_plans(plan("1", vehicles=by_type(10)), plan("2", vehicles=consist(*range(1, 11))))
    typed, real = (assess(each.train) for each in planned_trains([MONDAY]))
    assert typed.totals() == real.totals()
    assert (typed.verdict, typed.totals()["mass_t"], typed.braked_t) == ("compliant", 890, 590)


def test_a_copy_of_the_railway_gives_the_same_trains_as_the_railway():
    store_route("back", "A-B", "⇄B-A")
    for speed, last in ((60, MONDAY), (80, day(1))):
        section = LineSection.objects.get(code="A-B")
        SpeedLimit.objects.create(section=section, speed_kmh=speed, first_day=MONDAY, last_day=last)
    Defect.objects.create(vehicle=Vehicle.objects.get(key=wagon_number(2)), kind="brake")
    copy = Snapshot(unpack(pack(take_copy([MONDAY]))))
    for route in ("back", "steep", ["D-C", "C-B", "B-A"]):
        record = validate(PlanRecord, plan(route=route, vehicles=[*consist(1, 2, 3), by_type(2)[1]]))
        for date in map(day, range(3)):
            live, copied = (planned.resolve_plan(record, date, sources) for sources in (PlanSources(), copy))
            assert copied.as_document() == live.as_document()


def test_many_trains_are_resolved_in_few_queries(django_assert_max_num_queries):
    store_plans(*(plan(str(rank), departure=datetime.time(rank % 24)) for rank in range(120)))
    with django_assert_max_num_queries(16):
        assert sum(each.train is not None for each in planned_trains([MONDAY])) == 120
