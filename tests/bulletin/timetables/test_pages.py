import io

import openpyxl
import pytest
from django.urls import reverse
from playwright.sync_api import expect

from bulletin.accounts.models import Yard
from bulletin.register.changes import VehicleRecord, clear_defect, record_defect, save_vehicles
from bulletin.timetables import runs
from bulletin.timetables.models import Plan, Run
from bulletin.trains.journeys import judge
from bulletin.trains.models import Train
from tests.support.browser import PHONE, assert_accessible
from tests.support.people import signed_in
from tests.support.railway import WAGON, wagon_number
from tests.support.timetables import MONDAY, by_type, check, consist, day, plan, store_plans
from vehicles.models import Vehicle

pytestmark = pytest.mark.usefixtures("railway")

START = "/timetable/day/start/?date=2027-01-11&number=47315"


@pytest.fixture
def defect(railway):
    return record_defect(None, Vehicle.objects.get(key=wagon_number(9)), "brake")


@pytest.fixture
def run(defect):
    """Against the run before, `new` and `=x` newly fail, `cured` is cured, and `still` still fails."""
    store_plans(plan("still", category="ME120"), plan("cured", category="ME120"), plan("fine", vehicles=by_type(20)))
    check()
    last = consist(*range(1, 10))
    store_plans(plan("cured", vehicles=by_type(3)), plan("new", vehicles=last, yard="VIL"), plan("=x", vehicles=last))
    return check()


def listed(response):
    return [result.number for result in response.context["page"]]


@pytest.mark.parametrize(
    ("query", "numbers"),
    [
        ("", ["new", "cured", "still"]),
        ("show=all", ["new", "cured", "still", "fine"]),
        ("show=cured", ["cured"]),
        ("verdict=restricted", ["still"]),
        ("yard=VIL", ["new"]),
        ("day=2027-01-12", []),
        ("q=5375+009", ["new"]),
        (f"q={wagon_number(9)}", ["new"]),
        ("cause=defect&subject=31+87+5375+009-6", ["new"]),
        ("show=x&day=0000&q=%00&page=1e99", ["new", "cured", "still"]),
    ],
)
def test_the_report_lists_what_is_new_first_and_can_be_filtered(run, reader, query, numbers):
    found = listed(signed_in(reader).get(f"/timetable/?{query}"))
    assert [number for number in found if number != "=x"] == numbers


def test_a_vehicle_leads_to_its_plans_and_a_plan_to_its_last_results(run, reader):
    client = signed_in(reader)
    assert listed(client.get("/timetable/plans/?q=31+87+5375+009-6")) == ["=x", "new"]
    assert listed(client.get("/timetable/plans/?q=5375")) == []
    address = Plan.objects.current().get(number="new").get_absolute_url()
    assert run.results.get(number="new").get_absolute_url() in client.get(address).text
    store_plans(plan("new"))
    assert "Last run" not in client.get(Plan.objects.current().get(number="new").get_absolute_url()).text


def test_the_report_takes_few_queries(run, reader, django_assert_max_num_queries):
    store_plans(*(plan(str(rank), category="ME120") for rank in range(60)))
    check()
    client = signed_in(reader)
    with django_assert_max_num_queries(16):
        assert len(listed(client.get("/timetable/"))) == 50


def test_a_train_opens_on_its_remedy_as_things_now_stand(run, reader, defect):
    address = run.results.get(number="new").get_absolute_url()
    page = signed_in(reader).get(address)
    assert "The last vehicle must be braked" in page.text
    assert page.context["review"].remedies[0].assessment.verdict == "compliant"
    assert [clash.other_number for clash in page.context["clashes"]] != []
    clear_defect(None, defect)
    assert "Things have changed since this check" in signed_in(reader).get(address).text
    Plan.objects.update(retired=True)
    assert "no longer planned" in signed_in(reader).get(address).text


def test_the_list_is_exported_with_its_filters_and_text_stays_text(run, reader):
    client = signed_in(reader)
    lines = client.get(reverse("timetables:csv", args=[run.pk]), {"show": "new"}).text.splitlines()
    assert sorted(line.split(",")[0] for line in lines[1:]) == ["'=x", "new"]
    assert "Defective vehicle,31 87 5375 009-6" in lines[1]
    sheet = openpyxl.load_workbook(io.BytesIO(client.get(reverse("timetables:xlsx", args=[run.pk])).content)).active
    assert {cell.value: cell.data_type for cell in sheet["A"][1:]} == dict.fromkeys(
        ["=x", "new", "cured", "still"], "s"
    )


