"""How a route goes wrong, at each door. The train is a 90 t locomotive and ten wagons of 80 t, braked 52 t."""

import datetime
import json
from typing import NamedTuple

import pytest
from django.urls import reverse
from django.utils import timezone
from pytest_django.asserts import assertContains, assertNotContains

from bulletin import cli
from bulletin.accounts.models import Yard
from bulletin.accounts.roles import Role
from bulletin.issued import verifying
from bulletin.lines.changes import add_limit
from bulletin.lines.records import LimitRecord
from bulletin.timetables.models import Result
from bulletin.timetables.report import review
from bulletin.trains.journeys import judge
from bulletin.trains.models import Train
from regles.engine.reading import read_data
from regles.models import LineSection, Retirement, RouteStep
from regles.rulebooks import ShippedSources
from regles.sources import StoredSources
from tests.support import timetables
from tests.support.bulletins import issue_tested
from tests.support.forms import as_drawn
from tests.support.people import make_user, signed_in
from tests.support.railway import store_route, store_section
from tests.support.rest import send
from tests.support.trains import consist, make_train

pytestmark = pytest.mark.usefixtures("railway")

FIRST_ISOLATED = consist(10, w1={"brake_state": "isolated"})
SIDING = {"name": "Siding", "forfaitaire": True, "down_permille": 2, "up_permille": 2, "speed_kmh": 100}


class Answer(NamedTuple):
    verdict: str
    speed_kmh: int | None
    codes: set[str]


def document(route, vehicles=None):
    return {"number": "1", "rulebook": "rfn", "category": "MA100", "route": route, "vehicles": vehicles or consist(10)}


def answer_of(result):
    return Answer(result["verdict"], result["speed_kmh"], {found["code"] for found in result["findings"]})


def checked(api, data):
    response = send(api, "POST", "checks/", data)
    assert response.status_code == 200
    return response.json()


def in_the_night(plan):
    timetables.store_plans(plan)
    result = Result.objects.get(run=timetables.check())
    return Answer(result.verdict, result.speed_kmh, {found[0] for found in json.loads(result.findings or "[]")})


@pytest.fixture(params=["rest", "command", "nightly run", "stored train"])
def door(request, api, tmp_path, capsysbinary, monkeypatch):
    """Judges a route and vehicles, whichever way they come."""

    def by_rest(route, vehicles=None):
        return answer_of(checked(api, document(route, vehicles)))

    def by_command(route, vehicles=None):
        monkeypatch.setattr("bulletin.commands.check.environment.has_database", lambda: True)
        monkeypatch.setattr("bulletin.commands.check.open_site", lambda language: None)
        (tmp_path / "train.json").write_text(json.dumps(document(route, vehicles)))
        with pytest.raises(SystemExit):
            cli.main(["check", str(tmp_path / "train.json"), "--format", "json"])
        return answer_of(json.loads(capsysbinary.readouterr().out))

    def by_night(route, vehicles=None):
        return in_the_night(timetables.plan(route=route, vehicles=vehicles or consist(10)))

    def by_train(route, vehicles=None):
        train = make_train(route=None, sections=route, vehicles=vehicles or consist(10))
        return answer_of(judge(train).legs[0].assessment.as_dict("en"))

    return {"rest": by_rest, "command": by_command, "nightly run": by_night, "stored train": by_train}[request.param]


def copied(api, code="flat"):
    return send(api, "GET", f"routes/{code}/sections/").json()["route"]


def limit(first, last, speed_kmh=40):
    add_limit(None, LimitRecord(section="B-C", speed_kmh=speed_kmh, first_day=first, last_day=last))


@pytest.mark.parametrize("route", [["A-B", "C-D"], ["A-B", "C-B", "C-D"]])
def test_stored_sections_that_do_not_join_are_refused(door, route):
    store_section("Clairval", "Dent")
    answer = door(route)
    assert (answer.verdict, answer.codes) == ("refused", {"route-broken"})


def test_a_turn_back_is_a_reversal(door):
    assert door(["A-B", "B-A"], FIRST_ISOLATED).verdict == "refused"


def test_the_same_train_may_go_straight_on(door):
    assert door(["A-B", "B-C"], FIRST_ISOLATED).verdict == "compliant"


def test_a_reversal_that_the_stored_routes_know_counts_both_ways(door):
    store_section("Bourg", "Etang")
    store_route("branch", "A-B", "⇄B-E")
    assert door(["E-B", "B-A"], FIRST_ISOLATED).verdict == "refused"


