"""The engine against a decision graph, `bulletin check` against json.loads, and growth with the size of a train.

Times are CPU times. The two sides of each ratio take turns on the same trains, so a busy machine slows both.
"""

import gc
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from random import Random
from statistics import median
from typing import TypeVar

from benchmarks.support.figures import Figure
from benchmarks.support.trains import Data, sound_train, traffic
from benchmarks.support.zen_graph import braked_percentage
from regles.engine import Train, assess
from regles.engine.margin import one_failure_slows
from regles.engine.reading import read_data
from regles.rulebooks import ShippedSources

TRAINS, LINES, BATCH = 10_000, 20_000, 20

Item = TypeVar("Item")
Done = TypeVar("Done")


def measure() -> Iterator[Figure]:
    documents = traffic(LINES)
    gc.freeze()
    yield from _against_the_graph(documents[:TRAINS])
    yield from _against_json_loads(documents)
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


def _against_json_loads(documents: list[Data]) -> Iterator[Figure]:
    lines = [_line(document) for document in documents]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "trains.jsonl")
        path.write_text("\n".join(lines))
        rounds = []
        for _ in range(3):
            before = _loads_seconds(lines)
            command = _check_seconds(path, len(lines))
            rounds.append((command, (before + _loads_seconds(lines)) / 2))
    yield Figure(
        "bulletin check on JSON Lines, start-up included", len(lines) / median(one for one, _ in rounds), "trains/s"
    )
    yield Figure("json.loads of those lines", len(lines) / median(other for _, other in rounds), "trains/s")
    yield Figure("bulletin check against json.loads", median(one / other for one, other in rounds), "×", at_most=8)


def _check_seconds(path: Path, expected_lines: int) -> float:
    """With no database: its data folder is the empty one that holds the file."""
    environment = {**os.environ, "BULLETIN_DATA_DIR": str(path.parent), "DATABASE_URL": ""}
    # As it runs once installed. A shell made for development often turns off bytecode files and buffering.
    environment |= {"PYTHONDONTWRITEBYTECODE": "", "PYTHONUNBUFFERED": ""}
    results = path.with_name("results")
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with results.open("wb") as output:
        command = [sys.executable, "-m", "bulletin", "check", str(path), "--format", "json"]
        status = subprocess.run(command, stdout=output, env=environment).returncode
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if status > 1 or results.read_bytes().count(b"\n") != expected_lines:
        raise RuntimeError("bulletin check didn't judge every train")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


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
