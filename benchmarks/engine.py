"""The engine against a decision graph, `bulletin check` against json.loads and with a database, and growth.

Times are CPU times. The two sides of each ratio take turns on the same trains, so a busy machine slows both.
"""

import gc
import json
import os
import resource
import sqlite3
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from random import Random
from statistics import median
from typing import NamedTuple, TypeVar

from benchmarks.support.figures import Figure
from benchmarks.support.register import store_register
from benchmarks.support.site import scratch_site
from benchmarks.support.trains import Data, sound_train, traffic
from benchmarks.support.zen_graph import braked_percentage
from bulletin.formats.json_lines import BATCH_LINES
from bulletin.site.environment import sqlite_path
from regles.engine import Train, assess
from regles.engine.margin import one_failure_slows
from regles.engine.reading import read_data, read_if_sound
from regles.engine.resolving import resolve
from regles.rulebooks import ShippedSources
from vehicles.reading.exact_json import dumps, parse_plain
from vehicles.reading.text import decode

TRAINS, LINES, BATCH = 10_000, 20_000, 20

Item = TypeVar("Item")
Done = TypeVar("Done")


class _Round(NamedTuple):
    """Seconds, for the whole file."""

    loads: float
    alone: float
    with_empty_database: float
    with_register: float


def measure() -> Iterator[Figure]:
    documents = traffic(LINES)
    gc.freeze()
    yield from _against_the_graph(documents[:TRAINS])
    yield from _of_the_command(documents)
    yield from _growth()


def _read(document: Data) -> Train:
    return read_data(document, ShippedSources())[1]


def _line(document: Data) -> str:
    return json.dumps(document, separators=(",", ":"))


def _timed(spent: dict[str, float], name: str, work: Callable[[Item], Done], items: Sequence[Item]) -> list[Done]:
    start = time.process_time()
    done = [work(item) for item in items]
    spent[name] += time.process_time() - start
    return done


def _loads_seconds(lines: list[str]) -> float:
    start = time.process_time()
    for line in lines:
        json.loads(line)
    return time.process_time() - start


def _against_the_graph(documents: list[Data]) -> Iterator[Figure]:
    """Each train is judged once by each side, soon after it is read, as in the product."""
    graph = braked_percentage()
    spent: defaultdict[str, float] = defaultdict(float)
    agreeing = 0
    for start in range(0, len(documents), BATCH):
        batch = documents[start : start + BATCH]
        trains = _timed(spent, "reading", _read, batch)
        assessments = _timed(spent, "engine", assess, trains)
        _timed(spent, "margin", one_failure_slows, assessments)
        percents = _timed(spent, "from dict", graph, batch)
        _timed(spent, "from text", graph, [_line(document) for document in batch])
        agreeing += sum(percent == each.percent for percent, each in zip(percents, assessments, strict=True))
    count, engine, zen = len(documents), spent["engine"], min(spent["from dict"], spent["from text"])
    yield Figure("The engine, findings included, on trains that are already read", count / engine, "trains/s")
    yield Figure("zen-engine, the percentage alone, from the faster of dict and text", count / zen, "trains/s")
    yield Figure("The engine against zen-engine", zen / engine, "×", at_least=2)
    yield Figure("The same, counting the validation of each document", zen / (engine + spent["reading"]), "×")
    yield Figure("Same percentage (the graph knows no closed cock or mixed regimes)", 100 * agreeing / count, "%")
    yield Figure("Whether one failed brake slows a train, against judging it", spent["margin"] / engine, "×")


