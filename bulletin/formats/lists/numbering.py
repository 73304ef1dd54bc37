"""Vehicle numbers in a list: within a line of text, or split over several cells."""

import re
from collections.abc import Sequence

from bulletin.formats.lists.parsers import is_dash
from bulletin.formats.sheets import Cell, Line, cells
from vehicles import numbers

_GAP = r"[ .\-\xa0\u202f\u2010-\u2014]{0,3}"
_LETTERS = rf"(?:[A-Za-z][A-Za-z\- ]{{0,14}}(?:(?<=G)[12] )?{_GAP})?"
IN_TEXT = re.compile(rf"(?<![\d+])\d\d{_GAP}{_LETTERS}\d\d{_GAP}{_LETTERS}\d{{4}}{_GAP}\d{{3}}{_GAP}\d(?!\d)", re.ASCII)
# How forms cut the twelve digits, by the number of cells.
_CUTS = [
    (2, 2, 4, 3, 1),
    *((2, 2, 7, 1), (2, 2, 4, 4), (4, 4, 3, 1)),
    *((4, 7, 1), (2, 2, 8), (4, 4, 4), (8, 3, 1)),
    *((11, 1), (4, 8), (8, 4)),
    (1,) * 12,
]


def is_number(cell: Cell) -> bool:
    """Meant as a European number, rightly typed or not."""
    text = str(cell)
    return len(text) <= 60 and (numbers.is_european(numbers.key(text)) or bool(cells.SCIENTIFIC.fullmatch(text)))


def number_in(text: str) -> re.Match[str] | None:
    """The first valid European number; or else what looks like one, which is then refused as mistyped."""
    found = list(IN_TEXT.finditer(text))
    return next((each for each in found if not numbers.is_mistyped(numbers.key(each[0]))), found[0] if found else None)


def numbers_in(line: Line) -> list[str]:
    """The valid European numbers anywhere in a row."""
    text = " ; ".join(str(cell)[: cells.LONGEST_WORDING] for cell in line.cells if cell is not None)
    keys = [numbers.key(found[0]) for found in IN_TEXT.finditer(text)]
    digits = [str(cell) for cell in line.cells if cell is not None]
    keys += [_padded(digits[start : start + 5]) or "" for start in range(min(len(digits), 3))]
    return [key for key in dict.fromkeys(keys) if len(key) == 12 and key.strip("0") and not numbers.is_mistyped(key)]


def joined(parts: Sequence[Cell]) -> Cell:
    """One number from its cells. A spreadsheet drops the zeros that lead a part, so they are put back."""
    texts = [str(part).strip("- ") for part in parts if part is not None and not is_dash(part)]
    if len(texts) < 2:
        return next((part for part in parts if part is not None and not is_dash(part)), None)
    return _padded(texts) or " ".join(texts)


def _padded(texts: Sequence[str]) -> str | None:
    if not all(text.isascii() and text.isdigit() for text in texts):
        return None
    fitting = [
        "".join(map(str.zfill, texts, cut))
        for cut in _CUTS
        if len(cut) == len(texts) and all(len(text) <= width for text, width in zip(texts, cut, strict=True))
    ]
    # The check digit must stay a check, so it never chooses between two ways of padding.
    return fitting[0] if len(set(fitting)) == 1 else None
