import datetime
from zoneinfo import ZoneInfo

import pytest

from bulletin.timetables import health, runs, schedule
from bulletin.timetables.models import Plan, Run, Step
from tests.support.people import signed_in
from tests.support.timetables import MONDAY, consist, day, plan, store_plans

PARIS = ZoneInfo("Europe/Paris")


@pytest.fixture
def set_clock(railway, monkeypatch):
    """A timetable stored long ago, and a clock to set."""
    store_plans(plan(), plan("R&D", vehicles=consist(99)))
    Plan.objects.update(stored_at=datetime.datetime(2020, 1, 1, tzinfo=datetime.UTC))

    def set_to(date, hour, later=datetime.timedelta()):
        moment = datetime.datetime.combine(date, datetime.time(hour), PARIS).astimezone(datetime.UTC) + later
        monkeypatch.setattr("django.utils.timezone.now", lambda: moment)
        return moment

    return set_to


def work():
    while runs.perform_next():
        pass


@pytest.mark.parametrize("night", [datetime.date(2027, 3, 28), datetime.date(2027, 10, 31)])
@pytest.mark.parametrize("hour", ["00:00", "02:30", "03:00"])
def test_the_night_when_the_clocks_change_has_one_run(set_clock, settings, night, hour):
    settings.NIGHTLY_AT = datetime.time.fromisoformat(hour)
    eve, started = night - datetime.timedelta(days=1), []
    for half_hours in range(24):
        moment = set_clock(eve, 22, half_hours * datetime.timedelta(minutes=30))
        before = Run.objects.count()
        schedule.start_nightly_run()
        started += [moment.astimezone(PARIS).strftime("%H:%M")] * (Run.objects.count() - before)
    assert list(Run.objects.values_list("night", flat=True)) == [night, eve]
    assert started[1] == ("03:30" if (night.month, hour) == (3, "02:30") else hour)


def test_a_timetable_loaded_after_the_hour_waits_for_the_next_night(set_clock):
    Plan.objects.update(stored_at=set_clock(MONDAY, 9))
    set_clock(MONDAY, 23)
    schedule.tick()
    assert (Run.objects.count(), health.nightly_state().state) == (0, "none")
    set_clock(day(1), 3)
    schedule.tick()
    assert Run.objects.get().dates == [day(1), day(2), day(3)]


def test_a_schedule_that_is_off_starts_nothing_and_misses_nothing(set_clock, settings):
    settings.NIGHTLY_AT = None
    set_clock(MONDAY, 12)
    schedule.tick()
    assert (Run.objects.count(), health.nightly_state().state) == (0, "none")


def test_a_missed_night_is_shown_until_it_is_made_up(set_clock, planner):
    def report():
        return signed_in(planner).get("/timetable/").text

    set_clock(MONDAY, 3)
    schedule.tick()
    work()
    set_clock(day(1), 4)
    assert health.nightly_state().state == "ok"
    assert "The nightly run" not in report()
    moment = set_clock(day(1), 5)
    assert health.nightly_state() == health.Nightly("missed", day(1))
    assert "The nightly run of 12 Jan 2027 did not happen" in report()

    Run.objects.filter(pk=runs.start_run(planner).pk).update(started_at=moment)
    work()
    assert health.nightly_state().state == "made-up"
    schedule.tick()
    assert "The nightly run of 12 Jan 2027 has not finished" in report()
    work()
    assert health.nightly_state().state == "ok"


@pytest.fixture
def with_digest(settings):
    settings.EMAIL_HOST, settings.DIGEST_TO = "localhost", ["planning@example.org"]
    settings.PUBLIC_URL = "https://bulletin.example.org"


def test_the_nightly_run_alone_sends_a_digest(set_clock, with_digest, mailoutbox):
    set_clock(MONDAY, 3)
    schedule.tick()
    runs.start_run(None)
    work()
    (mail,) = mailoutbox
    assert mail.subject.replace("\xa0", " ") == "Plan de transport, 11 jan. 2027. Nouveaux non conformes au plan : 3"
    assert "3  Véhicule inconnu 31 87 5375 099" in mail.body
    assert f"https://bulletin.example.org/timetable/runs/{Run.objects.last().pk}/" in mail.body


def test_a_mail_server_that_is_down_delays_the_digest_and_not_the_report(
    set_clock, with_digest, mailoutbox, monkeypatch
):
    def refuse(*arguments):
        raise ConnectionRefusedError

    set_clock(MONDAY, 3)
    schedule.tick()
    with monkeypatch.context() as outage:
        outage.setattr("bulletin.timetables.digest.send_mail", refuse)
        work()
    assert (Run.objects.get().state, len(mailoutbox)) == ("finished", 0)
    set_clock(MONDAY, 4)
    work()
    assert (len(mailoutbox), Step.objects.count()) == (1, 0)


def test_the_broker_is_none_up_or_down(settings, redis_server):
    assert health.broker_state() == "none"
    settings.REDIS_URL = redis_server.url
    assert health.broker_state() == "ok"
    redis_server.stop()
    assert health.broker_state() == "down"
