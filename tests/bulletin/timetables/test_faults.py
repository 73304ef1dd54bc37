"""Real processes, on PostgreSQL and Redis, started as docker-compose.yml starts them."""

import datetime
import json
import sqlite3
from contextlib import closing

import psycopg
import pytest
from django.utils import timezone

from bulletin.timetables.dispatch import PERFORM
from tests.support.processes import ROOT, kill, paused
from tests.support.railway import wagon_number
from tests.support.services import new_postgres_database, wait_for
from tests.support.stack import SERVICES, TRAINS, running_stack
from tests.support.timetables import MONDAY, consist, plan
from tests.support.trains import train_data

pytestmark = pytest.mark.slow

_OLD_TIMETABLE = "UPDATE timetables_plan SET stored_at = '2020-01-01'"


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    with new_postgres_database() as url, running_stack(tmp_path_factory.mktemp("stack"), url) as services:
        yield services


def test_the_services_pass_their_health_checks(stack):
    for service in ("web", "worker", "beat"):
        wait_for(lambda service=service: stack.is_healthy(service), service)


def test_the_compose_file_holds_no_secret_and_the_image_is_not_root():
    given = [(name, value) for each in SERVICES.values() for name, value in each.get("environment", {}).items()]
    secrets = [value for name, value in given if name.endswith(("PASSWORD", "KEY"))]
    assert len(secrets) == 9
    assert all(":?" in value for value in secrets)
    assert "\nUSER 10001\n" in (ROOT / "Dockerfile").read_text()


def test_a_worker_is_killed_in_mid_run(stack):
    with stack.in_mid_run() as run_id:
        kill(stack.worker)
        stack.worker = stack.start("worker")
    stack.assert_ends_with_one_result_a_train(run_id)


def test_redis_is_restarted_in_mid_run(stack):
    with stack.in_mid_run() as run_id:
        stack.redis.stop()
        stack.redis.start()
    stack.assert_ends_with_one_result_a_train(run_id)


def test_a_worker_outlives_redis_with_one_message_in_hand(stack):
    """Its two processes are busy, it holds a third message, and it is waiting for a fourth."""

    def losses():
        return stack.worker.log.read_text().count("Connection to broker lost")

    with paused(stack.beat), psycopg.connect(stack.database_url) as gate, stack.sender() as sender:
        wait_for(lambda: stack.is_healthy("worker") and not stack.redis.client.llen("celery"), "an idle worker")
        stack.redis.client.delete("unacked")
        gate.execute("LOCK TABLE timetables_step")
        for _ in range(3):
            sender.send_task(PERFORM, [0])
        wait_for(lambda: len(stack.waiting_to('SELECT "timetables_step"')) == 2, "both processes to be busy")
        wait_for(lambda: stack.redis.client.hlen("unacked") == 1, "the third message to be held")
        before = losses()
        stack.redis.stop()
        try:
            wait_for(lambda: losses() > before, "the worker to notice")
        finally:
            stack.redis.start()
    stack.assert_ends_with_one_result_a_train(stack.start_run())


def test_redis_is_emptied_in_mid_run(stack):
    with stack.in_mid_run() as run_id:
        assert stack.redis.client.llen("celery") > 0
        stack.redis.client.flushall()
    stack.assert_ends_with_one_result_a_train(run_id)


def test_the_database_connections_are_dropped_in_mid_run(stack):
    with stack.in_mid_run() as run_id:
        dropped = stack.ask(
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() "
            "AND backend_type = 'client backend' AND application_name <> 'obstacle' AND pid <> pg_backend_pid()"
        )
        assert len(dropped) >= 2
    stack.assert_ends_with_one_result_a_train(run_id)


def test_every_chunk_is_delivered_twice(stack):
    with stack.in_mid_run() as run_id, stack.sender() as sender:
        ((last,),) = stack.ask("SELECT max(id) FROM timetables_step")
        for step_id in range(last - 20, last + 1):
            sender.send_task(PERFORM, [step_id])
    stack.assert_ends_with_one_result_a_train(run_id)


def test_a_worker_puts_a_defect_in_the_report_with_no_scheduler(stack):
    date = (max(timezone.localdate(), MONDAY) + datetime.timedelta(days=9)).isoformat()
    stack.post("plans/", {"plans": [plan("listed", date=date, vehicles=consist(16, 17, 18))]})
    run_id = stack.post("runs/", {"first_day": date, "days": 1})["id"]

    def verdict():
        return stack.ask("SELECT verdict FROM timetables_result WHERE run_id = %s AND number = 'listed'", run_id)

    wait_for(lambda: verdict() == [("compliant",)], "the run")
    with paused(stack.beat):
        stack.post("defects/", {"vehicle": wagon_number(18), "kind": "brake"})
        wait_for(lambda: verdict() == [("refused",)], "the re-check")


def test_a_bulletin_is_issued_with_redis_down_and_a_run_waits_for_it(stack):
    stack.redis.stop()
    try:
        train = f"trains/{stack.post('trains/', train_data())['id']}"
        test = {"kind": "complet", "applied_by": "Driver", "watched_by": "Tail agent"}
        stack.post(f"{train}/legs/1/brake-tests/", test)
        assert stack.post(f"{train}/bulletins/", {"settings_confirmed": True})["state"] == "valid"
        run_id = stack.start_run()
    finally:
        stack.redis.start()
    stack.assert_ends_with_one_result_a_train(run_id)


def test_two_schedulers_and_two_workers_make_one_nightly_run(stack, monkeypatch):
    monkeypatch.setitem(stack.site.environment, "BULLETIN_NIGHTLY_AT", "03:00")
    extra = [stack.start(service) for service in ("beat", "worker")]
    try:
        # Both have found that the night has no run, before either may add one.
        with psycopg.connect(stack.database_url) as gate:
            gate.execute("LOCK TABLE timetables_run IN SHARE MODE")
            stack.ask(f"{_OLD_TIMETABLE} RETURNING id")
            wait_for(lambda: len(stack.waiting_to('INSERT INTO "timetables_run"')) == 2, "two ticks at once")
        nightly = "SELECT id FROM timetables_run WHERE night IS NOT NULL"
        ((run_id,),) = wait_for(lambda: stack.ask(nightly), "the nightly run")
        stack.assert_ends_with_one_result_a_train(run_id)
        assert stack.ask(nightly) == [(run_id,)]
    finally:
        for process in extra:
            kill(process)


def test_the_command_does_the_work_when_no_worker_answers(stack):
    with paused(stack.worker):
        done = stack.site.run("check-timetable", "--date", "2027-02-01", "--format", "json")
    assert (done.returncode, json.loads(done.stdout)["counts"]["compliant"]) == (0, TRAINS)


def test_with_no_broker_the_server_makes_the_nightly_run_itself(site):
    site.python(
        "from django.db import connection\n"
        "from tests.support import railway, timetables\n"
        "railway.store_vehicles(), railway.store_lines()\n"
        "timetables.store_plans(timetables.plan(first_day='2020-01-01'))\n"
        f'connection.cursor().execute("{_OLD_TIMETABLE}")'
    )
    site.serve()
    with closing(sqlite3.connect(site.folder / "bulletin.sqlite3")) as database:
        nightly = "SELECT total FROM timetables_run WHERE night IS NOT NULL AND state = 'finished'"
        assert wait_for(lambda: database.execute(nightly).fetchall(), "the nightly run") == [(3,)]
