"""A timetable as JSON Lines: a plan, or a plain train document, on each line."""

import re
from collections.abc import Iterator
from functools import partial
from typing import Any, BinaryIO

from bulletin.formats.json_lines import read_lines
from bulletin.timetables.files.entries import Entry
from bulletin.timetables.records import PlanRecord
from regles.engine.document import MOST_BYTES
from regles.engine.reading import too_large
from vehicles.i18n import Message
from vehicles.reading import exact_json
from vehicles.reading.faults import Fault, InputError, refusal
from vehicles.reading.text import decode, wide_encoding
from vehicles.reading.validation import validate


def starts_like_json(start: bytes) -> bool:
    text = start.decode(wide_encoding(start) or "utf-8-sig", "ignore").lstrip()
    if re.match(r"\[\s*\{", text):
        raise refusal(
            Message("This is a JSON list. Put each train on a line of its own, with no brackets around them.")
        )
    return text.startswith("{")


def read_entries(file: BinaryIO) -> Iterator[Entry]:
    return (read_entry(number, line) for number, line in read_lines(file))


def read_entry(number: int, line: bytes | str) -> Entry:
    data: Any = None
    record, faults = None, []
    try:
        if len(line) > MOST_BYTES:
            raise too_large()
        text = line if isinstance(line, str) else decode(line)
        if entry := _read_quickly(number, text):
            return entry
        data = exact_json.parse(text)
        faults = exact_json.repeated_keys(text)
        record = validate(PlanRecord, data)
    except InputError as error:
        faults += error.faults
    place = partial(_place, number)
    # A fault of syntax names line 1 of its own text, which would mislead.
    placed = [Fault(place(each.path if isinstance(each.path, str) else ""), each.message) for each in faults]
    return Entry(number, data if isinstance(data, dict) else {}, None if faults else record, placed, place)


def _read_quickly(number: int, text: str) -> Entry | None:
    """A plainly sound plan. Any doubt is left to the careful reading."""
    try:
        data = exact_json.parse_plain(text)
        return Entry(number, data, PlanRecord.model_validate(data), [], partial(_place, number))
    except ValueError:
        return None


def _place(number: int, path: str) -> Message:
    line = str(number)
    return Message("line {line}, {path}", line=line, path=path) if path else Message("line {line}", line=line)
