"""Plans that cross into another network."""

import pytest

from bulletin.books import changes, impact
from bulletin.exchange.kinds import kind_named
from bulletin.timetables.models import Plan
from bulletin.timetables.starting import StartRecord, start_train
from bulletin.trains.journeys import judge
from tests.support.people import signed_in
from tests.support.railway import store_beyond, store_border, store_network
from tests.support.timetables import MONDAY, by_type, check, consist, plan, store_plans
from vehicles.reading.faults import InputError

IN_P = [{"before": 3, "rulebook": "cz-173-1995", "category": "freight", "braking": "P"}]


@pytest.fixture(autouse=True)
def _border(railway):
    store_border(max_length_m=200)


def test_the_nightly_run_judges_each_leg_under_its_own_book(planner):
    store_plans(plan("1", route="abroad", speed_kmh=100), plan("2", route="abroad", vehicles=by_type(14)))
    sound, too_long = check().results.order_by("number")
    assert (sound.verdict, sound.speed_kmh, sound.rulebook) == ("compliant", 80, "rfn v2 → cz-173-1995 v1")
    assert (too_long.verdict, too_long.cause, too_long.subject) == ("refused", "too-long", "Clairval – Hradec")
    page = signed_in(planner).get(too_long.get_absolute_url()).text
    assert ("cz-173-1995 v1 (from an official text)" in page, "Set off:" in page) == (True, True)


def test_a_plan_that_a_network_no_longer_takes_is_invalid_at_night_and_says_where():
    store_plans(plan(route="abroad"))
    store_network("CZ", "cz-173-1995", "sncf-1947")
    result = check().results.get()
    assert result.verdict == "invalid"
    assert "Net CZ before Clairval – Hradec. Under which book" in result.findings_in("en")[0]["message"]


def test_a_plans_borders_go_through_a_sheet_and_into_the_days_train():
    store_plans(plan(route="abroad", braking="G", borders=IN_P, required_percent=50, vehicles=consist(1, 2, 3)))
    timetable = kind_named("timetable")
    exported = timetable.export("csv")
    Plan.objects.all().delete()
    timetable.load(None, exported, False)
    train = start_train(None, StartRecord(number="47315", date=MONDAY, yard="VIL", departure="10:00"))
    assert (train.borders, train.required_percent) == (IN_P, 50)
    assert [leg.assessment.braking for leg in judge(train).legs] == ["G", "P"]
    with pytest.raises(InputError, match=r"Borders.*Expected a border as"):
        timetable.load(None, exported.replace(b"3 cz-173-1995 freight P", b"cz-173-1995"), False)


def test_a_draft_of_the_later_book_is_tried_on_the_plans_that_cross_into_it(monkeypatch):
    monkeypatch.setattr(impact, "SLICE_S", 600)
    store_beyond(speed_kmh=90)
    store_plans(plan("1", route="abroad", category="MA80", braking="P"), plan("2", route="flat"))
    draft = changes.copy_book(None, "cz-173-1995")
    changes.set_figures(None, draft, {"percentages.categories.freight.speed": 70})
    found = impact.compare(draft, changes.book_of(draft), impact.Stretch(first_day=MONDAY, days=1))
    assert found.compared == 1
    assert [(each.plan.number, each.before.speed_kmh, each.after.speed_kmh) for each in found.changes] == [
        ("1", 80, 70)
    ]
