"""The services of docker-compose.yml, each started by its own command as a local process."""

import json
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from urllib.request import Request, urlopen

import psycopg
import pytest
import yaml
from celery import Celery

from tests.support.processes import ROOT, Site, answers
from tests.support.services import RedisServer, free_port, wait_for

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
TRAINS, CHUNK = 120, 10

_RAILWAY = f"""
from bulletin.accounts.models import Yard
from bulletin.accounts.tokens import create_token
from tests.support.railway import store_lines, store_vehicles
from tests.support.timetables import plan, store_plans
Yard.objects.create(code="VIL", name="Villeneuve")
store_vehicles()
store_lines()
store_plans(*(plan(f"{{rank:03}}", first_day="2020-01-01") for rank in range({TRAINS})))
print(create_token("operations"))
"""


def start_service(site, service, port):
    return site.start(*_local(SERVICES[service]["command"], port))


def _local(words, port):
    here = f"127.0.0.1:{port}"
    return [each.replace("$$", "$").replace("127.0.0.1:8000", here).replace("0.0.0.0:8000", here) for each in words]


@contextmanager
def running_stack(folder, database_url, **environment):
    """The services, once the site answers, with a Redis of their own."""
    if not shutil.which("redis-server"):
        pytest.skip("redis-server is not installed")
    redis_server = RedisServer(folder)
    services = Stack(folder / "site", database_url, redis_server)
    services.site.environment |= environment
    redis_server.start()
    try:
        services.up()
        yield services
    finally:
        services.site.stop()
        redis_server.stop()


class Stack:
    def __init__(self, folder, database_url, redis_server):
        quick = {"BULLETIN_RUN_TICK_SECONDS": "1", "BULLETIN_RUN_RECOVERY_SECONDS": "2"}
        small = {"BULLETIN_RUN_CHUNK_TRAINS": str(CHUNK), "BULLETIN_RUN_DAYS": "1", "BULLETIN_NIGHTLY_AT": "off"}
        self.site = Site(folder, DATABASE_URL=database_url, REDIS_URL=redis_server.url, **quick, **small)
        self.site.environment["PATH"] = f"{Path(sys.executable).parent}:{self.site.environment['PATH']}"
        self.database_url, self.redis, self.port = database_url, redis_server, free_port()

    def up(self):
        assert self.start("migrate").wait() == 0
        self.web, self.worker, self.beat = map(self.start, ("web", "worker", "beat"))
        self.token = self.site.python(_RAILWAY).strip()
        self.web.url = f"http://127.0.0.1:{self.port}"
        wait_for(lambda: answers(self.web), "the site")

    def start(self, service):
        return start_service(self.site, service, self.port)

    def is_healthy(self, service):
        kind, *command = _local(SERVICES[service]["healthcheck"]["test"], self.port)
        command = ["sh", "-c", *command] if kind == "CMD-SHELL" else command
        return subprocess.run(command, env=self.site.environment, capture_output=True).returncode == 0

    def post(self, address, body):
        request = Request(f"{self.web.url}/api/v1/{address}", json.dumps(body).encode())
        request.add_header("Authorization", f"Bearer {self.token}")
        with urlopen(request, timeout=30) as response:
            return json.load(response)

    def sender(self):
        return Celery(broker=self.redis.url, set_as_current=False, fixups=())

    def ask(self, query, *values):
        with psycopg.connect(self.database_url, autocommit=True) as database:
            return database.execute(query, values).fetchall()

    def waiting_to(self, statement):
        return self.ask(_HELD, statement)

    def start_run(self):
        return self.post("runs/", {"first_day": "2027-01-11", "days": 1})["id"]

    @contextmanager
    def in_mid_run(self):
        """A run that is held while a worker stores its middle chunk: an uncommitted row stands in that chunk's way."""
        ((run_id,),) = self.ask("SELECT last_value + is_called::int FROM timetables_run_id_seq")
        with psycopg.connect(self.database_url, application_name="obstacle") as obstacle:
            obstacle.execute(_OBSTACLE, [run_id, f"{TRAINS // 2:03}"])
            assert self.start_run() == run_id
            wait_for(lambda: self.waiting_to("COPY timetables_result"), "a worker to reach the middle")
            assert 0 < self.results(run_id)[0] < TRAINS
            yield run_id
            obstacle.rollback()

    def is_at_work(self):
        """A process that has died fails the test at once, with its log."""
        for process in (self.worker, self.beat):
            assert process.poll() is None, process.log.read_text()[-3000:]
        return True

    def results(self, run_id):
        return self.ask("SELECT count(*), count(DISTINCT number) FROM timetables_result WHERE run_id = %s", run_id)[0]

    def assert_ends_with_one_result_a_train(self, run_id):
        ended = "SELECT state, tally FROM timetables_run WHERE id = %s AND ended_at IS NOT NULL"
        ((state, tally),) = wait_for(lambda: self.is_at_work() and self.ask(ended, run_id), "the run to end")
        assert (state, tally["compliant"], self.results(run_id)) == ("finished", TRAINS, (TRAINS, TRAINS))


_OBSTACLE = """
INSERT INTO timetables_result (run_id, number, day, line, yard, category, route_name, rulebook, verdict, fragile,
    change, verdict_before, cause, subject, findings)
VALUES (%s, %s, '2027-01-11', 0, '', '', '', '', '', false, 1, '', '', '', '')
"""
_HELD = """
SELECT pid FROM pg_stat_activity
WHERE datname = current_database() AND wait_event_type = 'Lock' AND starts_with(query, %s)
"""
