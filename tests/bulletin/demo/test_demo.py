import re

import pytest
from django.contrib.auth import authenticate
from django.test import RequestFactory

from bulletin.accounts.models import User
from bulletin.accounts.roles import Role
from bulletin.demo import is_loaded, loading
from bulletin.issued.states import bulletins_of
from bulletin.journal.models import Entry
from bulletin.timetables import chart
from bulletin.timetables.models import Run
from bulletin.trains.journeys import judge_many
from bulletin.trains.models import Train
from tests.support.people import signed_in
from tests.support.railway import store_section
from vehicles.models import Vehicle
from vehicles.reading.faults import InputError

# For each train in the order of departure, its errors and restrictions.
LESSONS = [
    *[("41210", set()), ("4712", set()), ("52304", set()), ("47302", set()), ("60418", set())],
    ("47330", {"index-lowered"}),
    ("4831", {"speed-reduced"}),
    ("47315", {"tail-unbraked"}),
    ("60552", {"tail-unbraked"}),
    ("44120", set()),
    ("109", set()),
    ("47388", {"lever-too-high"}),
    ("41210", set()),
    ("73001", {"vehicle-speed"}),
    ("60710", {"table-missing"}),
    ("4835", {"derive-second-half", "speed-reduced"}),
    *[("4102", set()), ("60554", set())],
    ("44122", {"too-long"}),
    ("52320", {"protective-distance"}),
    ("47315", set()),
]


def grave_findings(journey):
    return {each.code for leg in journey.legs for each in leg.assessment.findings if each.severity != "warning"}


def test_the_demo_shows_what_it_is_meant_to_and_loads_only_once(transactional_db):
    loading.load_once()
    journeys = judge_many(list(Train.objects.all()))
    assert [(journey.stored.number, grave_findings(journey)) for journey in journeys] == LESSONS
    assert [journey.stored.number for journey in journeys if len(journey.legs) > 1] == ["60418", "44120", "44122"]
    states = sorted(each.state for listed in bulletins_of(journeys).values() for each in listed)
    assert states == ["outdated", "valid", "valid", "valid"]

    run = Run.objects.first()
    failing = [bar.failing for bar in chart.bars(run) if bar.run]
    assert (len(failing), len(set(failing))) == (14, 3)
    assert run.results.filter(number="44130", verdict="compliant", rulebook="rfn v2 → cz-173-1995 v1").exists()
    first_day = run.results.filter(day=run.days[0])
    assert all(run.changes.values())
    assert run.clashes.exists()
    assert [(each.cause, each.verdict) for each in first_day.filter(number__startswith="4800")] == [
        ("defect", "refused")
    ] * 4
    passing = first_day.filter(category="MA100", verdict="compliant")
    assert len([each for each in passing if 57 <= 100 * each.braked_t / each.mass_t < 60]) == 3
    assert "are invented" in signed_in(User.objects.get(username="reader")).get("/register/").text

    logged = Entry.objects.count()
    loading.load_once()
    assert (Entry.objects.count(), Vehicle.objects.count() > 500) == (logged, True)


def test_each_start_gives_every_role_a_new_password(db):
    for role in Role:
        User.objects.create_user(role.value, role=role)
    old, new = (loading.new_sign_ins().figures["password"] for _ in range(2))
    request = RequestFactory().post("/")
    assert [authenticate(request, username=role.value, password=new).role for role in Role] == list(Role)
    assert authenticate(request, username="agent", password=old) is None


def test_it_never_goes_into_a_database_that_holds_other_data(db):
    store_section("Amont", "Bourg")
    with pytest.raises(InputError, match="already holds data"):
        loading.load_once()
    assert (is_loaded(), User.objects.count()) == (False, 0)


@pytest.mark.slow
def test_the_server_loads_it_and_prints_its_sign_ins(site):
    log = site.serve("--demo").log.read_text()
    assert re.search(r"invented\. Sign in with the password \S{14} ", log)
    assert re.findall(r"^  (\S+)", log, re.MULTILINE) == Role.values
    assert "create the administrator" not in log
