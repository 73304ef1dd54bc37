"""A book to and from a TOML file, laid out as the shipped ones are."""

import re
from typing import Any

import tomlkit
from tomlkit.items import Item

from regles.engine import Book
from regles.rulebooks import MOST_BYTES, read_book
from vehicles.i18n import Message
from vehicles.reading.faults import Fault, TooLargeError, refusal
from vehicles.reading.text import decode

# The parser takes minutes over a key of 100,000 dotted parts, and so does quoting a number of a million digits.
_ABSURD = re.compile(r"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){16}|\b\w{1001}""", re.ASCII)
# And it takes a gigabyte over 2 MB of nothing but headings. The largest draft has well under this many marks.
MOST_MARKS = 100_000
_DECIMAL = re.compile(r"[=,\[] *+\d++\.\d")
_CITATION = ("basis", "source", "at")


def from_toml(source: bytes) -> Book:
    if len(source) <= MOST_BYTES:
        _refuse_absurd(decode(source))
    return read_book(source)


def _refuse_absurd(text: str) -> None:
    if found := _ABSURD.search(text):
        place = Message("line {line}", line=text.count("\n", 0, found.start()) + 1)
        raise refusal(Message("This key or number is absurdly long."), place)
    if sum(map(text.count, "=[{.")) - len(_DECIMAL.findall(text)) > MOST_MARKS:
        raise TooLargeError([Fault("", Message("A rule book has at most {most} keys and headings.", most=MOST_MARKS))])


def to_toml(book: Book) -> bytes:
    return tomlkit.dumps({key: _laid_out(value) for key, value in book.as_data().items()}).encode()


def _laid_out(value: Any) -> Any:
    """A figure, and a row of a table, each on one line."""
    if isinstance(value, list) and value and (_is_flat(value[0]) or len(value) > 100):
        rows = tomlkit.array()
        rows.extend([_on_one_line(row) if isinstance(row, dict) else row for row in value])
        return rows.multiline(True)
    if isinstance(value, list):
        return [_laid_out(item) for item in value]
    if not isinstance(value, dict):
        return value
    if "basis" in value and "name" not in value:
        return _on_one_line(value)
    return {key: _laid_out(item) for key, item in value.items()}


def _is_flat(row: object) -> bool:
    return isinstance(row, dict) and "name" not in row and not any(isinstance(item, dict) for item in row.values())


def _on_one_line(values: dict[str, Any]) -> Item:
    line = tomlkit.inline_table()
    line.update(sorted(values.items(), key=lambda item: _CITATION.index(item[0]) if item[0] in _CITATION else -1))
    return line
