"""Reading JSON Lines a few lines at a time, in bounded memory."""

import io
import os
import stat
from collections.abc import Iterator
from typing import IO, AnyStr, BinaryIO, cast

from regles.engine.document import MOST_BYTES
from vehicles.i18n import Message
from vehicles.reading.faults import Fault
from vehicles.reading.text import wide_encoding

BATCH_LINES, BATCH_BYTES = 100, 2**20

Batch = list[tuple[int, bytes | str]]


def is_json_lines(name: str) -> bool:
    return name.lower().endswith((".jsonl", ".ndjson"))


def read_lines(file: BinaryIO) -> Iterator[tuple[int, bytes | str]]:
    """Each line that isn't blank, with its number. One that is too long comes cut, still too long, to be refused."""
    buffered = file if isinstance(file, io.BufferedReader) else io.BufferedReader(cast(io.RawIOBase, file))
    if encoding := wide_encoding(buffered.peek(64)[:64]):
        return _bounded(io.TextIOWrapper(buffered, encoding, errors="replace"), "\n")
    return _bounded(buffered, b"\n")


def read_batches(file: BinaryIO) -> Iterator[Batch]:
    """The same, many at a time from a file on disk. A pipe's come one by one: its writer may await each answer."""
    most_bytes = BATCH_BYTES if stat.S_ISREG(os.fstat(file.fileno()).st_mode) else 0
    batch, size = [], 0
    for number, line in read_lines(file):
        batch.append((number, line))
        size += len(line)
        if size > most_bytes or len(batch) == BATCH_LINES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def on_line(fault: Fault, number: int) -> Fault:
    """The fault of one line, placed in its file. A line that is read alone takes itself for the first."""
    place = fault.path
    if isinstance(place, Message) and "line" in place.figures:
        return Fault(Message(place.template, **{**place.figures, "line": number}), fault.message)
    return Fault(Message("line {line}", line=number), Message("{value}", value=fault))


def _bounded(file: IO[AnyStr], newline: AnyStr) -> Iterator[tuple[int, AnyStr]]:
    number = 0
    while line := file.readline(MOST_BYTES + 1):
        number += 1
        rest = line
        while len(rest) > MOST_BYTES and not rest.endswith(newline):
            rest = file.readline(MOST_BYTES + 1)
        if len(line) > MOST_BYTES or not line.isspace():
            yield number, line
