"""Real processes, started as docker-compose.yml starts them, whose database, Redis and workers are made to fail."""

import json
import signal
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

import psycopg
import pytest
import requests
from prometheus_client.parser import text_string_to_metric_families

from bulletin.timetables.dispatch import PERFORM
from tests.support.peers import MailServer, Relay
from tests.support.processes import answers, kill, paused
from tests.support.services import free_port, new_postgres_database, wait_for
from tests.support.stack import running_stack, start_service
from tests.support.trains import train_data

pytestmark = pytest.mark.slow

METRICS_TOKEN = "a-token-for-the-scraper"
# Far above the product's time-outs: this only keeps a hang from hanging the tests.
PATIENCE = 30


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    with new_postgres_database() as url, Relay(url) as relay:
        environment = {
            "DATABASE_URL": relay.url,
            "BULLETIN_DATABASE_WAIT_SECONDS": "4",
            "BULLETIN_METRICS_TOKEN": METRICS_TOKEN,
            "BULLETIN_LOG_FORMAT": "json",
        }
        with running_stack(tmp_path_factory.mktemp("outages"), url, **environment) as services:
            services.relay = relay
            yield services


def get(server, path, token, **options):
    return requests.get(server.url + path, headers={"Authorization": f"Bearer {token}"}, timeout=PATIENCE, **options)


def readiness(stack):
    return get(stack.web, "/readyz", stack.token).json()


def wait_until_ready(stack):
    wait_for(lambda: stack.is_at_work() and readiness(stack)["status"] == "ok", "the site to be ready")


def scrape(stack):
    families = text_string_to_metric_families(get(stack.web, "/metrics", METRICS_TOKEN).text)
    return {(each.name, *sorted(each.labels.values())): each.value for family in families for each in family.samples}


def entries(process):
    """Every whole line of its log, each of which must be an object."""
    return [json.loads(line) for line in process.log.read_text().split("\n")[:-1]]


@contextmanager
def frozen(process):
    process.send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        process.send_signal(signal.SIGCONT)


def test_requests_are_added_up_over_gunicorns_workers(stack):
    def call_until_both_have_served():
        with ThreadPoolExecutor(8) as threads:
            statuses.extend(threads.map(lambda _: get(stack.web, "/api/v1/yards/", stack.token).status_code, range(24)))
        files = list(stack.site.folder.glob("metrics/*/counter_*.db"))
        return len(files) == 2 and all(b"api:yards" in each.read_bytes() for each in files)

    statuses = []
    wait_for(call_until_both_have_served, "both workers to serve")
    for figures in (scrape(stack) for _ in range(4)):
        assert figures["bulletin_requests_total", "200", "GET", "api:yards"] == len(statuses)
        assert figures["bulletin_request_duration_seconds_count", "api:yards"] == len(statuses)


def test_a_stopped_worker_and_scheduler_are_told(stack):
    wait_until_ready(stack)
    with paused(stack.worker), paused(stack.beat):
        stopped = {"status": "down", "broker": "ok", "worker": "down", "scheduler": "down"}
        wait_for(lambda: stopped.items() <= readiness(stack).items(), "both to be missed")
        assert scrape(stack)["bulletin_heartbeat_age_seconds", "worker"] > 3


def test_a_worker_whose_processes_are_all_busy_is_alive(stack):
    wait_until_ready(stack)
    with psycopg.connect(stack.database_url) as gate, stack.sender() as sender:
        gate.execute("LOCK TABLE timetables_step")
        for _ in range(4):
            sender.send_task(PERFORM, [0])
        wait_for(lambda: len(stack.waiting_to("SELECT")) == 2, "both processes to be busy")
        stack.redis.client.delete("bulletin:heartbeat:worker")
        wait_until_ready(stack)


def test_with_the_database_frozen_everything_answers_503_and_then_recovers(stack):
    wait_until_ready(stack)
    # Twice as many as there are threads: some have an open connection, and some have none.
    paths = ["/healthz", "/readyz", "/api/v1/yards/", "/journal/"] * 8
    session = {"sessionid": "s" * 32}
    with stack.relay.frozen(), ThreadPoolExecutor(len(paths) + 1) as threads:
        figures = threads.submit(scrape, stack)
        replies = list(threads.map(lambda path: get(stack.web, path, stack.token, cookies=session), paths))
        assert figures.result()["bulletin_database_up",] == 0
    assert {(each.status_code, each.headers["Retry-After"]) for each in replies} == {(503, "10")}
    types = [each.headers["Content-Type"].partition(";")[0] for each in replies[:4]]
    assert types == ["application/json", "application/json", "application/problem+json", "text/html"]
    name = replies[2].headers["X-Request-ID"]
    (logged,) = [each for each in entries(stack.web) if each["request_id"] == name]
    assert "OperationalError" in logged["traceback"]
    # Each of gunicorn's workers has its own respite.
    wait_for(lambda: all(answers(stack.web) for _ in range(30)), "the site to recover")


