"""Check a train, or each line of a JSON Lines file."""

import argparse
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from bulletin.commands.checking.text import describe, describe_remedies, describe_train_data
from bulletin.commands.terminal import BAD_INPUT, REFUSED, read_file, say
from bulletin.commands.terminal.parsing import gettext as _
from bulletin.formats.json_lines import is_json_lines, on_line, read_lines
from bulletin.formats.remedies import question_as_data, remedies_as_data
from bulletin.site import environment
from bulletin.site.opening import open_site
from regles.engine import Assessment, Book, Sources, TrainDocument, assess
from regles.engine.document import MOST_BYTES
from regles.engine.reading import read_document
from regles.engine.train_data import with_train_data
from regles.rulebooks import ShippedSources
from vehicles.i18n import Message
from vehicles.reading.exact_json import dumps
from vehicles.reading.faults import InputError, refusal

# Past the limit of every reader of sheets, each of which refuses a file that is too large for it.
MOST_SHEET_BYTES = 32 * 2**20

Check = Callable[..., tuple[TrainDocument, Assessment]]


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
    check, head = _checker(options, sources), read_file(options.file, MOST_BYTES)
    if not options.vehicles:
        return check(head)
    from bulletin.commands.checking.wagon_list import vehicles_for

    content = read_file(options.vehicles, MOST_SHEET_BYTES)
    return check(head, vehicles_for(head, options.vehicles, content, options.answer, sources))


def _check_lines(options: argparse.Namespace) -> int:
    if options.vehicles or options.pdf:
        raise refusal(Message("--vehicles and --pdf are for one train, not for JSON Lines."))
    check, status = _checker(options, _sources(options.lang)), None
    with sys.stdin.buffer if options.file == "-" else Path(options.file).open("rb", buffering=MOST_BYTES) as file:
        for number, line in read_lines(file):
            try:
                document, assessment = check(line)
            except InputError as error:
                status = BAD_INPUT
                for fault in error.faults:
                    say(on_line(fault, number))
                if options.format == "json":
                    _write_json({**_invalid(error, options.lang), "line": number})
            else:
                status = max(status or 0, REFUSED if assessment.verdict == "refused" else 0)
                _write(document, assessment, options)
    if status is None:
        raise refusal(Message("The file holds no train."))
    return status


def _checker(options: argparse.Namespace, sources: Sources) -> Check:
    on_trial = None
    if options.stop_table or options.derive_table:
        from bulletin.commands.checking.trial import TablesOnTrial

        stop, derive = (
            name and read_file(name, MOST_SHEET_BYTES) for name in (options.stop_table, options.derive_table)
        )
        on_trial = TablesOnTrial(stop, derive, say).put_in
    return partial(_check, sources, on_trial)


def _check(
    sources: Sources,
    on_trial: Callable[[Book], Book] | None,
    source: bytes | str,
    vehicles: list[dict[str, Any]] | None = None,
) -> tuple[TrainDocument, Assessment]:
    document, train = read_document(source, sources, vehicles)
    if on_trial:
        train.book = on_trial(train.book)
    return document, assess(train)


def _sources(language: str) -> Sources:
    if not environment.has_database():
        return ShippedSources()
    open_site(language)
    from regles.sources import StoredSources

    return StoredSources()


def _invalid(error: InputError, language: str) -> dict[str, Any]:
    return {"verdict": "invalid", "errors": [fault.as_dict(language) for fault in error.faults]}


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
