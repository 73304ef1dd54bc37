"""The report follows each change, and agrees with a full run."""

import datetime
from random import Random

import pytest
from django.utils import timezone

from bulletin.books.retiring import bring_back, retire
from bulletin.lines.changes import ROUTES, SECTIONS, add_limit, remove_limit
from bulletin.lines.records import LimitRecord
from bulletin.records.revisions import remove
from bulletin.register.changes import (
    TypeRecord,
    VehicleRecord,
    clear_defect,
    record_defect,
    remove_vehicle,
    save_types,
    save_vehicles,
)
from bulletin.timetables import runs, schedule, steps
from bulletin.timetables.changes import delete_plan
from bulletin.timetables.files.loading import load_what_reads, read_entries
from bulletin.timetables.models import Change, Plan, Result, Run, Step, Touch
from bulletin.timetables.rechecks import finding, judging, queueing
from bulletin.timetables.sources import Snapshot, take_copy
from regles.models import LineSection, SpeedLimit
from tests.support.people import signed_in
from tests.support.railway import WAGON, store_network, store_route, store_section, wagon_number
from tests.support.timetables import MONDAY, by_type, catch_up, check, consist, day, plan, store_plans
from vehicles.markings import Markings
from vehicles.models import Defect, Vehicle
from vehicles.reading.exact_json import dumps
from vehicles.reading.validation import validate
from vehicles.register import known_of

pytestmark = pytest.mark.usefixtures("railway", "on_monday")

WEAK = validate(Markings, {**WAGON, "brake": {"device": "fixed", "steps": [{"G": 20, "P": 20}]}})
_FOUND = ("number", "day", "verdict", "speed_kmh", "mass_t", "braked_t", "fragile", "cause", "subject", "findings")


@pytest.fixture
def run(railway, on_monday):
    store_plans(
        plan("nine", vehicles=consist(*range(1, 10)), departure="06:00", arrival="08:00"),
        plan("typed"),
        plan("steep", route="steep", vehicles=consist(*range(10, 20), locomotive=2)),
        plan("listed", route=["D-C", "C-B"], vehicles=by_type(12)),
    )
    return check(days=2)


def queued():
    queueing.queue_rechecks()
    return {number for step in Step.objects.all() for number in step.given.get("numbers", ())}


def verdicts(run, number):
    return list(run.results.filter(number=number).order_by("day").values_list("verdict", flat=True))


def limit(section, speed_kmh=40, first=MONDAY):
    return add_limit(None, LimitRecord(section=section, speed_kmh=speed_kmh, first_day=first, last_day=first))


def as_reported(run):
    run.refresh_from_db()
    return {
        "results": sorted(run.results.values_list(*_FOUND, "departure", "yard", "route_name")),
        "clashes": sorted(run.clashes.values_list("day", "number", "other_day", "other_number", "vehicles")),
        "tally": (run.total, run.counts, run.tally.get("fragile"), run.tally.get("clashes")),
        "causes": sorted((each["cause"], each["subject"], each["trains"]) for each in run.main_causes),
    }


def test_a_defect_shows_in_the_report_and_so_does_its_repair(run):
    result = run.results.get(number="nine", day=MONDAY)
    defect = record_defect(None, wagon_number(9), "brake")
    assert queueing.is_behind(run)
    catch_up()
    run.refresh_from_db()
    result.refresh_from_db()
    assert not queueing.is_behind(run)
    assert (result.verdict, result.change, result.own_verdict) == ("refused", Change.NEW, "compliant")
    assert [each["trains"] for each in run.main_causes if each["cause"] == "defect"] == [2]

    clear_defect(None, defect)
    catch_up()
    result.refresh_from_db()
    assert (result.verdict, result.change) == ("compliant", Change.NONE)


@pytest.mark.parametrize(
    ("change", "touched"),
    [
        (lambda: record_defect(None, wagon_number(3), "brake"), {"nine"}),
        (lambda: record_defect(None, wagon_number(20), "brake"), set()),
        (lambda: save_vehicles(None, [VehicleRecord(number=wagon_number(12), markings=WEAK)]), {"steep"}),
        (lambda: store_section("Amont", "Bourg", speed_kmh=60), {"nine", "typed", "steep"}),
        (lambda: limit("C-D"), {"steep", "listed"}),
        (lambda: store_plans(plan("typed", category="ME120")), {"typed"}),
        (lambda: store_plans(plan("later", date=day(9).isoformat())), set()),
        (lambda: store_plans(plan("typed")), set()),
        (lambda: delete_plan(None, Plan.objects.get(number="nine")), {"nine"}),
    ],
)
@pytest.mark.parametrize("most_searched", [0, 20])
def test_only_the_trains_that_a_change_touches_are_checked(run, monkeypatch, most_searched, change, touched):
    monkeypatch.setattr(finding, "MOST_SEARCHED", most_searched)
    change()
    assert queued() == touched


