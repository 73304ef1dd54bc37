"""A run over 100,000 trains and 100,000 vehicles, on PostgreSQL and Redis with two worker processes.

A run is timed from its start to its last stored result, with the workers already up. The large run is timed twice:
the second compares every train with the first, as a nightly run does. The engine alone is `assess` on the same trains,
already resolved, in CPU time of this process. A worker's CPU time and highest resident size are as Linux reports them.
"""

import datetime
import os
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from benchmarks.support.figures import Figure, seconds
from benchmarks.support.server import free_port
from benchmarks.support.site import scratch_site
from benchmarks.support.timetable import Railway
from regles.engine import assess
from vehicles.reading.validation import validate

if TYPE_CHECKING:
    from django.test import Client

    from bulletin.timetables.records import PlanRecord

TRAINS, VEHICLES, DEFECTS, WORKERS = 100_000, 100_000, 200, 2
CHANGES = 9
# Only coming days are kept up to date.
SMALL_FROM, LARGE_FROM = (datetime.datetime.now(datetime.UTC).date() + datetime.timedelta(days) for days in (10, 30))


def measure() -> Iterator[Figure]:
    port = free_port()
    os.environ |= {"REDIS_URL": f"redis://127.0.0.1:{port}/0", "BULLETIN_NIGHTLY_AT": "off"}
    with (
        _process("redis-server", "--port", str(port), "--bind", "127.0.0.1", "--save", ""),
        scratch_site(postgres=True),
    ):
        yield Figure(f"loading {TRAINS:,} planned trains, their making included", load(TRAINS), "s")
        with _process(sys.executable, "-m", "bulletin", "worker", "--processes", str(WORKERS)) as worker:
            _wait_for_a_worker()
            small_s, small_mb = _run(SMALL_FROM, TRAINS // 10), _peak_mb(worker)
            first_s, cpu_before_s = _run(LARGE_FROM, TRAINS), _cpu_s(worker)
            large_s, cpu_s, large_mb = _run(LARGE_FROM, TRAINS), _cpu_s(worker) - cpu_before_s, _peak_mb(worker)
            after_changes = list(_changes())
        engine_s = _engine_alone()
        yield Figure(f"the engine alone on {TRAINS:,} trains", engine_s, "s")
        yield Figure("a first run of them", first_s, "s")
        yield Figure("a run of them, compared with the one before", large_s, "s", at_most=60)
        yield Figure("that run, against the engine alone", large_s / engine_s, "times", at_most=1.5)
        yield Figure("the CPU time of both workers in that run", cpu_s, "s")
        yield Figure("a worker's memory", large_mb, "MB", at_most=300)
        yield Figure(f"a first run of {TRAINS // 10:,} trains", small_s, "s")
        yield Figure("a worker's memory for those", small_mb, "MB")
        yield Figure("ten times the trains", first_s / small_s, "times", at_most=12)
        yield Figure("the report's first page, median of 9", _report_ms(), "ms", at_most=200)
        yield from after_changes


def load(trains: int) -> float:
    """Store the railway and both timetables. Gives the seconds that the large one took."""
    from bulletin.register.changes import record_defect
    from bulletin.timetables.changes import PlanRecord, save_plans
    from vehicles.models import Vehicle

    railway = Railway(VEHICLES)
    railway.store()
    for vehicle in Vehicle.objects.filter(
        key__in=[each["number"] for each in railway.register[:: VEHICLES // DEFECTS]]
    ):
        record_defect(None, vehicle, "brake")

    def store(count: int, first_day: datetime.date) -> None:
        save_plans(None, (validate(PlanRecord, each) for each in railway.plans(count, first_day)))

    store(trains // 10, SMALL_FROM)
    return seconds(lambda: store(trains, LARGE_FROM))


def _days(first: datetime.date) -> list[datetime.date]:
    return [first + datetime.timedelta(days=offset) for offset in range(4)]


def _run(first: datetime.date, trains: int) -> float:
    from bulletin.timetables import runs

    start = time.perf_counter()
    run = runs.wait(runs.start_run(None, _days(first)), here=False)
    taken = time.perf_counter() - start
    if (run.state, run.results.count(), run.counts["invalid"]) != ("finished", trains, 0):
        raise RuntimeError(f"The run is {run.state}, with {run.counts}")
    return taken


def _engine_alone() -> float:
    from bulletin.timetables.planned import planned_trains
    from bulletin.timetables.tables import batches

    taken = 0.0
    for batch in batches((each.train for each in planned_trains(_days(LARGE_FROM)) if each.train), 100):
        start = time.process_time()
        for train in batch:
            assess(train)
        taken += time.process_time() - start
    return taken


def _changes() -> Iterator[Figure]:
    """Each from before it is saved until the report's page is drawn with it."""
    from bulletin.lines.changes import add_limit
    from bulletin.lines.records import LimitRecord
    from bulletin.register.changes import record_defect
    from bulletin.timetables.changes import save_plans
    from bulletin.timetables.models import Plan, Run
    from bulletin.timetables.records import from_content

    run = Run.objects.latest("pk")
    compliant = run.results.filter(verdict="compliant", category="MA100").values_list("number", "day")
    stored = [Plan.objects.get(number=number, first_day=day) for number, day in compliant[: 3 * CHANGES]]
    plans = [from_content(each.content) for each in stored]
    slow_days = {"speed_kmh": 10, "first_day": LARGE_FROM, "last_day": _days(LARGE_FROM)[-1]}
    changes: dict[str, Callable[[PlanRecord], object]] = {
        "a defect": lambda plan: record_defect(None, plan.vehicles[-1].number, "brake"),
        "a limit": lambda plan: add_limit(None, validate(LimitRecord, {"section": plan.route[0], **slow_days})),
        "a changed plan": lambda plan: save_plans(None, [plan.model_copy(update={"speed_kmh": 10})]),
    }
    for rank, (name, change) in enumerate(changes.items()):
        taken = [_until_reported(run.pk, plan, change) for plan in plans[rank::3]]
        yield Figure(f"{name}, until the report shows it: median of {CHANGES}", statistics.median(taken), "s")
        yield Figure("the slowest of them", max(taken), "s", at_most=5 if name == "a defect" else None)


def _until_reported(run_id: int, plan: "PlanRecord", change: Callable[["PlanRecord"], object]) -> float:
    from django.utils import timezone

    from bulletin.timetables.models import Result, Run
    from bulletin.timetables.rechecks.queueing import is_behind

    run, before, start = Run.objects.get(pk=run_id), timezone.now(), time.perf_counter()
    change(plan)
    while is_behind(run):
        time.sleep(0.05)
    _reader().get("/timetable/")
    taken = time.perf_counter() - start
    if not Result.objects.filter(run=run, number=plan.number, rechecked_at__gt=before).exists():
        raise RuntimeError(f"The train {plan.number} was not checked again")
    return taken


@cache
def _reader() -> "Client":
    from django.test import Client

    from bulletin.accounts.models import User

    client = Client(SERVER_NAME="localhost")
    client.force_login(User.objects.create_user("reader"))
    return client


def _report_ms() -> float:
    client = _reader()
    if b"whole-row" not in client.get("/timetable/").content:
        raise RuntimeError("The report lists no train")
    return 1000 * statistics.median(seconds(lambda: client.get("/timetable/")) for _ in range(9))


@contextmanager
def _process(*command: str) -> Iterator[int]:
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        try:
            yield process.pid
        finally:
            process.terminate()


def _wait_for_a_worker() -> None:
    from bulletin.timetables.workers import app

    if not any(app.control.ping(timeout=1) for _ in range(60)):
        raise RuntimeError("The worker did not start")


def _of_each_process(worker: int, file: str) -> list[str]:
    children = Path(f"/proc/{worker}/task/{worker}/children").read_text().split()
    return [Path(f"/proc/{pid}/{file}").read_text() for pid in children]


def _peak_mb(worker: int) -> float:
    return max(map(int, re.findall(r"VmHWM:\s+(\d+)", "".join(_of_each_process(worker, "status"))))) * 1024 / 1e6


def _cpu_s(worker: int) -> float:
    user_and_system = [ticks for stat in _of_each_process(worker, "stat") for ticks in stat.split()[13:15]]
    return sum(map(int, user_and_system)) / os.sysconf("SC_CLK_TCK")
