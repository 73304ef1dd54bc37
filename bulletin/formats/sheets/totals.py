"""A total row is checked against the rows above it: it shows when one of them was lost."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal

from bulletin.formats.sheets import cells
from bulletin.formats.sheets.amounts import Amount
from bulletin.formats.sheets.cells import Cell
from bulletin.formats.sheets.columns import Heading
from bulletin.formats.sheets.lines import Line, place
from vehicles.i18n import Message
from vehicles.reading.faults import Fault, InputError, quote
from vehicles.reading.fields import Exact

_FIRST_LETTERS = ("tot", "som", "sum", "gra")
_LABEL = re.compile(
    r"(grand )?(totals?|totaux|somme|sum)( general| generaux| (du )?train)?( \d+( (wagon|vehicule|vehicle)s?)?)?"
)


def is_total(line: Line, headings: Sequence[Heading]) -> bool:
    """Its only text is the label: a row of data whose code happens to be TOTAL has other words."""
    label = next((cell for cell in line.cells if isinstance(cell, str) and not cell[0].isdigit()), "")
    if label[:3].lower() not in _FIRST_LETTERS or not _LABEL.fullmatch(" ".join(cells.words(label))):
        return False
    others = [line.cell(each.at) for each in headings if not isinstance(each.column.read, Amount)]
    return sum(isinstance(cell, str) and cell[0].isalpha() for cell in others) <= 1


def total_faults(line: Line, headings: Sequence[Heading], sums: Mapping[str, Exact], count: int) -> list[Fault]:
    faults = []
    for heading in headings:
        cell, amount = line.cell(heading.at), heading.column.read
        if isinstance(amount, Amount) and isinstance(cell, (str, int, Decimal)) and str(cell)[0].isdigit():
            total = sums[heading.column.key]
            # Under a column of plain numbers, such as ranks, people put the count of rows.
            if not _agrees(cell, heading.unit, amount, total) and (amount.unit or str(cell) != str(count)):
                message = Message(
                    "The total is {value}, but the rows above add up to {sum}.",
                    value=quote(cell),
                    sum=Message("{figure} {unit}", figure=total, unit=amount.unit) if amount.unit else total,
                )
                faults.append(Fault(place(line.number, heading.at, heading.written), message))
    return faults


def _agrees(cell: Cell, unit: str, amount: Amount, total: Exact) -> bool:
    """Under either reading of `1,250`, since the sum itself settles which is meant."""
    for decimal_mark in ",.":
        try:
            if Amount(amount.unit)(cell, unit, decimal_mark) == total:
                return True
        except InputError:
            return False
    return False