def _of_the_command(documents: list[Data]) -> Iterator[Figure]:
    lines = [_line(document) for document in documents]
    with tempfile.TemporaryDirectory() as no_site, scratch_site(postgres=False):
        site, many, one = os.environ["BULLETIN_DATA_DIR"], Path(no_site, "trains.jsonl"), Path(no_site, "train.jsonl")
        many.write_text("\n".join(lines))
        one.write_text(lines[0])
        empty_site = _copy_of_the_site(Path(no_site, "empty"))
        defects = store_register(documents)
        rounds = []
        for _ in range(3):
            before = _loads_seconds(lines)
            alone = _check_seconds(many, no_site, len(lines))
            loads = (before + _loads_seconds(lines)) / 2
            with_register = _check_seconds(many, site, len(lines), defects)
            rounds.append(_Round(loads, alone, _check_seconds(many, empty_site, len(lines)), with_register))
        single = [(_check_seconds(one, no_site, 1), _check_seconds(one, site, 1)) for _ in range(7)]
    count, start_up = len(lines), median(alone for alone, _ in single)
    yield Figure(
        "bulletin check on JSON Lines, start-up included", count / median(each.alone for each in rounds), "trains/s"
    )
    yield Figure("json.loads of those lines", count / median(each.loads for each in rounds), "trains/s")
    yield Figure(
        "bulletin check against json.loads", median(each.alone / each.loads for each in rounds), "×", at_most=6
    )
    yield from _stages(lines, start_up)
    empty = median(each.with_empty_database / each.alone for each in rounds)
    yield Figure("bulletin check with an empty database, against none", empty, "×", at_most=1.25)
    filled = median(each.with_register / each.alone for each in rounds)
    yield Figure("The same with one vehicle in six registered, and defects", filled, "×", at_most=1.25)
    yield Figure("A single train, with no database", start_up, "s")
    yield Figure("The same with that register, against none", median(stored / alone for alone, stored in single), "×")


def _copy_of_the_site(data_dir: Path) -> str:
    data_dir.mkdir()
    with closing(sqlite3.connect(sqlite_path())) as database:
        database.execute("VACUUM INTO ?", [str(data_dir / sqlite_path().name)])
    return str(data_dir)


def _check_seconds(path: Path, data_dir: str, expected_lines: int, defects: int = 0) -> float:
    environment = {**os.environ, "BULLETIN_DATA_DIR": data_dir, "DATABASE_URL": ""}
    # As it runs once installed. A shell made for development often turns off bytecode files and buffering.
    environment |= {"PYTHONDONTWRITEBYTECODE": "", "PYTHONUNBUFFERED": ""}
    results = path.with_name("results")
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with results.open("wb") as output:
        command = [sys.executable, "-m", "bulletin", "check", str(path), "--format", "json"]
        status = subprocess.run(command, stdout=output, env=environment).returncode
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    written = results.read_bytes()
    if status > 1 or written.count(b"\n") != expected_lines:
        raise RuntimeError("bulletin check didn't judge every train")
    if written.count(b'"code":"defect"') < defects:
        raise RuntimeError("bulletin check missed a defect")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def _stages(lines: list[str], start_up: float) -> Iterator[Figure]:
    """Where the time of `bulletin check` goes, with no database."""
    spent: defaultdict[str, float] = defaultdict(float)
    resolved = partial(resolve, sources=ShippedSources())
    gc.disable()
    for start in range(0, len(lines), BATCH_LINES):
        batch = [line.encode() for line in lines[start : start + BATCH_LINES]]
        _timed(spent, "parsing, and looking for repeated keys", lambda line: bool(parse_plain(decode(line))), batch)
        documents = _timed(spent, "validating", read_if_sound, batch)
        trains = _timed(spent, "joining", resolved, [document for document in documents if document])
        assessments = _timed(spent, "counting and judging", assess, trains)
        _timed(spent, "wording and writing", lambda each: dumps(each.as_dict()), assessments)
    gc.enable()
    # Reading a line parses it again.
    spent["validating"] -= spent["parsing, and looking for repeated keys"]
    spent["starting up"] = start_up
    for stage, seconds in spent.items():
        yield Figure(f"  of which {stage}", 100 * seconds / sum(spent.values()), "%")


def _growth() -> Iterator[Figure]:
    sizes = [(30, 3), (300, 3), (30, 50), (30, 500), (300, 500)]
    spent: defaultdict[str, float] = defaultdict(float)
    for seed in range(100):
        for size in sizes:
            _timed(spent, str(size), lambda each: assess(_read(each)).as_dict(), [sound_train(Random(seed), *size)])
    usual, long, far, farther, largest = spent.values()
    yield Figure("Read, judged and worded: 300 vehicles against 30", long / usual, "×", at_most=12)
    yield Figure("Read, judged and worded: 500 sections against 50", farther / far, "×", at_most=12)
    yield Figure("300 vehicles on 500 sections, against the sum of each alone", largest / (long + farther), "×")
    usual, long, far, farther, _ = (
        sum(_peak_bytes(sound_train(Random(seed), *size)) for seed in range(10)) for size in sizes
    )
    yield Figure("Peak memory: 300 vehicles against 30", long / usual, "×", at_most=12)
    yield Figure("Peak memory: 500 sections against 50", farther / far, "×", at_most=12)


def _peak_bytes(document: Data) -> int:
    tracemalloc.start()
    assess(_read(document)).as_dict()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak
