"""The planner mends plans: by hand, by a remedy, or by replacing a vehicle in all of them."""

import re
from concurrent.futures import ThreadPoolExecutor, wait
from random import Random

import pytest
from django.db import connections, transaction
from lxml import html
from playwright.sync_api import expect

from bulletin.journal.recording import history
from bulletin.register.changes import TypeRecord, record_defect, save_types
from bulletin.timetables.editing.amending import Amendment, amend, plans_by_number
from bulletin.timetables.editing.periods import Period, applies_on
from bulletin.timetables.files.loading import load_whole
from bulletin.timetables.models import Plan
from bulletin.timetables.records import from_content
from bulletin.timetables.report import review_on
from tests.support.browser import PHONE, assert_accessible
from tests.support.forms import as_drawn
from tests.support.people import signed_in
from tests.support.railway import WAGON, store_border, store_section, wagon_number
from tests.support.timetables import MONDAY, by_type, catch_up, check, consist, day, plan, store_plans
from tests.support.trains import make_train
from vehicles.i18n import Message
from vehicles.numbers import display
from vehicles.reading.exact_json import dumps
from vehicles.reading.faults import InputError

pytestmark = pytest.mark.usefixtures("railway", "on_monday")

NINE = consist(*range(1, 10))
REPLACE = "/timetable/plans/replace/"


@pytest.fixture
def client(planner, on_monday):
    return signed_in(planner)


def running(offset, number="47315"):
    return Plan.objects.running_on(day(offset)).filter(number=number).first()


def record(offset=0, number="47315"):
    return from_content(running(offset, number).content)


def verdict(offset, number="47315"):
    return review_on(running(offset, number), day(offset)).assessment.verdict


def edit(client, typed, query="", offset=0):
    address = f"{running(offset).get_absolute_url()}edit/"
    return client.post(address, as_drawn(client, address + query) | typed)


def test_a_form_that_is_sent_as_drawn_changes_nothing(client):
    goods = {"un_numbers": ["1203"], "danger_labels": ["3"], "markings": WAGON, "regime": "G", "lever": "loaded"}
    odd = [{"type": "BB"}, {"number": "K 12", "load_kg": 12_345, **goods}, {"type": "Eaos", "count": 3, "load_kg": 0}]
    calendar = {"weekdays": [1, 3], "except_days": [day(2).isoformat()], "extra_days": [day(5).isoformat()]}
    store_plans(plan(vehicles=odd, route=["A-B", "B-C"], departure="06:45", speed_kmh=80, braking="G", **calendar))
    before = running(0)
    assert edit(client, {}).url == before.get_absolute_url()
    assert running(0) == before


@pytest.mark.parametrize(
    ("scope", "changed_on"),
    [
        ({"scope": "whole"}, range(8)),
        ({"scope": "day", "day": day(2)}, [2]),
        ({"scope": "period", "since": day(2), "until": day(4)}, [2, 3, 4]),
        ({"scope": "period", "since": day(0), "until": day(1)}, [0, 1]),
        ({"scope": "period", "since": day(6), "until": ""}, [6, 7]),
    ],
)
def test_a_change_holds_on_the_days_that_were_chosen(client, scope, changed_on):
    store_plans(plan())
    response = edit(client, {"speed_kmh": "80", **scope})
    assert [offset for offset in range(8) if record(offset).speed_kmh == 80] == list(changed_on)
    assert response.url == running(changed_on[0]).get_absolute_url()
    assert history("timetable", "47315").get().actor == "planner"


def test_rows_are_moved_taken_out_and_added(client):
    store_plans(plan(vehicles=consist(1, 2, 3)))
    edit(client, {"v3-rank": "2", "v2-name": "", "v4-name": "2 eaos", "v4-load_kg": "20,5"})
    added = {"load_kg": 20_500, "type": "Eaos", "count": 2}
    assert [each.as_data() for each in record().vehicles] == [*consist(3, 1), added]


def test_another_vehicle_typed_in_a_row_takes_the_goods_but_not_the_figures(client):
    store_plans(plan(vehicles=[*by_type(), {"number": "K 1", "load_kg": 0, "markings": WAGON, "un_numbers": ["1203"]}]))
    edit(client, {"v2-name": display(wagon_number(4))})
    assert record().vehicles[2].as_data() == {"number": wagon_number(4), "load_kg": 0, "un_numbers": ["1203"]}


