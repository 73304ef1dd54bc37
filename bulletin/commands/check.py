"""Check a train, or each line of a JSON Lines file."""

import argparse
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from bulletin.commands.checking.text import describe, describe_remedies, describe_train_data
from bulletin.commands.terminal import BAD_INPUT, REFUSED, read_file, say
from bulletin.commands.terminal.parsing import gettext as _
from bulletin.formats.json_lines import Batch, is_json_lines, on_line, read_batches
from bulletin.formats.remedies import question_as_data, remedies_as_data
from bulletin.site import environment
from bulletin.site.opening import open_site
from regles.engine import Assessment, Sources, Train, TrainDocument, assess
from regles.engine.document import MOST_BYTES
from regles.engine.reading import read_document, read_if_sound
from regles.engine.resolving import resolve
from regles.engine.train_data import with_train_data
from regles.rulebooks import ShippedSources
from vehicles.i18n import Message
from vehicles.reading.exact_json import dumps
from vehicles.reading.faults import InputError, refusal

# Past the limit of every reader of sheets, each of which refuses a file that is too large for it.
MOST_SHEET_BYTES = 32 * 2**20

OnTrial = Callable[[Train], Train]


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar=_("FILE"), help=_("a train document, a .jsonl file of them, or - for standard input")
    )
    parser.add_argument("--format", choices=["text", "json"], default="text")
    parser.add_argument("--lines", action="store_true", help=_("read JSON Lines, whatever the file's name"))
    parser.add_argument("--vehicles", metavar=_("LIST"), help=_("take the vehicles from this spreadsheet, PDF or text"))
    parser.add_argument(
        "--answer",
        action="append",
        default=[],
        metavar=_("KEY=VALUE"),
        help=_("answer a question about LIST; repeat it"),
    )
    parser.add_argument("--remedies", action="store_true", help=_("offer changes for a refused or restricted train"))
    parser.add_argument("--pdf", metavar=_("OUT"), help=_("write the bulletin to this file, marked as a draft"))
    parser.add_argument("--layout", choices=["bulletin", "international"], default="bulletin", help=_("that of --pdf"))
    parser.add_argument("--train-data", action="store_true", help=_("also give the figures for ETCS and KVB"))
    parser.add_argument("--stop-table", metavar="CSV", help=_("try this arrêt table: gradients down, speeds across"))
    parser.add_argument("--derive-table", metavar="CSV", help=_("try this dérive table: columns permille and percent"))


def run(options: argparse.Namespace) -> int:
    if options.answer and not options.vehicles:
        raise refusal(Message("--answer is for the list of --vehicles."))
    if options.lines or is_json_lines(options.file):
        return _check_lines(options)
    try:
        document, assessment = _check_one(options)
    except InputError as error:
        if options.format == "json":
            _write_json(_invalid(error, options.lang), indent=True)
        raise
    if options.pdf:
        from bulletin.issued.pdf import draft_pdf

        Path(options.pdf).write_bytes(draft_pdf(assessment, options.lang, layout=options.layout))
    _write(document, assessment, options, alone=True)
    return REFUSED if assessment.verdict == "refused" else 0


def _check_one(options: argparse.Namespace) -> tuple[TrainDocument, Assessment]:
    sources = _sources(options.lang)
    on_trial, head = _on_trial(options), read_file(options.file, MOST_BYTES)
    vehicles = None
    if options.vehicles:
        from bulletin.commands.checking.wagon_list import vehicles_for

        content = read_file(options.vehicles, MOST_SHEET_BYTES)
        vehicles = vehicles_for(head, options.vehicles, content, options.answer, sources)
    document, train = read_document(head, sources, vehicles)
    return document, assess(on_trial(train))


def _check_lines(options: argparse.Namespace) -> int:
    if options.vehicles or options.pdf:
        raise refusal(Message("--vehicles and --pdf are for one train, not for JSON Lines."))
    sources, on_trial = _sources(options.lang), _on_trial(options)
    with sys.stdin.buffer if options.file == "-" else Path(options.file).open("rb", buffering=MOST_BYTES) as file:
        status = max((_check_batch(batch, sources, on_trial, options) for batch in read_batches(file)), default=None)
    if status is None:
        raise refusal(Message("The file holds no train."))
    return status


def _check_batch(batch: Batch, sources: Sources, on_trial: OnTrial, options: argparse.Namespace) -> int:
    """Each stage is done for all its lines: one query then looks up all their vehicles, and each loop runs faster."""
    documents = [read_if_sound(line) for _, line in batch]
    if look_ahead := getattr(sources, "look_ahead", None):
        look_ahead([document for document in documents if document])
    trains: dict[int, tuple[TrainDocument, Train]] = {}
    errors: dict[int, InputError] = {}
    for (number, line), sound in zip(batch, documents, strict=True):
        try:
            document, train = (sound, resolve(sound, sources)) if sound else read_document(line, sources)
            trains[number] = document, on_trial(train)
        except InputError as error:
            errors[number] = error
    judged = {number: (document, assess(train)) for number, (document, train) in trains.items()}
    for number, _line in batch:
        if number in judged:
            _write(*judged[number], options)
        else:
            _write_invalid_line(errors[number], number, options)
    sys.stdout.buffer.flush()
    if errors:
        return BAD_INPUT
    return REFUSED if any(assessment.verdict == "refused" for _, assessment in judged.values()) else 0


def _on_trial(options: argparse.Namespace) -> OnTrial:
    """Puts the tables that are to be tried into a train's book."""
    if not (options.stop_table or options.derive_table):
        return lambda train: train
    from bulletin.commands.checking.trial import TablesOnTrial

    stop, derive = (name and read_file(name, MOST_SHEET_BYTES) for name in (options.stop_table, options.derive_table))
    tables = TablesOnTrial(stop, derive, say)
    return lambda train: replace(train, book=tables.put_in(train.book))


def _sources(language: str) -> Sources:
    if not environment.has_database():
        return ShippedSources()
    open_site(language)
    from regles.sources import BatchSources

    return BatchSources()


def _invalid(error: InputError, language: str) -> dict[str, Any]:
    return {"verdict": "invalid", "errors": [fault.as_dict(language) for fault in error.faults]}


def _write_invalid_line(error: InputError, number: int, options: argparse.Namespace) -> None:
    for fault in error.faults:
        say(on_line(fault, number))
    if options.format == "json":
        _write_json({**_invalid(error, options.lang), "line": number})


def _write(document: TrainDocument, assessment: Assessment, options: argparse.Namespace, alone: bool = False) -> None:
    if options.format == "json":
        result = with_train_data(assessment, options.lang) if options.train_data else assessment.as_dict(options.lang)
        if options.remedies:
            result["remedies"] = remedies_as_data(document, assessment, options.lang)
            result |= question_as_data(assessment, options.lang)
        _write_json(result, indent=alone)
        return
    text = describe(assessment, options.lang, brief=not alone)
    if options.train_data:
        text += ("\n\n" if alone else "\n") + describe_train_data(assessment, options.lang)
    if options.remedies and assessment.verdict != "compliant":
        text += ("\n\n" if alone else "\n") + describe_remedies(assessment, options.lang)
    sys.stdout.buffer.write(text.encode() + b"\n")


def _write_json(value: object, indent: bool = False) -> None:
    sys.stdout.buffer.write(dumps(value, indent=indent) + b"\n")
