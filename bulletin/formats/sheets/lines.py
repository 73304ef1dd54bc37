"""The lines of a sheet, the places of their cells, and the limits on their size."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from bulletin.formats.sheets.cells import Cell
from vehicles.i18n import Message
from vehicles.reading.faults import Fault, InputError, TooLargeError, quote

MEGABYTE = 2**20
MOST_COLUMNS = 256
# Titles, the header and a total come on top of the rows of data.
SPARE_LINES = 50


class Line(NamedTuple):
    """A row with something in it. A blank cell is None, and the last cell is never blank."""

    number: int
    """As the spreadsheet shows it, from 1."""
    cells: list[Cell]

    def cell(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else None


@dataclass(frozen=True)
class Limits:
    rows: int = 10_000
    megabytes: int = 2
    unpacked_megabytes: int = 20
    most_csv_megabytes: int = 150
    """CSV is held as bytes and as text, which takes up to four times as much."""

    @property
    def csv_megabytes(self) -> int:
        return min(self.megabytes, self.most_csv_megabytes)

    @property
    def most_bytes(self) -> int:
        return self.megabytes * MEGABYTE

    def check_size(self, size: int) -> None:
        _refuse_above(self.megabytes, size)

    def check_csv_size(self, size: int) -> None:
        _refuse_above(self.csv_megabytes, size)

    def too_many_rows(self) -> TooLargeError:
        return too_large(Message("The sheet has more than {most} rows.", most=self.rows))


USUAL_LIMITS = Limits()


def _refuse_above(megabytes: int, size: int) -> None:
    if size > megabytes * MEGABYTE:
        raise too_large(Message("The file is larger than {size} MB.", size=megabytes))


def too_large(message: Message, path: str | Message = "") -> TooLargeError:
    return TooLargeError([Fault(path, message)])


def too_wide(row: int) -> TooLargeError:
    return too_large(Message("A row has at most {most} columns.", most=MOST_COLUMNS), place(row))


def column_letters(index: int) -> str:
    """A for 0, AA for 26."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def place(row: int, index: int | None = None, header: str = "") -> Message:
    """A row, or the cell at this index of `Line.cells`."""
    if index is None:
        return Message("row {row}", row=str(row))
    return Message("row {row}, column {column}", row=str(row), column=column_name(column_letters(index), header))


def column_name(letters: str, header: str) -> Message | str:
    return Message("{first} {second}", first=letters, second=quote(header)) if header else letters


@contextmanager
def at(where: Message) -> Iterator[None]:
    """Give this place to the faults of a cell parser."""
    try:
        yield
    except InputError as error:
        raise InputError(Fault(where, fault.message) for fault in error.faults) from None