@pytest.mark.slow
def test_the_longest_train_can_be_edited(client):
    store_plans(plan(vehicles=[{"type": "Eaos", "load_kg": 0}] * 300))
    edit(client, {"v299-load_kg": "5"})
    assert record().vehicles[299].load_kg == 5000


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ({"v1-name": "3 × Nothing"}, "No type has the code"),
        ({"v1-name": wagon_number(1)[:-1]}, "mistyped"),
        ({"v1-load_kg": ""}, "load"),
        ({"v3-load_kg": "5"}, "Which vehicle has this load?"),
        ({"v0-name": "", "v1-name": ""}, "At least 1"),
        ({"arrival": "09:00"}, "An arrival needs a departure."),
        ({"scope": "day", "day": day(-3)}, "applies on none of these days"),
        ({"scope": "day", "day": ""}, "Which day?"),
        ({"scope": "period", "since": day(3), "until": day(2)}, "ends before it starts"),
        ({"except_days": "soon"}, "soon"),
    ],
)
@pytest.mark.parametrize("button", [{}, {"preview": "1"}])
def test_a_slip_is_refused_and_what_was_typed_is_kept(client, typed, said, button):
    store_plans(plan())
    response = edit(client, {"speed_kmh": "85", **typed, **button})
    assert (response.status_code, record().speed_kmh) == (422, None)
    assert said in " ".join(html.fromstring(response.text).xpath("//*[@class='errorlist' or @role='alert']//text()"))
    assert as_drawn(client, response)["speed_kmh"] == ["85"]


def test_the_effect_of_an_edit_is_shown_and_nothing_is_stored(client):
    store_plans(plan())
    shown = edit(client, {"category": "rfn/ME120", "preview": "1"}).context["effects"].shown
    assert [(each.day, each.before.verdict) for each in shown] == [(day(offset), "compliant") for offset in range(3)]
    assert "compliant" not in {each.after.verdict for each in shown}
    assert record().category == "MA100"


def test_a_colleagues_change_is_not_overwritten_unseen(client):
    store_plans(plan())
    address = f"{running(0).get_absolute_url()}edit/"
    mine = as_drawn(client, address) | {"speed_kmh": "fast"}
    store_plans(plan(speed_kmh=90))
    Plan.objects.filter(retired=True).delete()
    response = client.post(address, mine)
    assert (response.status_code, record().speed_kmh) == (409, 90)
    client.post(html.fromstring(response.text).forms[-1].action, as_drawn(client, response) | {"speed_kmh": "80"})
    assert record().speed_kmh == 80


def _random_plans(random):
    plans = {}
    for _ in range(random.randint(1, 4)):
        first = random.randint(0, 10)
        calendar = {
            "first_day": day(first).isoformat(),
            "last_day": random.choice([None, day(random.randint(first, 16)).isoformat()]),
            "weekdays": random.choice([None, None, [1, 3, 5]]),
            "except_days": random.choice([None, [day(random.randint(0, 8)).isoformat()]]),
            "extra_days": random.choice([None, None, None, [day(random.randint(9, 16)).isoformat()]]),
        }
        is_one_day = random.random() < 0.2
        plans[first, is_one_day] = {"date": day(first).isoformat()} if is_one_day else calendar
    return list(plans.values())


def _slowed(stored):
    return from_content(stored.content).model_copy(update={"speed_kmh": 10})


@pytest.mark.slow
def test_however_plans_overlap_a_change_reaches_its_own_days_and_no_others():
    random, days, made = Random(1), [day(offset) for offset in range(-1, 19)], 0

    def speeds():
        known = list(Plan.objects.current())
        applying = [next((each for each in known if applies_on(each, date, known)), None) for date in days]
        return applying, [each and from_content(each.content).speed_kmh for each in applying]

    for turn in range(300):
        Plan.objects.all().delete()
        store_plans(*(plan(speed_kmh=50 + rank, **each) for rank, each in enumerate(_random_plans(random))))
        applying, before = speeds()
        if turn % 10 == 0:
            assert applying == [Plan.objects.running_on(date).first() for date in days]
        first = random.randint(0, 12)
        period = Period(day(first), day(random.randint(first, 17))) if random.random() < 0.8 else Period(day(first))
        due = [each if period.has(date) else None for each, date in zip(applying, days, strict=True)]
        chosen = [each for each in plans_by_number(["47315"])["47315"] if each in due and random.random() < 0.8]
        try:
            amend(None, [Amendment(each, _slowed(each), period) for each in chosen], Message("edited."))
        except InputError:
            assert (period, speeds()[1]) == (Period(day(first)), before)
            assert Plan.objects.filter(last_day=period.last).exists()
        else:
            made += bool(chosen)
            assert speeds()[1] == [10 if each in chosen else was for each, was in zip(due, before, strict=True)]
    assert made > 150


