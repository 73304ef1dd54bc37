import datetime
from zoneinfo import ZoneInfo

import pytest

from bulletin.timetables import alarms, health, runs, schedule, steps
from bulletin.timetables.models import Plan, Run, Step
from tests.support.peers import MailServer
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
        outage.setattr("bulletin.timetables.digest.get_connection", refuse)
        work()
    assert (Run.objects.get().state, len(mailoutbox)) == ("finished", 0)
    set_clock(MONDAY, 4)
    work()
    assert (len(mailoutbox), Step.objects.count()) == (1, 0)


def break_off():
    Step.objects.update(attempts=steps.MOST_ATTEMPTS)
    work()


def minutes(count):
    return datetime.timedelta(minutes=count)


def subjects(mails):
    return [each.subject.replace("\xa0", " ") for each in mails]


def test_a_run_that_breaks_off_is_told_at_once_and_tried_again(set_clock, with_digest, mailoutbox, api, planner):
    set_clock(MONDAY, 3)
    schedule.tick()
    break_off()
    broken = Run.objects.get()
    assert api.get("/readyz").json()["nightly_run"] == "failed"
    schedule.tick()
    schedule.tick()
    assert subjects(mailoutbox) == ["Le contrôle de nuit du 11 jan. 2027 s’est interrompu"]
    assert f"https://bulletin.example.org/timetable/runs/{broken.pk}/" in mailoutbox[0].body
    assert Run.objects.count() == 1

    set_clock(MONDAY, 3, minutes(1))
    schedule.tick()
    schedule.tick()
    assert list(Run.objects.values_list("night", "state")) == [(MONDAY, "waiting"), (None, "failed")]
    assert health.nightly_state().state == "failed"
    report = signed_in(planner).get("/timetable/").text
    assert "The nightly run of 11 Jan 2027 broke off" in report
    assert "It is being tried again." in report
    work()
    assert health.nightly_state().state == "ok"
    assert [each.partition(",")[0] for each in subjects(mailoutbox)[1:]] == ["Plan de transport"]


def test_a_night_is_tried_again_three_times_and_told_once(set_clock, with_digest, mailoutbox):
    started = []
    for minute in range(60):
        set_clock(MONDAY, 3, minutes(minute))
        schedule.tick()
        started += [minute] * Step.objects.count()
        break_off()
    assert (started, len(mailoutbox), health.nightly_state().state) == ([0, 1, 6, 36], 1, "failed")
    set_clock(day(1), 3)
    schedule.tick()
    work()
    assert health.nightly_state().state == "ok"


def test_a_run_that_ends_short_of_trains_sends_an_alarm_and_no_digest(set_clock, with_digest, mailoutbox):
    set_clock(MONDAY, 3)
    schedule.tick()
    Run.objects.update(total=1)
    work()
    schedule.tick()
    assert subjects(mailoutbox) == ["Le contrôle de nuit du 11 jan. 2027 s’est interrompu"]


@pytest.mark.parametrize("outcome", ["made-up", "missed"])
def test_a_night_that_a_planner_has_made_up_or_cancelled_is_not_tried_again(set_clock, planner, outcome):
    moment = set_clock(MONDAY, 3)
    schedule.tick()
    if outcome == "made-up":
        break_off()
        Run.objects.filter(pk=runs.start_run(planner).pk).update(started_at=moment)
        work()
    else:
        runs.cancel_run(planner, Run.objects.get().pk)
    set_clock(MONDAY, 6)
    schedule.tick()
    assert (health.nightly_state().state, Step.objects.count()) == (outcome, 0)


def test_a_night_that_cannot_start_still_raises_its_alarm(set_clock, with_digest, mailoutbox, monkeypatch):
    monkeypatch.setattr(runs, "start_run", lambda *arguments, **options: 1 / 0)
    set_clock(MONDAY, 5)
    schedule.tick()
    assert subjects(mailoutbox) == ["Le contrôle de nuit du 11 jan. 2027 n’a pas eu lieu"]


@pytest.fixture
def smtp(settings, with_digest):
    with MailServer() as server:
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT, settings.EMAIL_USE_TLS = "127.0.0.1", server.port, False
        yield server


def test_a_refused_recipient_is_logged_and_the_others_get_one_digest(set_clock, smtp, settings, caplog):
    settings.DIGEST_TO = ["first@example.org", "gone@example.org", "a@b@example.org", "last@example.org"]
    smtp.unknown = {"gone@example.org"}
    set_clock(MONDAY, 3)
    schedule.start_nightly_run()
    work()
    assert ([each["To"] for each in smtp.mails], Step.objects.count()) == (["first@example.org", "last@example.org"], 0)
    gone, misspelt = caplog.messages
    assert gone.startswith("The e-mail to gone@example.org was refused")
    assert "no such user" in gone
    assert misspelt.startswith("The e-mail to a@b@example.org was refused")


def test_an_alarm_that_reached_nobody_is_sent_again_later(set_clock, smtp):
    smtp.unknown, received = {"planning@example.org"}, []
    for minute in (0, 1, 5, 30):
        set_clock(MONDAY, 5, minutes(minute))
        alarms.raise_if_due()
        smtp.unknown.clear()
        received.append(len(smtp.mails))
    assert received == [0, 0, 1, 1]