def test_a_train_that_is_mended_reads_cured(run):
    record_defect(None, wagon_number(9), "brake")
    failing = check(days=2)
    store_plans(plan("nine", date=MONDAY.isoformat(), vehicles=consist(*range(1, 9))))
    catch_up()
    assert [each.change for each in failing.results.filter(number="nine").order_by("day")] == [Change.CURED, Change.NEW]
    assert verdicts(run, "nine") == ["compliant", "compliant"], "an earlier run is history"


def test_what_began_to_fail_last_evening_is_news_in_the_morning(run):
    record_defect(None, wagon_number(9), "brake")
    catch_up()
    assert check().results.get(number="nine").change == Change.NEW


def test_each_coming_day_is_followed_in_the_last_run_that_covers_it(run, on_monday):
    one_day = check(day(1))
    record_defect(None, wagon_number(9), "brake")
    catch_up()
    assert (verdicts(run, "nine"), verdicts(one_day, "nine")) == (["refused", "compliant"], ["refused"])
    on_monday.shift(datetime.timedelta(days=1))
    clear_defect(None, Defect.objects.get())
    catch_up()
    assert (verdicts(run, "nine"), verdicts(one_day, "nine")) == (["refused", "compliant"], ["compliant"])


def test_a_change_made_during_a_run_reaches_it_at_its_end(run):
    record_defect(None, wagon_number(12), "hand-brake")
    second = runs.start_run(None, [MONDAY])
    runs.perform_next(second)
    record_defect(None, wagon_number(9), "brake")
    catch_up()
    assert verdicts(second, "nine") == ["refused"]
    assert list(second.results.exclude(rechecked_at=None).values_list("number", flat=True)) == ["nine"]
    assert not Touch.objects.exists()


def test_a_slow_worker_never_stores_an_old_verdict_over_a_new_one(run, monkeypatch):
    defect, judge_again = record_defect(None, wagon_number(9), "brake"), judging.judge_again

    def overtaken(*arguments):
        judged = judge_again(*arguments)
        monkeypatch.undo()
        clear_defect(None, defect)
        catch_up()
        return judged

    monkeypatch.setattr(judging, "judge_again", overtaken)
    catch_up()
    assert verdicts(run, "nine") == ["compliant", "compliant"]


def test_a_recheck_that_keeps_failing_is_never_given_up(run):
    record_defect(None, wagon_number(9), "brake")
    queueing.queue_rechecks()
    Step.objects.update(attempts=steps.MOST_ATTEMPTS + 30)
    catch_up()
    assert verdicts(run, "nine") == ["refused", "refused"]


def test_a_large_change_waits_for_the_run_that_is_under_way(run, monkeypatch):
    monkeypatch.setattr(queueing, "MOST_URGENT", 1)
    retire(None, "rfn")
    second = runs.start_run(None, [MONDAY])
    queueing.queue_rechecks()
    assert {step.run_id for step in steps.free_steps()} == {second.pk}
    catch_up()
    assert (verdicts(second, "nine"), verdicts(run, "nine")) == (["refused"], ["compliant", "refused"])


def test_the_scheduler_finds_a_change_whose_message_was_lost(run):
    record_defect(None, wagon_number(9), "brake")
    schedule.tick()
    assert Step.objects.filter(kind=Step.Kind.RECHECK).count() == 2


def test_an_old_plan_does_not_pass_for_a_line_that_could_not_be_read(run):
    mended = plan("nine", date=MONDAY.isoformat())
    loaded = _load(mended | {"speed_kmh": "fast"})
    unread = runs.wait(runs.start_run(None, [MONDAY], unread=loaded.unread, superseded=loaded.superseded))
    record_defect(None, wagon_number(3), "hand-brake")
    catch_up()
    assert verdicts(unread, "nine") == ["invalid"]
    store_plans(mended)
    catch_up()
    assert (verdicts(unread, "nine"), Run.objects.get(pk=unread.pk).total) == (["compliant"], 4)


def test_the_report_says_that_it_is_behind_and_then_asks_to_be_drawn_again(run, reader):
    client, news = signed_in(reader), f"/timetable/runs/{run.pk}/news/?finished={run.pk}&seen="
    record_defect(None, wagon_number(9), "brake")
    behind = client.get(news)
    assert "still to be checked" in behind.text
    assert "HX-Trigger" not in behind
    catch_up()
    assert "rechecked" in client.get(news)["HX-Trigger"]
    check(day(1))
    assert client.get(news)["HX-Refresh"] == "true"
    assert "See a later run for: 12" in client.get(run.get_absolute_url()).text


def test_a_train_that_is_removed_during_its_first_check_leaves_no_result(run, monkeypatch):
    store_plans(plan("brief"))
    judge_again = judging.judge_again

    def overtaken(*arguments):
        judged = judge_again(*arguments)
        monkeypatch.undo()
        delete_plan(None, Plan.objects.get(number="brief"))
        queueing.queue_rechecks()
        return judged

    monkeypatch.setattr(judging, "judge_again", overtaken)
    catch_up()
    assert verdicts(run, "brief") == []


