import json

import pytest
from django.utils import timezone

from bulletin import cli
from bulletin.commands.terminal import run_report
from bulletin.timetables.models import Plan, Run
from tests.support.processes import SAMPLES
from tests.support.timetables import MONDAY, consist, day, plan, store_plans


@pytest.fixture
def check_timetable(railway, tmp_path, capsysbinary, monkeypatch):
    """The command in this process, on a file of these lines: its status, its output and its messages."""
    monkeypatch.setattr("bulletin.commands.check_timetable.open_site", lambda language: None)

    def run(lines, *options, name="timetable.jsonl"):
        path = tmp_path / name
        path.write_text(
            "".join((each if isinstance(each, str) else json.dumps(each, default=str)) + "\n" for each in lines or ())
        )
        with pytest.raises(SystemExit) as ended:
            cli.main(["check-timetable", *([] if lines is None else [str(path)]), "--lang", "en", *map(str, options)])
        output, said = (each.decode() for each in capsysbinary.readouterr())
        return ended.value.code, json.loads(output) if output.startswith("{") else output, said

    return run


ON_MONDAY = ("--date", MONDAY, "--format", "json")
GOOD, SLOW = plan("good", date=MONDAY), plan("slow", date=MONDAY, category="ME120")
REFUSED = plan("refused", date=MONDAY, vehicles=consist(99))


def counts(compliant=0, restricted=0, refused=0, invalid=0):
    return {"compliant": compliant, "restricted": restricted, "refused": refused, "invalid": invalid}


@pytest.mark.parametrize(
    ("lines", "status", "expected"),
    [
        ([GOOD, SLOW, plan("tuesday", date=day(1), vehicles=consist(99))], 0, counts(1, 1)),
        ([GOOD, REFUSED], 1, counts(1, refused=1)),
        (["oops", GOOD, REFUSED, GOOD, plan("lost", date=MONDAY, route=["X-Y"])], 2, counts(1, 0, 1, 3)),
    ],
)
def test_the_counts_and_the_status_are_the_same_each_time(check_timetable, lines, status, expected):
    for _ in range(2):
        code, report, _ = check_timetable(lines, *ON_MONDAY)
        assert (code, report["counts"]) == (status, expected)


def test_a_bad_line_is_named_and_its_older_plan_does_not_pass_for_it(check_timetable):
    check_timetable([GOOD, SLOW], *ON_MONDAY)
    _, report, said = check_timetable([SLOW, {**GOOD, "speed_kmh": 900}], *ON_MONDAY)
    assert report["counts"] == counts(restricted=1, invalid=1)
    assert (report["failing"][0]["number"], report["failing"][0]["line"]) == ("good", 2)
    assert "line 2, speed_kmh: Expected a whole number from 5 to 350" in said


def test_a_line_with_no_date_is_for_the_day_checked_or_else_today(check_timetable):
    assert check_timetable([plan("1", date=None)], *ON_MONDAY)[1]["counts"] == counts(1)
    check_timetable([plan("2", date=None)])
    assert dict(Plan.objects.values_list("number", "last_day")) == {"1": MONDAY, "2": timezone.localdate()}


def test_with_no_date_the_days_of_the_file_are_checked_too(check_timetable):
    status, text, said = check_timetable([{**REFUSED, "date": "2199-01-01"}])
    assert status == 1
    assert "refused · 2199-01-01 · Refused · Not in the register" in text
    assert "1 of 1 trains checked" in said


def test_the_heading_is_in_the_readers_language(check_timetable):
    assert check_timetable([GOOD], "--lang", "fr")[1].startswith("Contrôle #")


def test_a_sheet_is_loaded_train_by_train_too(check_timetable):
    rows = ["Train,Rule book,Category,Route,Consist", "1,rfn,MA100,flat,BB", "2,rfn,MA100,flat,0 x BB"]
    assert check_timetable(rows, *ON_MONDAY, name="plan.csv")[1]["counts"] == counts(1, invalid=1)


def test_with_no_file_the_stored_timetable_is_checked(check_timetable):
    store_plans(plan())
    assert check_timetable(None, *ON_MONDAY, "--days", 3)[1]["counts"] == counts(3)
    assert "No train is planned on these days." in check_timetable(None, "--date", day(-1))[2]


@pytest.mark.parametrize(
    ("lines", "options", "message"),
    [
        ([], (), "The file holds no train."),
        ([GOOD], ("--date", "12/01/2027"), "--date: Expected a date as 2027-01-12"),
        ([GOOD], ("--date", "9999-12-31"), "--date: Expected a year"),
        ([GOOD], ("--days", 0), "--days: Expected a whole number from 1 to 31"),
    ],
)
def test_bad_input_starts_no_run(check_timetable, lines, options, message):
    status, _, said = check_timetable(lines, *options)
    assert (status, Run.objects.count(), Plan.objects.count()) == (2, 0, 0)
    assert message in said


def test_an_interruption_cancels_the_run(check_timetable, monkeypatch):
    def interrupt(self, run):
        raise KeyboardInterrupt

    monkeypatch.setattr(run_report.Progress, "__call__", interrupt)
    assert (check_timetable([GOOD])[0], Run.objects.get().state) == (130, "cancelled")


def test_a_new_installation_checks_train_documents_from_standard_input(site):
    train = json.loads((SAMPLES / "40030.json").read_text())
    alone = json.loads(site.run("check", SAMPLES / "40030.json", "--format", "json").stdout)
    done = site.run("check-timetable", "-", "--format", "json", stdin=json.dumps(train))
    assert json.loads(done.stdout)["counts"] == counts(**{alone["verdict"]: 1})


def test_a_setting_that_makes_no_sense_is_named(site):
    site.environment["BULLETIN_NIGHTLY_AT"] = "3am"
    for done in map(site.run, ("check-timetable", "migrate")):
        assert (done.returncode, done.stderr) == (2, 'BULLETIN_NIGHTLY_AT: Expected HH:MM or off, found "3am".\n')
