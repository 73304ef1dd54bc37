"""Storing a timetable of 20,000 trains against checking it, on SQLite and on PostgreSQL.

Both are whole commands, with no broker, so each has one process. `import` reads JSON Lines into an empty timetable,
and looks up all that each plan names. The figures are medians of three rounds, in which the two take turns.
"""

import datetime
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from multiprocessing import get_context
from pathlib import Path

from benchmarks.support.figures import Figure, seconds
from benchmarks.support.site import scratch_site
from benchmarks.support.timetable import Railway
from vehicles.reading.exact_json import dumps

TRAINS, VEHICLES, ROUNDS = 20_000, 20_000, 3
FIRST_DAY = datetime.date(2027, 1, 4)


def measure() -> Iterator[Figure]:
    for name in ("SQLite", "PostgreSQL"):
        # Django opens one database in a process.
        with get_context("spawn").Pool(1) as pool:
            storing_s, checking_s = pool.apply(_store_and_check, [name == "PostgreSQL"])
        yield Figure(f"{name}: `bulletin import timetable`", storing_s, "s")
        yield Figure(f"{name}: `bulletin check-timetable`", checking_s, "s")
        yield Figure(f"{name}: storing against checking", storing_s / checking_s, "times", at_most=1)


def _store_and_check(postgres: bool) -> tuple[float, float]:
    with scratch_site(postgres=postgres), tempfile.TemporaryDirectory() as folder:
        from bulletin.timetables.models import Plan, Run

        railway, file = Railway(VEHICLES), Path(folder, "timetable.jsonl")
        railway.store()
        file.write_bytes(b"\n".join(map(dumps, railway.plans(TRAINS, FIRST_DAY))))
        storing, checking = [], []
        for _ in range(ROUNDS):
            Plan.objects.all().delete()
            Run.objects.all().delete()
            storing.append(_command("import", "timetable", str(file)))
            checking.append(_command("check-timetable", "--date", FIRST_DAY.isoformat(), "--days", "4"))
            if Run.objects.get().checked != TRAINS:
                raise RuntimeError("The run did not check every train")
        return statistics.median(storing), statistics.median(checking)


def _command(*arguments: str) -> float:
    command = [sys.executable, "-m", "bulletin", *arguments]
    return seconds(lambda: subprocess.run(command, capture_output=True, check=False))