@pytest.mark.parametrize(
    "failing",
    [
        {"vehicles": NINE},
        {"vehicles": [*by_type(8), {"type": "Eaos", "count": 2, "load_kg": 56_000, "brake_state": "isolated"}]},
        {"vehicles": NINE, "route": "abroad"},
        {"vehicles": [*by_type(3), {"type": "Eaos", "count": 2, "load_kg": 0, "lever": "loaded"}]},
    ],
)
def test_each_remedy_gives_on_its_day_what_it_promised(client, failing):
    store_border()
    record_defect(None, wagon_number(9), "brake")
    borders = [{"before": 3, "rulebook": "cz-173-1995", "category": "freight"}] if "route" in failing else None
    store_plans(plan(borders=borders, **failing))
    usual, before = running(1), verdict(1)
    offered = review_on(usual, day(1)).named_remedies
    assert offered
    for name, remedy in offered:
        Plan.objects.filter(one_day=True).delete()
        client.post(f"{usual.get_absolute_url()}remedy/?date={day(1)}", {"remedy": name})
        after = review_on(running(1), day(1)).assessment
        assert (after.verdict, after.speed_kmh) == (remedy.assessment.verdict, remedy.assessment.speed_kmh)
        assert (running(1).one_day, len(record(1).vehicles) <= 10, verdict(2)) == (True, True, before)


def test_a_remedy_for_longer_opens_in_the_form(client):
    record_defect(None, wagon_number(9), "brake")
    store_plans(plan(vehicles=NINE))
    name, _ = review_on(running(0), MONDAY).named_remedies[0]
    edit(client, {"until": day(2)}, f"?date={day(1)}&remedy={name}")
    assert [verdict(offset) for offset in range(4)] == ["refused", "compliant", "compliant", "refused"]


def test_a_remedy_that_no_longer_helps_is_not_applied(client):
    record_defect(None, wagon_number(9), "brake")
    store_plans(plan(vehicles=NINE))
    name, _ = review_on(running(0), MONDAY).named_remedies[0]
    store_section("Amont", "Bourg", max_length_m=50)
    response = client.post(f"{running(0).get_absolute_url()}remedy/?date={MONDAY}", {"remedy": name}, follow=True)
    assert "no longer offered" in response.text
    assert Plan.objects.count() == 1


@pytest.fixture
def twelve(railway, on_monday):
    """Four plans, each on three days, end with one defective wagon."""
    record_defect(None, wagon_number(9), "brake")
    times = [{"departure": f"{hour}:00", "arrival": f"{hour}:50"} for hour in range(10, 14)]
    store_plans(*(plan(f"470{rank}", vehicles=NINE, **each) for rank, each in enumerate(times)), plan())
    return check(days=3)


def replace(client, confirm=True, **typed):
    given = {"vehicle": display(wagon_number(9)), "by": wagon_number(20), "since": MONDAY, **typed}
    shown = client.post(REPLACE, given)
    return client.post(REPLACE, given | {"confirm": shown.context["seal"]}) if confirm else shown


def test_a_wagon_is_replaced_in_every_plan_once_its_effect_was_shown(client, twelve):
    shown = replace(client, confirm=False).context["effects"].shown
    assert [(each.before.verdict, each.after.verdict) for each in shown] == [("refused", "compliant")] * 12
    assert not Plan.objects.filter(retired=True)
    replace(client)
    catch_up()
    twelve.refresh_from_db()
    assert (twelve.changes, Plan.objects.current().count()) == ({"new": 0, "cured": 12, "still": 0}, 5)
    assert record(0, "4700").vehicles[-1].as_data() == {"number": wagon_number(20), "load_kg": 56_000}


