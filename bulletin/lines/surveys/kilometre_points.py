"""Positions along a line: 019+663 is 19,663 m, and 000-450 is 450 m before the origin."""

import re
from decimal import Decimal

from bulletin.formats.sheets import Amount, Cell, cells
from bulletin.lines.surveys.survey import FARTHEST_M, NEAREST_M, to_millimetre
from vehicles.i18n import Message
from vehicles.reading.fields import Exact

_KILOMETRE_POINT = re.compile(r"(?:[pk][kpm]\s?)?([0-9]{1,4})\s?\+\s?([0-9]{3}(?:[.,][0-9]{1,3})?)", re.IGNORECASE)
_BEFORE_THE_ORIGIN = re.compile(r"(?:[pk][kpm]\s?)?0{1,4}\s?[-−]\s?([0-9]{3}(?:[.,][0-9]{1,3})?)", re.IGNORECASE)


class KilometrePoint(Amount):
    """`019+663`, or a figure in metres unless another unit is stated."""

    def __call__(self, cell: Cell, unit: str = "", decimal_mark: str = "") -> Exact:
        if isinstance(cell, str):
            if found := _KILOMETRE_POINT.fullmatch(cell):
                return cells.exact(int(found[1]) * 1000 + Decimal(found[2].replace(",", ".")))
            if found := _BEFORE_THE_ORIGIN.fullmatch(cell):
                return -cells.exact(Decimal(found[1].replace(",", ".")))
            if "+" in cell and "e+" not in cell.lower():
                raise cells.expected(Message("a kilometre point as 019+663"), cell)
            if unit == "km" and (both := cells.TWO_READINGS.fullmatch(cell)):
                decimal_mark = both[1]
        return to_millimetre(cells.exact(Decimal(super().__call__(cell, unit, decimal_mark))))


read_position = KilometrePoint("m", low=NEAREST_M, high=FARTHEST_M)


def kilometre_point(position_m: Exact) -> str:
    kilometres, metres = divmod(abs(Decimal(position_m)), 1000)
    whole, _, decimals = f"{metres.normalize():f}".partition(".")
    return f"{int(kilometres):03}{'-' if position_m < 0 else '+'}{whole:0>3}" + (f".{decimals}" if decimals else "")