def test_a_workers_traceback_is_one_object_with_the_id_of_the_request_behind_it(stack):
    wait_until_ready(stack)
    with psycopg.connect(stack.database_url, autocommit=True) as database:
        database.execute("ALTER TABLE timetables_frozen ADD CONSTRAINT refuses CHECK (false) NOT VALID")
        headers = {"Authorization": f"Bearer {stack.token}", "X-Request-ID": "the-planners-call"}

        def failure():
            # A reminder that was lost is sent again by the scheduler, under no request's id.
            started = requests.post(f"{stack.web.url}/api/v1/runs/", json={}, headers=headers, timeout=PATIENCE).json()
            step = f"of run {started['id']} failed"
            found = wait_for(lambda: [each for each in entries(stack.worker) if step in each["message"]], "a failure")
            stack.post(f"runs/{started['id']}/cancel/", {})
            return found[0] if found[0]["request_id"] == "the-planners-call" else None

        logged = wait_for(failure, "a failure that names the request")
        database.execute("ALTER TABLE timetables_frozen DROP CONSTRAINT refuses")
    assert (logged["level"], logged["traceback"].partition("\n")[0]) == ("ERROR", "Traceback (most recent call last):")


def test_with_redis_frozen_a_bulletin_is_issued_and_a_run_waits(stack):
    wait_until_ready(stack)
    # This leaves a connection to Redis open.
    stack.assert_ends_with_one_result_a_train(stack.start_run())
    with frozen(stack.redis.process):
        assert readiness(stack).items() >= {"status": "down", "broker": "down", "worker": "unknown"}.items()
        train = f"trains/{stack.post('trains/', train_data())['id']}"
        test = {"kind": "complet", "applied_by": "Driver", "watched_by": "Tail agent"}
        stack.post(f"{train}/legs/1/brake-tests/", test)
        assert stack.post(f"{train}/bulletins/", {"settings_confirmed": True})["state"] == "valid"
        run_id = stack.start_run()
    stack.assert_ends_with_one_result_a_train(run_id)
    assert any("heartbeat can't reach" in each["message"] for each in entries(stack.beat))


def test_with_no_broker_gunicorn_tells_of_the_missed_night_and_serve_does_the_work(site):
    token = site.python(
        "from bulletin.accounts.tokens import create_token\n"
        "from bulletin.timetables.models import Plan\n"
        "from tests.support import railway, timetables\n"
        "railway.store_vehicles(), railway.store_lines()\n"
        "timetables.store_plans(timetables.plan(first_day='2020-01-01'))\n"
        "Plan.objects.update(stored_at='2020-01-01T00:00Z')\n"
        "print(create_token('operations'))"
    ).strip()
    with MailServer() as smtp:
        site.environment |= {
            "BULLETIN_SMTP_HOST": "127.0.0.1",
            "BULLETIN_SMTP_PORT": str(smtp.port),
            "BULLETIN_SMTP_SECURITY": "none",
            "BULLETIN_DIGEST_TO": "planning@example.org",
            "BULLETIN_DIGEST_LANGUAGE": "en",
            "BULLETIN_DATABASE_WAIT_SECONDS": "4",
        }
        port = free_port()
        web = start_service(site, "web", port)
        web.url = f"http://127.0.0.1:{port}"
        wait_for(lambda: answers(web), "gunicorn")
        idle = {"status": "down", "broker": "none", "worker": "down", "scheduler": "down", "nightly_run": "missed"}
        assert get(web, "/readyz", token).json().items() >= idle.items()
        wait_for(lambda: smtp.mails, "the alarm")
        kill(web)

        server = site.serve()
        wait_for(lambda: get(server, "/readyz", token).ok and len(smtp.mails) > 1, "the late run and its digest")
    alarm, digest = (each["Subject"] for each in smtp.mails)
    assert (alarm.endswith("did not happen"), digest.startswith("Timetable")) == (True, True)

    with closing(sqlite3.connect(site.folder / "bulletin.sqlite3")) as writer, ThreadPoolExecutor() as threads:
        writer.execute("BEGIN IMMEDIATE")
        ready = threads.submit(get, server, "/readyz", token)
        headers = {"Authorization": f"Bearer {token}"}
        write = requests.post(f"{server.url}/api/v1/runs/", json={}, headers=headers, timeout=PATIENCE)
        assert (write.status_code, write.headers["Retry-After"]) == (503, "10")
        assert (ready.result().status_code, ready.result().json()["database"]) == (503, "busy")
        assert get(server, "/healthz", token).status_code == 200
