"""Run a calculation of the engineer's bench, or list them. It needs no database."""

import argparse
import sys
from pathlib import Path

from bulletin.bench import traces
from bulletin.bench.wording import answer_text, catalogue_text, inputs_text
from bulletin.commands.terminal import read_file
from bulletin.commands.terminal.parsing import gettext as _
from regles.engine.document import MOST_BYTES
from regles.physics.catalogue import CALCULATIONS, named
from vehicles.i18n import Message
from vehicles.rating.calculation import Calculation
from vehicles.reading.exact_json import dumps, parse, repeated_keys
from vehicles.reading.faults import InputError, refusal
from vehicles.reading.fields import Strict
from vehicles.reading.text import decode
from vehicles.reading.validation import read_json, validate


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar=_("NAME"), nargs="?", help=_("a calculation; without one, they are listed"))
    parser.add_argument(
        "file",
        metavar=_("FILE"),
        nargs="?",
        help=_("its inputs as JSON, or - for standard input; without, they are listed"),
    )
    parser.add_argument("--format", choices=["text", "json"], default="text")
    parser.add_argument("--example", action="store_true", help=_("print the inputs of a worked example"))
    parser.add_argument(
        "--traces", metavar=_("SHEET"), help=_("for coupler-forces: take the traces from a CSV or XLSX file")
    )
    parser.add_argument("--pdf", metavar=_("OUT"), help=_("also write the report"))


def run(options: argparse.Namespace) -> int:
    as_json, language = options.format == "json", options.lang
    try:
        if options.name is None:
            listed = [each.summary(language) for each in CALCULATIONS.values()]
            _write(listed if as_json else catalogue_text(language))
        elif options.example:
            _write(named(options.name).example)
        elif options.file or options.traces:
            _calculate(named(options.name), options)
        elif options.pdf:
            raise refusal(Message("Give the file of inputs to report on."), "--pdf")
        else:
            calculation = named(options.name)
            _write(calculation.inputs.model_json_schema() if as_json else inputs_text(calculation, language))
    except InputError as error:
        if as_json:
            _write({"errors": [fault.as_dict(language) for fault in error.faults]})
        raise
    return 0


def _calculate(calculation: Calculation, options: argparse.Namespace) -> None:
    given, language = _inputs(calculation, options), options.lang
    answer = calculation.compute(given)
    if options.pdf:
        # reportlab is slow to import.
        from bulletin.bench.report import report

        Path(options.pdf).write_bytes(report(calculation, given, answer, language))
    as_json = options.format == "json"
    _write(calculation.as_dict(answer, language) if as_json else answer_text(calculation, answer, language))


def _inputs(calculation: Calculation, options: argparse.Namespace) -> Strict:
    source = read_file(options.file, MOST_BYTES) if options.file else b"{}"
    if len(source) > MOST_BYTES:
        raise refusal(Message("The file is larger than {size} MB.", size=MOST_BYTES // 2**20))
    if not options.traces:
        return read_json(calculation.inputs, source)
    if traces.KEY not in calculation.inputs.model_fields:
        raise refusal(Message("This calculation takes no traces."), "--traces")
    text = decode(source)
    data = parse(text)
    if repeats := repeated_keys(text):
        raise InputError(repeats)
    if isinstance(data, dict):
        data[traces.KEY] = traces.read_traces(read_file(options.traces, traces.LIMITS.most_bytes))
    return validate(calculation.inputs, data)


def _write(value: object) -> None:
    sys.stdout.buffer.write((value.encode() if isinstance(value, str) else dumps(value, indent=True)) + b"\n")