def test_only_a_planner_starts_cancels_or_removes(run, agent):
    addresses = [("start-run", []), ("cancel-run", [run.pk]), ("delete-plan", [Plan.objects.current().first().pk])]
    for name, arguments in addresses:
        assert signed_in(agent).post(reverse(f"timetables:{name}", args=arguments)).status_code == 403


def test_a_run_is_started_once_for_the_days_asked_and_can_be_cancelled(planner):
    client = signed_in(planner)
    assert client.post("/timetable/runs/start/", {"first_day": "9999-12-31", "days": 2}).status_code == 422
    for _ in range(2):
        page = client.post("/timetable/runs/start/", {"first_day": MONDAY, "days": 2}, follow=True)
    assert "already being checked" in page.text
    assert Run.objects.get().dates == [MONDAY, day(1)]
    page = client.post(reverse("timetables:cancel-run", args=[Run.objects.get().pk]), follow=True)
    assert "This run was cancelled" in page.text


def test_a_planner_removes_a_plan(planner):
    store_plans(plan())
    page = signed_in(planner).post(reverse("timetables:delete-plan", args=[Plan.objects.get().pk]), follow=True)
    assert "No train is planned yet" in page.text


def test_an_agent_sees_their_yard_and_starts_a_train_once(agent):
    Yard.objects.create(code="SOT", name="Sotteville")
    store_plans(plan(yard="VIL", departure="00:00", vehicles=consist(1, 2)), plan("elsewhere", yard="SOT"))
    client = signed_in(agent)
    assert listed(client.get("/timetable/day/?date=2027-01-11")) == ["47315"]
    assert listed(client.get("/timetable/day/?date=2027-01-11&all")) == ["47315", "elsewhere"]
    assert client.post(START, {"yard": "SOT", "departure": "00:00"}).status_code == 422
    answers = [client.post(START, {"yard": "VIL", "departure": "00:00"}) for _ in range(2)]
    train = Train.objects.get()
    assert {answer.url for answer in answers} == {train.get_absolute_url()}
    assert (train.date, train.route.code, judge(train).verdict) == (MONDAY, "flat", "compliant")
    assert "Open the train" in client.get("/timetable/day/?date=2027-01-11").text


def test_wagons_planned_by_type_start_as_unknown_even_if_a_stand_in_was_registered(agent):
    save_vehicles(None, [VehicleRecord(number="Eaos ?2", type="Eaos")])
    store_plans(plan(route=["A-B"], vehicles=[*consist(), by_type(2)[1]]))
    signed_in(agent).post(START, {"yard": "VIL", "departure": "06:00"})
    train = Train.objects.get()
    assert train.entries()[1:] == [{"number": number, "load_kg": 56_000} for number in ("Eaos ?1002", "Eaos ?3")]
    findings = judge(train).legs[0].assessment.findings
    assert [(each.code, *each.positions) for each in findings] == [("vehicle-unknown", 2), ("vehicle-unknown", 3)]


def test_a_started_train_takes_the_register_over_the_markings_of_its_plan(agent, defect):
    store_plans(plan(vehicles=[*consist(1), {"number": wagon_number(9), "load_kg": 0, "markings": WAGON}]))
    signed_in(agent).post(START, {"yard": "VIL", "departure": "06:00"})
    assert judge(Train.objects.get()).verdict == "refused"


def test_a_planner_watches_a_run_and_goes_from_a_cause_to_a_remedy(open_page, run, planner, settings):
    settings.RUN_CHUNK_TRAINS = 2
    page = open_page(planner)
    page.goto("/timetable/runs/")
    page.get_by_label("First day").fill("2027-01-11")
    page.get_by_label("Number of days").fill("1")
    page.get_by_role("button", name="Check these days").click()
    expect(page.get_by_text("Copying the register")).to_be_visible()
    for _ in range(3):
        runs.perform_next()
    expect(page.get_by_text("2 of 5 trains checked")).to_be_visible()
    runs.wait(Run.objects.first())
    page.get_by_role("link", name="Defective vehicle").click()
    expect(page.locator("#results .whole-row")).to_have_count(2)
    page.get_by_label("Yard").select_option("VIL")
    expect(page.locator("#results .whole-row")).to_have_count(1)
    assert_accessible(page)
    page.locator("#results .whole-row").click()
    expect(page.locator(".remedy").first).to_contain_text("Compliant")


def test_the_pages_fit_a_phone_and_are_accessible(open_page, run, administrator):
    page = open_page(administrator, PHONE, "fr", "dark")
    result, stored = run.results.get(number="new"), Plan.objects.current().first()
    lists = ["/timetable/", "/timetable/day/?date=2027-01-11", "/timetable/plans/", "/timetable/runs/"]
    for address in [*lists, result.get_absolute_url(), stored.get_absolute_url()]:
        assert page.goto(address).status == 200
        assert_accessible(page)
