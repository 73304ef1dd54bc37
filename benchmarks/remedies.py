"""Remedies for refused trains of 60 vehicles, under both books, each with one to three kinds of fault."""

import gc
import time
from collections import Counter
from collections.abc import Iterator
from random import Random

from benchmarks.support.figures import Figure, percentile
from benchmarks.support.trains import faulty_train
from regles.engine import assess
from regles.engine.reading import read_data
from regles.engine.remedies import find_remedies
from regles.rulebooks import ShippedSources

REFUSED_TRAINS, VEHICLES, LIMIT_MS = 1000, 60, 200


def measure() -> Iterator[Figure]:
    random, sources = Random(3), ShippedSources()
    times_ms: list[float] = []
    in_time = no_wagon_left = 0
    unhelped: Counter[str] = Counter()
    gc.freeze()
    while len(times_ms) < REFUSED_TRAINS:
        document = faulty_train(random, VEHICLES)
        assessment = assess(read_data(document, sources)[1])
        if assessment.verdict != "refused":
            continue
        start = time.process_time()
        remedies = find_remedies(assessment)
        times_ms.append(1000 * (time.process_time() - start))
        if any(assess(read_data(each.amend(document), sources)[1]).verdict == "refused" for each in remedies):
            raise RuntimeError(f"A remedy leaves train {document['number']} refused")
        in_time += bool(remedies) and times_ms[-1] <= LIMIT_MS
        no_wagon_left += any(len(each.order) == VEHICLES for each in remedies)
        if not remedies:
            codes = {finding.code for finding in assessment.findings}
            unhelped[next((code for code in ("table-missing", "head-unbraked") if code in codes), "other")] += 1

    yield Figure(f"Refused trains with a remedy within {LIMIT_MS} ms", 100 * in_time / REFUSED_TRAINS, "%", at_least=95)
    yield Figure("With a remedy that sets nothing off", 100 * no_wagon_left / REFUSED_TRAINS, "%")
    for cause, count in unhelped.most_common():
        yield Figure(f"With no remedy: {cause}", 100 * count / REFUSED_TRAINS, "%")
    yield Figure("CPU time of the search, median", percentile(times_ms, 50), "ms")
    yield Figure("CPU time of the search, 95th percentile", percentile(times_ms, 95), "ms", at_most=LIMIT_MS)
    yield Figure("CPU time of the search, longest", max(times_ms), "ms")
