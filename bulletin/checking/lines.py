"""Reading JSON Lines one line at a time, in bounded memory."""

import io
from collections.abc import Iterator
from typing import IO, AnyStr, BinaryIO, cast

from regles.engine.document import MOST_BYTES
from vehicles.reading.text import wide_encoding


def is_json_lines(name: str) -> bool:
    return name.lower().endswith((".jsonl", ".ndjson"))


def read_lines(file: BinaryIO) -> Iterator[tuple[int, bytes | str]]:
    """Each line that isn't blank, with its number. One that is too long comes cut, still too long, to be refused."""
    buffered = file if isinstance(file, io.BufferedReader) else io.BufferedReader(cast(io.RawIOBase, file))
    if encoding := wide_encoding(buffered.peek(64)[:64]):
        return _bounded(io.TextIOWrapper(buffered, encoding, errors="replace"), "\n")
    return _bounded(buffered, b"\n")


def _bounded(file: IO[AnyStr], newline: AnyStr) -> Iterator[tuple[int, AnyStr]]:
    number = 0
    while line := file.readline(MOST_BYTES + 1):
        number += 1
        rest = line
        while len(rest) > MOST_BYTES and not rest.endswith(newline):
            rest = file.readline(MOST_BYTES + 1)
        if len(line) > MOST_BYTES or not line.isspace():
            yield number, line