def test_a_defect_passes_a_backlog_which_then_sends_itself_on(run, monkeypatch):
    monkeypatch.setattr(queueing, "MOST_URGENT", 3)
    monkeypatch.setattr(queueing, "STEP_TRAINS", 1)
    store_network("FR", "rfn")
    sent = queueing.queue_rechecks()
    assert (len(sent), Step.objects.count()) == (queueing.BACKLOG_AHEAD, 8)
    record_defect(None, wagon_number(9), "brake")
    sent += queueing.queue_rechecks()
    runs.perform_next()
    assert verdicts(run, "nine") == ["refused", "compliant"]
    sent += [step.pk for step in queueing.next_to_send(steps.free_steps())]
    while sent:
        sent += steps.perform(sent.pop(0))
    assert not queueing.is_behind(run)


def test_a_run_and_a_single_check_agree_on_a_type_that_brakes_its_tare(run):
    by_tare = {**WAGON, "brake": {"device": "fixed", "steps": [{"G": "tare", "P": "tare"}]}}
    save_types(None, [TypeRecord(code="Eaos", markings=validate(Markings, by_tare | {"tare_kg": 20_000}))])
    save_vehicles(None, [VehicleRecord(number=wagon_number(1), type="Eaos", markings=validate(Markings, by_tare))])
    copied = Snapshot(take_copy()).register([])[wagon_number(1)]
    assert copied == known_of([wagon_number(1)])[wagon_number(1)]
    assert copied[2] is not None


def test_rest_tells_a_rechecked_result_from_the_runs_own(run, api):
    record_defect(None, wagon_number(9), "brake")
    catch_up()
    first = api.get(f"/api/v1/runs/{run.pk}/results/?q=nine").json()["results"][0]
    assert (first["verdict"], first["verdict_in_run"]) == ("refused", "compliant")
    assert datetime.datetime.fromisoformat(first["rechecked_at"]) <= timezone.now()


def _random_change(random):
    wagon, number = wagon_number(random.randint(1, 20)), random.choice(["nine", "typed", "steep", "listed", "extra"])
    markings = random.choice([WEAK, validate(Markings, WAGON)])
    calendar = random.choice([{}, {"date": day(random.randint(-1, 2)).isoformat()}, {"weekdays": [2]}])
    times = {"departure": f"{random.randint(5, 23):02}:00", "arrival": "07:00"}
    route = random.choice(["flat", "steep", "spur", ["A-B", "B-E"], ["E-B", "B-C"], ["X", "B-A"]])
    vehicles = random.choice([by_type(), consist(*random.sample(range(1, 21), 8))])
    spur, onto_spur = LineSection.objects.filter(code="B-E"), random.choice(["B-E", "⇄B-E"])

    def one_of(rows):
        return random.sample(list(rows), min(1, len(rows)))

    return random.choice(
        [
            lambda: record_defect(None, wagon, random.choice(["brake", "half-brake"])),
            lambda: [clear_defect(None, each) for each in one_of(Defect.objects.filter(cleared_at=None))],
            lambda: save_vehicles(None, [VehicleRecord(number=wagon, type="Eaos", markings=markings)]),
            lambda: [remove_vehicle(None, each) for each in Vehicle.objects.filter(key=wagon, defects=None)],
            lambda: save_types(None, [TypeRecord(code="Eaos", markings=markings)]),
            lambda: store_section("Amont", "Bourg", speed_kmh=random.choice([60, 120])),
            lambda: store_section("Bourg", "Est", reverse_code=random.choice(["E-B", "X"]), network="FR"),
            lambda: [remove(None, SECTIONS, each.code) for each in spur.filter(steps=None)],
            lambda: spur and store_route("spur", "A-B", onto_spur),
            lambda: remove(None, ROUTES, "spur"),
            lambda: store_network("FR", random.choice(["rfn", "sncf-1947"])),
            lambda: limit(random.choice(["A-B", "D-C"]), first=day(random.randint(0, 3))),
            lambda: [remove_limit(None, each) for each in one_of(SpeedLimit.objects.all())],
            lambda: retire(None, "rfn") if random.random() < 0.2 else bring_back(None, "rfn"),
            *[lambda: _load(plan(number, route=route, vehicles=vehicles, **times, **calendar))] * 3,
            lambda: [delete_plan(None, each) for each in one_of(Plan.objects.current().order_by("pk"))],
        ]
    )


def _load(data):
    """As `check-timetable` does, which takes a plan that names what doesn't exist."""
    return load_what_reads(None, read_entries(dumps(data)), MONDAY)


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 6))])
def test_after_any_changes_the_report_is_what_a_full_run_finds(run, seed):
    random = Random(seed)
    store_network("FR", "rfn")
    store_section("Bourg", "Est", network="FR")
    _load(plan("spur", route=["A-B", "B-E"]))
    _load(plan("back", route=["E-B", "B-A"]))
    for _ in range(25):
        for _ in range(random.randint(1, 3)):
            _random_change(random)()
            if random.random() < 0.5:
                queueing.queue_rechecks()
        catch_up()
        followed, run = as_reported(run), check(days=2)
        assert followed == as_reported(run)
    assert Result.objects.exclude(rechecked_at=None).exists()
