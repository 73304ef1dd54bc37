"""Check every planned train of the coming days, or of a date, after loading a file if one is given.

A train of the file that can't be read is counted as invalid and stops nothing. One with no date is for --date, or
else for today. With a file and no --date, the days that its trains name are checked too.
"""

from __future__ import annotations

import argparse
import datetime
import sys
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from bulletin.commands.terminal import BAD_INPUT, REFUSED, say
from bulletin.commands.terminal.parsing import gettext as _
from bulletin.site.opening import open_site
from bulletin.web.conflicts import ConflictError
from vehicles.i18n import Message
from vehicles.reading.exact_json import dumps
from vehicles.reading.faults import Fault, InputError, refusal
from vehicles.reading.validation import validate

if TYPE_CHECKING:
    from bulletin.timetables.files.loading import Loaded
    from bulletin.timetables.models import Run

UNFINISHED = 3
MOST_SAID = 20


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar=_("FILE"), nargs="?", help=_("JSON Lines or a spreadsheet; - for standard input")
    )
    parser.add_argument("--date", metavar="DATE", help=_("the day to check, as 2027-01-12; with --days, the first"))
    parser.add_argument(
        "--days", metavar="N", type=int, help=_("how many (default: one with --date, else as many as at night)")
    )
    parser.add_argument("--format", choices=["text", "json"], default="text")


def run(options: argparse.Namespace) -> int:
    open_site(options.lang)
    from bulletin.commands.terminal import run_report
    from bulletin.timetables import runs
    from bulletin.timetables.files.loading import Loaded

    days = _days(options)
    loaded = _load(options.file, days[0], options.lang) if options.file else Loaded()
    if not options.date:
        days += loaded.days
    started = runs.start_run(None, days, unread=loaded.unread, superseded=loaded.superseded)
    try:
        ended = runs.wait(started, run_report.Progress())
    except KeyboardInterrupt:
        with suppress(ConflictError):
            runs.cancel_run(None, started.pk)
        raise
    if not ended.total:
        say(Message("No train is planned on these days."))
    if options.format == "json":
        sys.stdout.buffer.write(dumps(run_report.as_json(ended), indent=True) + b"\n")
    else:
        sys.stdout.buffer.write("".join(f"{line}\n" for line in run_report.as_text(ended)).encode())
    return _status(ended)


def _days(options: argparse.Namespace) -> list[datetime.date]:
    from bulletin.timetables.runs import RunRecord

    count = 1 if options.days is None and options.date else options.days
    try:
        return validate(RunRecord, {"first_day": options.date, "days": count}).dates
    except InputError as error:
        named = (Fault("--days" if fault.path == "days" else "--date", fault.message) for fault in error.faults)
        raise InputError(named) from None


def _load(name: str, undated: datetime.date, language: str) -> Loaded:
    from bulletin.timetables.files import loading
    from bulletin.timetables.models import read_findings

    remarks: list[Fault] = []
    with sys.stdin.buffer if name == "-" else Path(name).open("rb") as file:
        try:
            loaded = loading.load_what_reads(None, loading.read_stream(file, name, remarks), undated)
        except ConflictError as conflict:
            raise refusal(conflict.message) from None
    for remark in remarks:
        say(remark)
    for row in loaded.unread[:MOST_SAID]:
        say("\n".join(finding["message"] for finding in read_findings(row.outcome.findings, language)))
    counts = {**loaded.changes.counts(), "unread": len(loaded.unread)}
    say(Message("Plans added: {created}, changed: {updated}, unchanged: {unchanged}, unreadable: {unread}", **counts))
    return loaded


def _status(ended: Run) -> int:
    if ended.state != "finished":
        return UNFINISHED
    return BAD_INPUT if ended.counts["invalid"] else REFUSED if ended.counts["refused"] else 0