def test_no_reversal_is_inferred_where_a_stored_route_goes_straight_on(door):
    store_route("by-the-yard", "A-B", "⇄B-C")
    assert door(["A-B", "B-C"], FIRST_ISOLATED).verdict == "compliant"


def test_a_limit_added_after_sections_were_copied_counts(door, api):
    route = copied(api)
    limit(min(timezone.localdate(), timetables.MONDAY), max(timezone.localdate(), timetables.MONDAY))
    assert door(route) == ("compliant", 40, {"temporary-limit"})


def test_a_retired_book_clears_no_train(door):
    Retirement.objects.create(book_id="rfn", category="MA100")
    assert door(["A-B"]) == ("refused", None, {"book-retired"})


def test_copied_sections_join_like_stored_ones(api):
    assert "route-broken" in answer_of(checked(api, document(copied(api)[::-1]))).codes


def test_a_section_that_is_not_stored_joins_any_other(api):
    assert checked(api, document(["A-B", {**SIDING, "code": "X-Y"}, "C-B"]))["verdict"] == "compliant"


def test_a_dash_in_a_points_name_hides_no_gap(api):
    store_section("Bourg", "Paris – Nord")
    store_section("Nord", "Ouest")
    assert "route-broken" in answer_of(checked(api, document(["B-P", "N-O"]))).codes


@pytest.mark.parametrize(
    ("name", "given", "stored", "counted"),
    [
        ("speed_kmh", 120, 80, 80),
        ("speed_kmh", 60, 80, 60),
        ("down_permille", 2, 9, 9),
        ("down_permille", 9, 2, 9),
        ("up_permille", 2, 9, 9),
        ("forfaitaire", True, False, False),
        ("forfaitaire", False, True, False),
        ("locomotive_surplus", True, False, False),
        ("mountain", False, True, True),
        ("stopping_distance_m", 1200, 700, 700),
        ("stopping_distance_m", None, 700, 700),
        ("max_length_m", 400, 500, 400),
        ("max_length_m", None, 500, 500),
        ("max_length_m", 500, None, 500),
        # The book's own length is the lower.
        ("max_length_m", 3000, None, None),
        ("max_length_m", None, 3000, None),
    ],
)
def test_the_stricter_of_each_figure_counts(name, given, stored, counted):
    usual = {key: value for key, value in SIDING.items() if key != "name"}
    store_section("Bourg", "Etang", **{**usual, name: stored})
    train = read_data(document([{**SIDING, "code": "B-E", name: given}]), StoredSources())[1]
    assert getattr(train.sections[0], name) == counted
    assert [notice.code for notice in train.notices] == ([] if counted == given else ["figures-differ"])


def test_a_bulletin_over_a_corrected_copy_that_turns_back_verifies(api):
    out = copied(api)[0]
    store_section("Amont", "Bourg", speed_kmh=80)
    bulletin = issue_tested(make_train(route=None, sections=[out, "B-A"]))
    assert [(each["speed_kmh"], each.get("reverses")) for each in bulletin.kept.train["route"]] == [
        (80, None),
        (80, True),
    ]
    assert list(verifying.faults()) == []


def test_a_sealed_turn_back_is_read_as_it_was_sealed(api):
    out = copied(api)[0]
    sealed = document([out, {**out, "code": "B-A", "name": "Bourg – Amont"}], [{"number": "1"}])
    assert not any(section.reverses for section in read_data(sealed, ShippedSources())[1].sections)


def test_a_route_is_kept_with_its_turn_back(api):
    store_route("back", "A-B", "B-A")
    assert [step.get("reverses") for step in send(api, "GET", "routes/back/").json()["steps"]] == [False, True]


def test_an_earlier_route_with_an_unmarked_turn_back_reverses():
    store_route("back", "A-B", "B-A")
    RouteStep.objects.update(reverses=False)
    assert judge(make_train(route="back", vehicles=FIRST_ISOLATED)).verdict == "refused"
    assert in_the_night(timetables.plan(route="back", vehicles=FIRST_ISOLATED)).verdict == "refused"


def test_a_stored_route_that_no_longer_joins_is_refused_and_the_report_names_the_section():
    LineSection.objects.filter(code="B-C").update(start="Ailleurs")
    assert in_the_night(timetables.plan()) == ("refused", None, {"route-broken"})
    assert Result.objects.get().subject == "B-C"
    assert judge(make_train()).verdict == "refused"


