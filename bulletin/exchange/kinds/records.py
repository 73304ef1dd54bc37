"""From the rows of a sheet to the records of a service, and from that service's faults back to cells."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from bulletin.formats.marking_columns import column_key
from bulletin.formats.sheets import Row, Sheet
from bulletin.formats.sheets.rows import add_faults
from bulletin.journal.upserts import BATCH, Changes
from bulletin.timetables.tables import one_moment
from vehicles.reading.faults import Fault, InputError
from vehicles.reading.validation import Model, validate

_INDEX = re.compile(r"\[(\d+)\]\.?(.*)")

Completer = Callable[[Sequence[dict[str, Any]]], Sequence[dict[str, Any]]]
"""Gives the data of a record for the values of each row, taking from what is stored whatever has no column."""


def save_rows(sheet: Sheet, model: type[Model], complete: Completer, save: Callable[[list[Model]], Changes]) -> Changes:
    records, row_numbers = [], []
    faults: list[Fault] = []
    for batch in _batches(sheet.rows(keep_faulty=True)):
        # Behind a pooler, a cursor lives only as long as its transaction.
        with one_moment():
            completed = iter(list(complete([row.values for row in batch if not row.faults])))
        for row in batch:
            add_faults(faults, row.faults)
            if row.faults:
                continue
            try:
                records.append(validate(model, next(completed)))
                row_numbers.append(row.number)
            except InputError as error:
                add_faults(faults, [_placed(sheet, row.number, str(each.path), each) for each in error.faults])
    if faults:
        raise InputError(faults)
    try:
        return replace(save(records), remarks=sheet.remarks)
    except InputError as error:
        for fault in error.faults:
            found = _INDEX.fullmatch(str(fault.path))
            add_faults(faults, [_placed(sheet, row_numbers[int(found[1])], found[2], fault) if found else fault])
        raise InputError(faults) from None


def _batches(rows: Iterator[Row]) -> Iterator[list[Row]]:
    while batch := list(islice(rows, BATCH)):
        yield batch


def _placed(sheet: Sheet, row: int, path: str, fault: Fault) -> Fault:
    return Fault(sheet.place(row, column_key(path)), fault.message)
