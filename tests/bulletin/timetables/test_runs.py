import datetime

import pytest
from django.utils import timezone

from bulletin.register.changes import clear_defect, record_defect
from bulletin.timetables import checking, clashes, runs, schedule, steps
from bulletin.timetables.models import Change, Frozen, Plan, Run, Step
from bulletin.web.conflicts import ConflictError
from regles import library
from regles.models import BookVersion, LineSection, Route
from regles.rulebooks import shipped_books
from tests.support.railway import wagon_number
from tests.support.timetables import MONDAY, by_type, check, consist, day, plan, store_plans
from vehicles import numbers
from vehicles.models import Vehicle

pytestmark = pytest.mark.usefixtures("railway")


def break_brake(rank):
    return record_defect(None, Vehicle.objects.get(key=wagon_number(rank)), "brake")


def column(run, name):
    return dict(run.results.values_list("number", name))


def publish_stricter_book(first_day):
    data = shipped_books()["rfn"].as_data()
    data["version"] = "3"
    data["indices"]["categories"]["MA100"]["percents"][0]["percent"]["value"] = 67
    data["indices"]["categories"]["MA100"]["percents"][1]["percent"]["value"] = 67
    content = library.as_content(type(shipped_books()["rfn"]).model_validate(data))
    sha256 = library.fingerprint(content)
    fields = {"book_id": "rfn", "version": 3, "published_by": "rules-manager"}
    BookVersion.objects.create(in_force_from=first_day, content=content, sha256=sha256, **fields)


def test_every_train_of_every_day_gets_one_result_and_a_bad_one_stops_nothing(settings):
    settings.RUN_CHUNK_TRAINS = 2
    store_plans(
        plan("good"),
        plan("slow", category="ME120"),
        plan("unknown", vehicles=consist(1, 99)),
        plan("lost", route="steep", weekdays=[2]),
    )
    Route.objects.filter(code="steep").delete()
    run = check(days=2)
    assert (run.state, run.total) == ("finished", 7)
    assert run.counts == {"compliant": 2, "restricted": 2, "refused": 2, "invalid": 1}
    lost = run.results.get(number="lost")
    assert lost.findings_in("en")[0]["message"] == 'route: No route has the code "steep".'
    assert not Step.objects.exists()
    assert not Frozen.objects.exists()


def test_a_train_that_crashes_the_engine_is_invalid_and_the_others_are_checked(monkeypatch):
    assess = checking.assess
    monkeypatch.setattr(checking, "assess", lambda train: 1 / 0 if train.number == "2" else assess(train))
    store_plans(plan("1"), plan("2"), plan("3"))
    assert column(check(), "verdict") == {"1": "compliant", "2": "invalid", "3": "compliant"}


def test_each_train_is_judged_under_the_book_of_its_day():
    store_plans(plan())
    publish_stricter_book(day(1))
    found = check(days=2).results.order_by("day").values_list("rulebook", "verdict")
    assert list(found) == [("rfn v2", "compliant"), ("rfn v3", "restricted")]


def test_a_run_sees_nothing_of_what_changes_after_it_starts():
    store_plans(plan(vehicles=consist(1, 2, 3)))
    run = runs.start_run(None, [MONDAY])
    runs.perform_next()
    break_brake(3)
    LineSection.objects.update(speed_kmh=40)
    publish_stricter_book(MONDAY)
    store_plans(plan(vehicles=by_type(2)), plan("late"))
    schedule.prune()
    result = runs.wait(run).results.get()
    assert (result.verdict, result.speed_kmh, result.mass_t, result.rulebook) == ("compliant", 100, 330, "rfn v2")
    schedule.prune()
    assert Plan.objects.count() == 2


def test_a_run_says_what_is_new_cured_and_still_failing():
    names = ("new", "cured", "still", "fine")
    store_plans(*(plan(name, vehicles=consist(10 + rank, rank)) for rank, name in enumerate(names, start=1)))
    mended = break_brake(2)
    break_brake(3)
    first = check(days=2)
    assert first.changes == {"new": 4, "cured": 0, "still": 0}
    check(day(30))
    clear_defect(None, mended)
    break_brake(1)
    second = check(day(1), days=2)
    assert second.baseline == first
    assert column(second, "change") == dict(zip(names, Change, strict=True))
    assert second.changes == {"new": 2, "cured": 2, "still": 2}


def test_a_night_is_compared_with_the_last_and_not_with_a_longer_or_a_shorter_run():
    def nightly(offset):
        return runs.wait(runs.start_run(None, runs.coming_days(day(offset)), night=day(offset)))

    store_plans(plan())
    check(days=10)
    last_night = nightly(0)
    check(day(1))
    assert nightly(1).baseline == last_night


def test_a_restricted_train_that_becomes_refused_is_new():
    store_plans(plan(category="ME120", vehicles=consist(1, 2)))
    check()
    break_brake(2)
    assert check().results.values_list("verdict_before", "verdict", "change").get() == ("restricted", "refused", 1)


