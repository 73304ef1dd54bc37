"""All that one tree's engine says of each case on standard input, a JSON line each.

It is run on older trees too, so it imports nothing that they may lack.
"""

import sys
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

import regles
from regles.engine import Assessment, Book, Train, assess
from regles.engine.holding import hold
from regles.engine.incidents import after_isolation
from regles.engine.margin import one_failure_slows, spare_brakes
from regles.engine.reading import read_data
from regles.engine.remedies import Remedy, find_remedies, question_for
from regles.engine.tables import Tables
from regles.rulebooks import ShippedSources, shipped_versions
from vehicles import numbers
from vehicles.i18n import render
from vehicles.markings import Markings, Registered
from vehicles.reading import exact_json
from vehicles.reading.faults import InputError
from vehicles.reading.validation import validate

Data = dict[str, Any]

_CITED = {"name": "Invented", "source": "project", "basis": "O"}


class _Sources(ShippedSources):
    def __init__(self, case: Data) -> None:
        self.case = case

    def book(self, book_id: str, date: object) -> Book:
        tables = {
            kind: [_CITED | table for table in each] if isinstance(each, list) else _CITED | each
            for kind, each in self.case["tables"].items()
        }
        return shipped_versions()[book_id][self.case["version"]].model_copy(update={"tables": validate(Tables, tables)})

    def register(self, keys: Collection[str]) -> dict[str, Registered]:
        stored = self.case["register"]
        return {numbers.key(number): Registered(validate(Markings, markings)) for number, markings in stored.items()}


def answer(case: Data) -> Data:
    try:
        _, train = read_data(case["document"], _Sources(case))
    except InputError as error:
        return {"faults": str(error)}
    assessment = assess(train)
    return {
        "en": assessment.as_dict("en"),
        "fr": assessment.as_dict("fr"),
        "margin": [spare_brakes(assessment), one_failure_slows(assessment)],
        "question": render(question_for(assessment), "en"),
        "remedies": _remedies(find_remedies(assessment)),
        "incident": _incident(assessment, case),
        "holding": _holding(train),
    }


def _remedies(remedies: Iterable[Remedy]) -> list[object]:
    return [
        [render(each.summary, "en"), each.order, list(each.settings.items()), each.work, each.assessment.as_dict("en")]
        for each in remedies
    ]


def _incident(assessment: Assessment, case: Data) -> list[object]:
    outcome = after_isolation(assessment.train, case["isolated"], case["from_section"])
    words = render([outcome.summary, *outcome.working], "en")
    return [outcome.kind, words, outcome.speeds_kmh, outcome.assessment.as_dict("en"), _remedies(outcome.remedies)]


def _holding(train: Train) -> list[object]:
    held = hold(train.book, train.vehicles, train.sections[-1].down_permille)
    return [held.kind, render([held.summary, *held.working], "en"), list(held.positions), held.required_t]


if __name__ == "__main__":
    if not Path(regles.__file__).is_relative_to(sys.argv[1]):
        sys.exit(f"The engine came from {regles.__file__}, not from the tree to be compared.")
    for line in sys.stdin:
        sys.stdout.buffer.write(exact_json.dumps(answer(exact_json.parse(line))) + b"\n")
