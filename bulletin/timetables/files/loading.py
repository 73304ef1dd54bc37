"""Loading a file: whole or not at all for an import, and train by train for a check."""

import datetime
import io
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import BinaryIO, cast

from bulletin.accounts.models import User
from bulletin.formats.json_lines import is_json_lines
from bulletin.formats.sheets.rows import add_faults
from bulletin.journal.upserts import Changes
from bulletin.timetables import causes, changes, checking
from bulletin.timetables.files import json_lines, sheet
from bulletin.timetables.files.entries import Entry
from bulletin.timetables.models import Change
from regles.engine.document import MOST_BYTES
from vehicles.i18n import Message
from vehicles.reading.faults import Fault, InputError, refusal

SNIFFED_BYTES = 256


def read_entries(content: bytes | str, remarks: list[Fault] | None = None) -> Iterator[Entry]:
    """JSON Lines or a spreadsheet, told apart by how they start."""
    sheet.LIMITS.check_size(len(content))
    data = content.encode(errors="replace") if isinstance(content, str) else content
    if json_lines.starts_like_json(data[:SNIFFED_BYTES]):
        return json_lines.read_entries(io.BytesIO(data))
    return sheet.read_entries(content, remarks)


def read_stream(file: BinaryIO, name: str, remarks: list[Fault] | None = None) -> Iterator[Entry]:
    """JSON Lines are read as they come, so they may be of any size. A `.json` file is one train."""
    stream = io.BufferedReader(cast(io.RawIOBase, file))
    if name.lower().endswith(".json"):
        return iter([json_lines.read_entry(1, stream.read(MOST_BYTES + 1))])
    if is_json_lines(name) or json_lines.starts_like_json(stream.peek(SNIFFED_BYTES)[:SNIFFED_BYTES]):
        return json_lines.read_entries(stream)
    return sheet.read_entries(stream.read(sheet.LIMITS.most_bytes + 1), remarks)


def load_whole(user: User | None, content: bytes | str, dry_run: bool = False) -> Changes:
    faults: list[Fault] = []
    remarks: list[Fault] = []
    with changes.intake() as plans:
        for entry in _limited(read_entries(content, remarks)):
            found = (plans.look_up(entry.record) or plans.add(entry.record)) if entry.record else []
            add_faults(faults, [*entry.faults, *entry.placed(found)])
        if faults:
            raise InputError(faults)
        stored = plans.store(user, dry_run)
        return replace(stored, remarks=remarks + stored.remarks)


@dataclass
class Loaded:
    changes: Changes = field(default_factory=Changes)
    days: set[datetime.date] = field(default_factory=set)
    """Those of the trains that are planned for one day."""
    unread: list[checking.Row] = field(default_factory=list)
    superseded: list[tuple[str, datetime.date]] = field(default_factory=list)
    """The number and day of each unread train: an older plan of it must not pass in its place."""


def load_what_reads(user: User | None, entries: Iterable[Entry], undated: datetime.date) -> Loaded:
    """What a plan names is not looked up: the run will say if it is missing."""
    loaded = Loaded()
    with changes.intake(undated) as plans:
        for entry in _limited(entries):
            day = entry.one_day(undated)
            faults = entry.placed(plans.add(entry.record)) if entry.record else entry.faults
            if faults:
                outcome = checking.invalid(faults, causes.BAD_LINE)
                loaded.unread.append(
                    checking.Row(entry.number, str(day or undated), Change.NEW, outcome, "", entry.line)
                )
                if day and entry.number:
                    loaded.superseded.append((entry.number, day))
            elif day:
                loaded.days.add(day)
        loaded.superseded = [train for train in loaded.superseded if not plans.has(*train)]
        loaded.changes = plans.store(user)
    return loaded


def _limited(entries: Iterable[Entry]) -> Iterator[Entry]:
    count = 0
    for count, entry in enumerate(entries, start=1):
        changes.check_count(count)
        yield entry
    if not count:
        raise refusal(Message("The file holds no train."))
