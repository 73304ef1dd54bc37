"""Check a train, or each line of a JSON Lines file."""

import argparse
import sys
from pathlib import Path
from typing import Any

from bulletin import environment
from bulletin.checking.lines import is_json_lines, read_lines
from bulletin.checking.text import describe
from bulletin.cli import BAD_INPUT, REFUSED, open_site, read_file, say
from regles.engine import Assessment, Sources, assess
from regles.engine.document import MOST_BYTES
from regles.engine.reading import read_document
from regles.rulebooks import ShippedSources
from vehicles.i18n import Message
from vehicles.reading.exact_json import dumps
from vehicles.reading.faults import InputError, refusal


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="a train document, a .jsonl file of them, or - for standard input")
    parser.add_argument("--format", choices=["text", "json"], default="text")
    parser.add_argument("--lines", action="store_true", help="read JSON Lines, whatever the file's name")


def run(options: argparse.Namespace) -> int:
    sources = _sources(options.lang)
    if options.lines or is_json_lines(options.file):
        return _check_lines(options, sources)
    try:
        _, train = read_document(read_file(options.file, MOST_BYTES), sources)
    except InputError as error:
        if options.format == "json":
            _write_json(_invalid(error, options.lang), indent=True)
        raise
    assessment = assess(train)
    _write(assessment, options, indent=True)
    return REFUSED if assessment.verdict == "refused" else 0


def _sources(language: str) -> Sources:
    if not environment.has_database():
        return ShippedSources()
    open_site(language)
    from regles.sources import StoredSources

    return StoredSources()


def _check_lines(options: argparse.Namespace, sources: Sources) -> int:
    status = None
    with sys.stdin.buffer if options.file == "-" else Path(options.file).open("rb") as file:
        for number, line in read_lines(file):
            try:
                assessment = assess(read_document(line, sources)[1])
            except InputError as error:
                status = BAD_INPUT
                for fault in error.faults:
                    say(Message("{place}: {cause}", place=Message("line {line}", line=number), cause=fault))
                if options.format == "json":
                    _write_json({**_invalid(error, options.lang), "line": number})
            else:
                status = max(status or 0, REFUSED if assessment.verdict == "refused" else 0)
                _write(assessment, options)
    if status is None:
        raise refusal(Message("The file holds no train."))
    return status


def _invalid(error: InputError, language: str) -> dict[str, Any]:
    return {"verdict": "invalid", "errors": [fault.as_dict(language) for fault in error.faults]}


def _write(assessment: Assessment, options: argparse.Namespace, indent: bool = False) -> None:
    if options.format == "json":
        _write_json(assessment.as_dict(options.lang), indent)
    else:
        sys.stdout.buffer.write(describe(assessment, options.lang, brief=not indent).encode() + b"\n")


def _write_json(value: object, indent: bool = False) -> None:
    sys.stdout.buffer.write(dumps(value, indent=indent) + b"\n")