def test_one_defective_wagon_in_twelve_trains_is_one_cause():
    last, within = consist(1, 2, 7), consist(1, 7, 2)
    store_plans(*(plan(str(rank), vehicles=last if rank % 2 else within) for rank in range(12)))
    store_plans(plan("other", category="ME120", vehicles=consist(*range(5, 21))), plan("x", vehicles=consist(7, 99)))
    break_brake(7)
    first, *others = check().main_causes
    subject = numbers.display(wagon_number(7))
    assert first == {"cause": "defect", "subject": subject, "trains": 12, "new": 12, "stopped": 6}
    assert {each["cause"] for each in others} == {"vehicle-speed", "vehicle-unknown"}


def test_trains_that_one_failed_brake_would_slow_are_marked():
    store_plans(plan("short", vehicles=by_type(3)), plan("long", vehicles=by_type(20)))
    run = check()
    assert (column(run, "fragile"), run.tally["fragile"]) == ({"short": True, "long": False}, 1)


@pytest.mark.parametrize(
    ("first", "second", "certain"),
    [
        (("06:00", "10:00"), (0, "09:59", "12:00"), [True]),
        (("06:00", "10:00"), (0, "10:00", "12:00"), []),
        (("23:50", "02:00"), (1, "00:10", "04:00"), [True]),
        (("23:50", "02:00"), (1, "02:00", "04:00"), []),
        (("06:00", None), (0, "18:00", "20:00"), [False]),
        ((None, None), (0, "18:00", "20:00"), [False]),
        ((None, None), (1, None, None), []),
    ],
)
def test_a_vehicle_in_two_trains_at_once_is_reported(first, second, certain):
    offset, departure, arrival = second
    store_plans(
        plan("1", date=MONDAY, departure=first[0], arrival=first[1], vehicles=consist(1, 2)),
        plan("2", date=day(offset), departure=departure, arrival=arrival, vehicles=consist(2, 3, locomotive=2)),
        plan("by type", date=day(offset)),
        plan("by type too", date=day(offset)),
    )
    found = check(day(offset)).clashes.values_list("number", "other_number", "vehicles", "certain")
    assert list(found) == [("2", "1", wagon_number(2), each) for each in certain]


def test_a_day_with_too_many_vehicles_is_swept_in_parts(monkeypatch):
    monkeypatch.setattr(clashes, "MOST_WATCHED", 8)
    store_plans(plan("1", vehicles=consist(*range(1, 12))), plan("2", vehicles=consist(*range(9, 20), locomotive=2)))
    found = [key for clash in check().clashes.all() for key in clash.vehicle_keys]
    assert sorted(found) == [wagon_number(rank) for rank in (9, 10, 11)]


def test_two_workers_that_both_finish_a_chunk_store_it_once(monkeypatch):
    store_plans(plan("1"), plan("2"))
    run = runs.start_run(None, [MONDAY])
    runs.perform_next()
    chunk, check_trains = Step.objects.get(kind="trains"), checking.check_trains

    def overtaken(*arguments):
        monkeypatch.undo()
        Step.objects.update(held_until=timezone.now())
        steps.perform(chunk.pk)
        return check_trains(*arguments)

    monkeypatch.setattr(checking, "check_trains", overtaken)
    steps.perform(chunk.pk)
    assert (runs.wait(run).state, run.checked, run.results.count()) == ("finished", 2, 2)


def test_a_step_that_always_fails_breaks_the_run_off(monkeypatch):
    monkeypatch.setattr(checking, "check_trains", lambda *arguments: 1 / 0)
    store_plans(plan())
    run = runs.start_run(None, [MONDAY])
    assert runs.wait(run, lambda _: Step.objects.update(held_until=None)).state == "failed"


def test_a_cancelled_run_stops_and_is_no_baseline(settings, planner):
    settings.RUN_CHUNK_TRAINS = 1
    store_plans(plan("1"), plan("2"), plan("3"))
    run = runs.start_run(planner, [MONDAY])
    with pytest.raises(ConflictError):
        runs.start_run(planner, [MONDAY])
    for _ in range(3):
        runs.perform_next()
    runs.cancel_run(planner, run.pk)
    assert (runs.wait(run).state, run.checked, run.total, runs.perform_next()) == ("cancelled", 1, 3, False)
    with pytest.raises(ConflictError):
        runs.cancel_run(planner, run.pk)
    assert check().baseline is None


def test_old_runs_are_pruned_but_never_the_last():
    store_plans(plan("1", vehicles=consist(1)), plan("2", vehicles=consist(1)))
    old, last = check(), check()
    schedule.prune()
    assert Run.objects.count() == 2
    Run.objects.update(ended_at=timezone.now() - datetime.timedelta(days=31))
    schedule.prune()
    schedule.prune()
    assert list(Run.objects.all()) == [last]
    assert (old.results.count(), old.clashes.count(), last.results.count()) == (0, 0, 2)