@pytest.mark.parametrize(("by", "last"), [("eaos", {"type": "Eaos"}), ("", {"number": wagon_number(8)})])
def test_it_is_replaced_by_a_type_or_only_taken_out_for_a_period(client, twelve, by, last):
    replace(client, by=by, since=day(1), until=day(2))
    assert [verdict(offset, "4701") for offset in range(4)] == ["refused", "compliant", "compliant", "refused"]
    assert record(1, "4701").vehicles[-1].as_data() == {**last, "load_kg": 56_000}


def test_the_effect_names_the_train_that_already_has_the_other_wagon(client, twelve):
    store_plans(plan("night", date=MONDAY.isoformat(), vehicles=consist(20), departure="22:00", arrival="10:30"))
    (rival,) = replace(client, confirm=False).context["rivals"]
    assert (rival.effect.plan.number, rival.effect.day, rival.plan.number) == ("4700", day(1), "night")


@pytest.mark.parametrize("by", ["Nothing", wagon_number(9), "2 × Eaos", "7500", "9999"])
def test_only_one_other_known_vehicle_can_replace_it(client, twelve, by):
    response = replace(client, confirm=False, by=by)
    assert (response.status_code, list(response.context["form"].errors)) == (422, ["by"])


def test_last_digits_stand_for_a_whole_number_which_the_effect_shows(client, twelve):
    endings = {"vehicle": wagon_number(9)[-5:], "by": wagon_number(20)[-5:]}
    shown = replace(client, confirm=False, **endings).text
    assert re.search(f"{display(wagon_number(9))}</strong> → <[^>]+>{display(wagon_number(20))}<", shown)
    replace(client, **endings)
    assert record(0, "4700").vehicles[-1].as_data() == {"number": display(wagon_number(20)), "load_kg": 56_000}


def test_a_planned_number_is_not_taken_for_the_end_of_a_registered_one(client, twelve):
    ending = wagon_number(9)[-5:]
    store_plans(plan("stranger", vehicles=[*consist(1), {"number": ending, "load_kg": 0}]))
    shown = replace(client, confirm=False, vehicle=ending).context["effects"].shown
    assert {each.plan.number for each in shown} == {"stranger"}


def test_what_was_not_shown_is_not_stored(client, twelve):
    shown = replace(client, confirm=False)
    store_plans(plan("late", vehicles=NINE))
    response = client.post(REPLACE, as_drawn(client, shown) | {"confirm": shown.context["seal"]})
    assert (response.context["plans"], verdict(0, "4700")) == (5, "refused")


