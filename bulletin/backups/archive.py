"""A backup's file: gzipped JSON Lines. No Django.

The first line is the `Heading`. Each `Table` is followed by its rows, one list a line. The last line is the SHA-256
of all before it.
"""

import base64
import datetime
import gzip
import hashlib
import json
import zlib
from collections.abc import Iterable, Iterator
from typing import IO, Any, TypeVar

from pydantic import BaseModel, ValidationError

from vehicles.i18n import Message
from vehicles.reading.faults import InputError, refusal

FORMAT = 1
LONGEST_LINE = 128 * 2**20

_MAGIC = b'{"bulletin_backup":'

Row = list[Any]
Part = TypeVar("Part", bound=BaseModel)


class Heading(BaseModel):
    bulletin_backup: int = FORMAT
    version: str
    taken_at: datetime.datetime
    migrations: list[tuple[str, str]]


class Table(BaseModel):
    name: str
    columns: list[str]
    rows: int
    last_id: int | None
    """The last that was given out. Its row may be gone, and the log must not take a new row for that one."""


def write(file: IO[bytes], heading: Heading, tables: Iterable[tuple[Table, Iterable[Row]]]) -> int:
    """Gives the number of rows."""
    digest, count = hashlib.sha256(), 0
    with gzip.GzipFile(filename="", mode="wb", compresslevel=6, fileobj=file) as packed:

        def put(text: str) -> None:
            line = f"{text}\n".encode()
            if len(line) > LONGEST_LINE:
                raise refusal(Message("A row is too large for a backup: over {size} MB.", size=LONGEST_LINE // 2**20))
            digest.update(line)
            packed.write(line)

        put(heading.model_dump_json())
        for table, rows in tables:
            put(table.model_dump_json())
            count += table.rows
            for row in rows:
                put(_encoder.encode(row))
        put(json.dumps(digest.hexdigest()))
    return count


def check(file: IO[bytes]) -> Heading:
    """Read the file to its end, so that damage is found before anything is restored."""
    lines = _lines(file)
    last = next(lines)
    heading = _heading(last)
    digest = hashlib.sha256()
    for line in lines:
        digest.update(last)
        last = line
    if last != f'"{digest.hexdigest()}"\n'.encode():
        raise damaged()
    return heading


def tables(file: IO[bytes]) -> Iterator[tuple[Table, Iterator[Row]]]:
    """Of a file that was checked. Each table's rows must be read before the next is asked for."""
    lines = _lines(file)
    next(lines)
    for line in lines:
        if not line.startswith(b'"'):
            table = _parsed(Table, line)
            yield table, (_row(next(lines, b""), len(table.columns)) for _ in range(table.rows))


def damaged() -> InputError:
    return refusal(Message("This backup is damaged or incomplete. Nothing was restored."))


def _as_text(value: object) -> str:
    """As a model's field reads it back."""
    return base64.b64encode(value).decode() if isinstance(value, (bytes, memoryview)) else str(value)


_encoder = json.JSONEncoder(default=_as_text, ensure_ascii=False, separators=(",", ":"))


def _lines(file: IO[bytes]) -> Iterator[bytes]:
    file.seek(0)
    try:
        with gzip.GzipFile(mode="rb", fileobj=file) as packed:
            if (start := packed.read(len(_MAGIC))) != _MAGIC:
                raise _not_a_backup()
            yield start + packed.readline(LONGEST_LINE)
            while line := packed.readline(LONGEST_LINE):
                if not line.endswith(b"\n"):
                    raise damaged()
                yield line
    except (gzip.BadGzipFile, EOFError, zlib.error):
        file.seek(0)
        raise (damaged() if file.read(2) == b"\x1f\x8b" else _not_a_backup()) from None


def _not_a_backup() -> InputError:
    return refusal(Message("This is not a file that `bulletin backup` wrote."))


def _heading(line: bytes) -> Heading:
    if not line.startswith(b"%s%d," % (_MAGIC, FORMAT)):
        raise refusal(Message("This backup is in the format of a later release. Upgrade, then restore it."))
    return _parsed(Heading, line)


def _parsed(model: type[Part], line: bytes) -> Part:
    try:
        return model.model_validate_json(line)
    except ValidationError:
        raise damaged() from None


def _row(line: bytes, width: int) -> Row:
    try:
        row = json.loads(line)
    except (ValueError, RecursionError):
        raise damaged() from None
    if not isinstance(row, list) or len(row) != width:
        raise damaged()
    return row