def test_a_one_way_section_that_a_route_runs_backwards_keeps_its_direction_when_copied(api):
    store_route("home", "C-B", "B-A")
    LineSection.objects.filter(code="B-C").update(reverse_code="")
    route = copied(api, "home")
    train = read_data(document(route), StoredSources())[1]
    assert (train.as_document()["route"], train.notices) == (route, [])


@pytest.mark.parametrize("route", ["flat", ["A-B", "B-C"]])
@pytest.mark.parametrize(
    ("departure", "limited_day", "speed_kmh"),
    [("23:55", 1, 40), ("23:55", 2, 40), ("23:55", 3, 100), ("23:55", -1, 100), (None, 0, 40), (None, 1, 100)],
)
def test_a_plan_has_the_limits_of_every_day_on_which_it_may_be_under_way(route, departure, limited_day, speed_kmh):
    limit(timetables.day(limited_day), timetables.day(limited_day))
    assert in_the_night(timetables.plan(route=route, departure=departure)).speed_kmh == speed_kmh
    assert review(Result.objects.get()).assessment.speed_kmh == speed_kmh


def test_the_days_follow_the_length_of_a_journey(settings):
    settings.JOURNEY_HOURS = 6
    limit(timetables.day(1), timetables.day(1))
    assert in_the_night(timetables.plan(departure="17:00")).speed_kmh == 100
    assert in_the_night(timetables.plan(departure="19:00")).speed_kmh == 40


def test_a_train_that_leaves_at_23_55_has_the_limit_that_starts_at_midnight():
    today = timezone.localdate()
    limit(today + datetime.timedelta(days=1), today + datetime.timedelta(days=1))
    departure = timezone.localtime().replace(hour=23, minute=55)
    assert judge(make_train(departure=departure.isoformat())).legs[0].assessment.speed_kmh == 40


NEW = "/trains/new/"
HEADING = {"number": "47001", "route": "flat", "category": "rfn/MA100"}


@pytest.fixture
def amont(db):
    return Yard.objects.create(code="AMT", name="AMONT")


def fill(client, page=NEW, **typed):
    return client.post(NEW, {**as_drawn(client, page), **typed})


def yards_of_trains():
    return [train.yard.code for train in Train.objects.all()]


def test_the_yard_is_proposed_from_the_route(yard, amont):
    client = signed_in(make_user(Role.AGENT, Yard.objects.create(code="ABB", name="Abbeville"), yard, amont))
    fill(client, **HEADING)
    assert yards_of_trains() == ["AMT"]


def test_no_yard_is_taken_by_default_and_one_question_is_enough(yard, amont):
    client = signed_in(make_user(Role.AGENT, Yard.objects.create(code="ABB", name="Abbeville"), yard))
    asked = fill(client, **HEADING)
    assertContains(asked, "The route starts at Amont. Which yard forms the train?", status_code=422)
    assert yards_of_trains() == []
    fill(client, asked, yard="VIL")
    assert yards_of_trains() == ["VIL"]


@pytest.mark.parametrize("has_both", [False, True])
def test_a_yard_that_is_not_where_the_route_starts_is_asked_about(yard, amont, has_both):
    client = signed_in(make_user(Role.AGENT, yard, *[amont] * has_both))
    asked = fill(client, **HEADING, yard="VIL")
    assertContains(asked, "Does Villeneuve form this train?", status_code=422)
    assert fill(client, asked).status_code == 422
    fill(client, asked, away_from="Amont")
    assert yards_of_trains() == ["VIL"]


def test_the_answer_outlasts_another_fault_but_not_another_route(agent, amont):
    Yard.objects.create(code="BRG", name="Bourg")
    store_route("short", "B-C")
    client = signed_in(agent)
    refused = fill(client, **HEADING | {"number": ""}, away_from="Amont")
    assert fill(client, refused, number="1", route="short").status_code == 422
    assert fill(client, refused, number="1").status_code == 302


def test_an_only_yard_is_not_asked_about_where_no_other_is_at_the_start(agent):
    fill(signed_in(agent), **HEADING)
    assert yards_of_trains() == ["VIL"]


def test_what_is_retired_is_offered_only_to_the_train_that_has_it(agent, train):
    Retirement.objects.bulk_create([Retirement(book_id="sncf-1947"), Retirement(book_id="rfn", category="MA100")])
    client = signed_in(agent)
    for address in (NEW, f"{NEW}?copy={train.pk}"):
        page = client.get(address)
        assertContains(page, "rfn/MA80")
        assertNotContains(page, "rfn/MA100")
        assertNotContains(page, "1947")
    assertContains(client.get(reverse("trains:heading", args=[train.pk])), "rfn/MA100")