def test_the_planner_mends_twelve_trains_from_the_report(open_page, planner, twelve):
    page = open_page(planner, PHONE)
    page.goto("/timetable/")
    page.get_by_role("link", name="Replace it in every plan").click()
    page.get_by_label("In its place").fill(wagon_number(20))
    page.get_by_role("button", name="Show the effect").click()
    expect(page.get_by_text("All these trains would be compliant.")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("button", name="Change 4 plans").click()
    expect(page.get_by_text("Changes are still to be checked")).to_be_visible()
    catch_up()
    expect(page.get_by_role("link", name="12 Cured")).to_be_visible()
    expect(page.locator("#results").get_by_text("Compliant")).to_have_count(12)

    page.goto(running(0).get_absolute_url())
    assert_accessible(page)
    page.get_by_role("link", name="Edit the plan").click()
    page.get_by_label("One day").check()
    page.get_by_role("group", name="Row 2").get_by_label("Vehicles").fill("12 × Eaos")
    assert_accessible(page)
    page.get_by_role("button", name="Save").evaluate("button => { button.click(); button.click(); }")
    expect(page.get_by_role("rowheader", name="12 × Eaos")).to_be_visible()
    assert [running(offset).vehicle_count for offset in (0, 1)] == [13, 11]


def test_what_a_plan_says_of_a_wagon_follows_its_number_to_another_row(client):
    store_plans(plan(vehicles=[*NINE[:-1], NINE[-1] | {"defects": ["brake"]}]))
    edit(client, {"v9-name": wagon_number(8), "v8-name": wagon_number(9)})
    assert [each.number for each in record().vehicles if each.defects] == [record().vehicles[8].number]


@pytest.mark.parametrize("code", ["Eaos 22t", "Z+Z", "Sgs 22,5"])
def test_a_plan_with_an_odd_type_can_be_edited(client, code):
    save_types(None, [TypeRecord.model_validate({"code": code, "markings": WAGON})])
    store_plans(plan(vehicles=[{"type": "BB"}, {"type": code, "count": 5, "load_kg": 0}]))
    response = edit(client, {"departure": "10:00"})
    assert response.status_code == 302


def test_the_effect_is_shown_for_the_new_running_days(client):
    store_plans(plan(weekdays=[1]))
    shown = edit(client, {"weekdays": ["2"], "preview": "1"}).context["effects"].shown
    assert {each.day.isoweekday() for each in shown} == {2}


def test_last_nights_train_keeps_the_wagon_that_it_left_with(client):
    store_plans(plan(vehicles=NINE, first_day=day(-5).isoformat(), departure="22:00", arrival="06:00"))
    store_plans(
        plan("early", date=MONDAY.isoformat(), vehicles=consist(20, locomotive=2), departure="04:00", arrival="05:00")
    )
    run = check()
    replace(client)
    catch_up()
    assert not list(run.clashes.values_list("number", "other_number", "other_day"))


@pytest.mark.parametrize("load", [{}, {"load_kg": 56_000}])
def test_a_load_given_as_a_gross_mass_passes_to_the_other_wagon(client, load):
    store_plans(plan(vehicles=[*NINE[:-1], {"number": wagon_number(9), "declared": {"gross_kg": 88_000}, **load}]))
    replace(client)
    assert record().vehicles[-1].as_data() == {"number": wagon_number(20), "load_kg": 64_000}


def test_a_replacement_with_no_end_may_start_within_an_earlier_one(client):
    store_plans(plan(vehicles=NINE, first_day=day(-60).isoformat(), extra_days=[day(-70).isoformat()]))
    replace(client, until=day(5))
    replace(client, vehicle=wagon_number(8), by=wagon_number(19), since=day(1))
    tails = [[each.number for each in record(offset).vehicles[-2:]] for offset in (0, 1, 5, 6, 500)]
    assert tails == [list(map(wagon_number, ranks)) for ranks in [(8, 20), (19, 20), (19, 20), (19, 9), (19, 9)]]


def test_a_later_import_reaches_the_days_that_were_not_changed_and_names_the_others(client):
    store_plans(plan(vehicles=NINE))
    replace(client, until=day(3))
    (remark,) = load_whole(None, dumps(plan(vehicles=NINE, speed_kmh=80))).remarks
    assert "47315 also has a plan from 2027-01-11" in str(remark)
    assert [record(offset).speed_kmh for offset in (0, 3, 4, 30)] == [None, None, 80, 80]


@pytest.mark.parametrize(("offset", "named"), [(0, "14 Jan 2027, 15 Jan 2027, 16 Jan 2027"), (3, "15 Jan 2027")])
def test_an_edit_names_the_days_on_which_another_plan_applies(client, offset, named):
    store_plans(plan(vehicles=NINE))
    replace(client, since=day(3), until=day(5))
    shown = edit(client, {"except_days": day(4).isoformat(), "preview": "1"}, offset=offset)
    assert f"does not change: {named}<" in shown.text.replace("\N{NO-BREAK SPACE}", " ")


@pytest.mark.django_db(transaction=True)
def test_of_two_changes_of_one_day_at_once_the_second_is_refused():
    store_plans(plan())
    usual = running(1)

    def change(speed_kmh):
        changed = from_content(usual.content).model_copy(update={"speed_kmh": speed_kmh})
        amend(None, [Amendment(usual, changed, Period(day(1), day(1)))], Message("edited."))

    with ThreadPoolExecutor(1) as colleague:
        with transaction.atomic():
            change(80)
            second = colleague.submit(change, 90)
            # Time for it to reach the lock.
            wait([second], timeout=0.5)
        colleague.submit(connections.close_all)
    assert (type(second.exception()), record(1).speed_kmh) == (InputError, 80)


def test_free_wagons_are_offered_and_one_in_a_yards_train_is_pointed_out(client, twelve):
    make_train(vehicles=consist(*range(10, 18), locomotive=2))
    record_defect(None, wagon_number(18), "hand-brake")
    free = client.get(f"{REPLACE}?vehicle={wagon_number(9)}").context["free"]
    assert free == [display(wagon_number(rank)) for rank in (19, 20)]
    assert [each.number for each in replace(client, False, by=wagon_number(17)).context["in_the_yards"]] == ["04712"]
