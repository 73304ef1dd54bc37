"""What a cell means. Each parser gives an exact value, or raises an `InputError` for its caller to place."""

import datetime
import re
import unicodedata
from collections.abc import Mapping
from decimal import Decimal
from typing import Literal

from vehicles.i18n import Message
from vehicles.reading.faults import InputError, quote, refusal
from vehicles.reading.fields import Exact

Cell = str | int | Decimal | bool | datetime.date | datetime.time | None
"""Text files give text only; a workbook keeps its own types."""
DateOrder = Literal["day first", "month first", "unknown"]

LONGEST_WORDING = 200

_ACCENTS = re.compile("[\u0300-\u036f]")
_WORD = re.compile(r"[^\W_]+")
_PLAIN = re.compile(r"(\d{1,15}(?:[.,]\d{0,20})?|[.,]\d{1,20})(?:[eE]([+-]?\d{1,2}))?", re.ASCII)
_GROUPED = re.compile(r"([1-9]\d{0,2}([ '’.,])\d{3}(?:\2\d{3}){0,3})(?:(?!\2)[.,](\d{1,20}))?", re.ASCII)
TWO_READINGS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_FORMATTED = re.compile(r"(\d+(?:[\xa0\u202f]\d{3})*)(?:[.,]00?)?", re.ASCII)
SCIENTIFIC = re.compile(r"\d([.,]\d+)?E\+\d+|\d[.,]\d+E\d+", re.IGNORECASE)

_MIDNIGHT = r"(?:[ T]0?0:00(?::00(?:\.0+)?)?Z?)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})(?:[-/.](\d\d?)[-/.](\d\d?)|(\d\d)(\d\d)){_MIDNIGHT}", re.ASCII)
YEAR_LAST = re.compile(rf"(\d\d?)([-/. ])(\d\d?)\2(\d{{4}}|\d\d){_MIDNIGHT}", re.ASCII)
_DAY_MONTH = re.compile(r"(?:[a-z]+ )?(?P<day>\d\d?)(?:er|st|nd|rd|th)? ?(?P<month>[a-z]{3,}) ?(?P<year>\d{4}|\d\d)")
_MONTH_DAY = re.compile(r"(?:[a-z]+ )?(?P<month>[a-z]{3,}) (?P<day>\d\d?)(?:st|nd|rd|th)? (?P<year>\d{4})")
_MONTHS = (
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre "
    "january february march april may june july august september october november december"
)
_TIME = re.compile(r"(\d\d?) ?(?:h|[:h.] ?(\d\d)(?::(\d\d))?) ?([ap]m)?", re.ASCII | re.IGNORECASE)


def words(text: str) -> list[str]:
    """In lower case, with no accents and no punctuation."""
    return _WORD.findall(_ACCENTS.sub("", unicodedata.normalize("NFKD", text[:LONGEST_WORDING])).casefold())


def expected(what: Message, cell: Cell) -> InputError:
    if cell is None:
        return refusal(Message("This cell is empty. Expected {expected}.", expected=what))
    return refusal(Message("Expected {expected}, found {value}.", expected=what, value=quote(cell)))


def text(cell: Cell) -> str:
    """Leading zeros are kept. A cell that a spreadsheet has turned into a date or an error is refused."""
    if isinstance(cell, str) and not (cell.startswith("#") and cell.endswith(("!", "?", "N/A", "###"))):
        return cell if cell.isascii() else unicodedata.normalize("NFC", cell)
    if isinstance(cell, (int, Decimal)) and not isinstance(cell, bool):
        return f"{Decimal(cell):f}"
    raise expected(Message("a text"), cell)


def reference(cell: Cell) -> str:
    """A text that is often all digits, such as a train's number, without what a number format adds to it."""
    written = text(cell)
    if found := _FORMATTED.fullmatch(written):
        return "".join(found[1].split())
    if SCIENTIFIC.fullmatch(written) or TWO_READINGS.fullmatch(written):
        raise damaged(written)
    return written


def damaged(written: str) -> InputError:
    message = Message(
        "{value} is a number damaged by the spreadsheet. Format the column as text and type it again.",
        value=quote(written),
    )
    return refusal(message)


def exact(value: Decimal) -> Exact:
    """An int where the number is whole."""
    return int(value) if value == value.to_integral_value() else value


def number(cell: Cell, decimal_mark: str = "") -> Exact:
    """`1 227,5`, `1,227.5` or `1227.5`. `1,250` is refused, unless the caller knows the decimal mark."""
    if isinstance(cell, (int, Decimal)) and not isinstance(cell, bool):
        return cell
    if not isinstance(cell, str):
        raise expected(Message("a number"), cell)
    digits = " ".join(cell.split())
    sign = -1 if digits.startswith(("-", "\N{MINUS SIGN}")) else 1
    if digits.startswith(("-", "+", "\N{MINUS SIGN}")):
        digits = digits[1:]
    if both := TWO_READINGS.fullmatch(digits):
        small = sign * Decimal(digits.replace(",", "."))
        if not decimal_mark:
            message = Message(
                "{value} could be {small} or {large}. Write one of those.",
                value=quote(cell),
                small=f"{small:f}".rstrip("0").rstrip(".").replace(".", both[1]) + ("0" if digits[-1] != "0" else ""),
                large=str(int(small * 1000)),
            )
            raise refusal(message)
        return exact(small if both[1] == decimal_mark else small * 1000)
    if _PLAIN.fullmatch(digits):
        return sign * exact(Decimal(digits.replace(",", ".")))
    if grouped := _GROUPED.fullmatch(digits):
        return sign * exact(Decimal(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"))
    raise expected(Message("a number"), cell)


def whole(cell: Cell) -> int:
    value = number(cell)
    if not isinstance(value, int):
        raise expected(Message("a whole number"), cell)
    return value


class Choice:
    """A parser for one of a few values, each with its French word, its English word, then other spellings."""

    def __init__(self, spellings: Mapping[str, tuple[str, ...]]) -> None:
        self.spellings = spellings
        self._values = {"".join(words(word)): value for value, known in spellings.items() for word in (value, *known)}

    def __call__(self, cell: Cell) -> str:
        # A question mark is a doubt, not punctuation.
        if isinstance(cell, str) and "?" not in cell and (value := self._values.get("".join(words(cell)))):
            return value
        choices = [Bilingual(*known[:2]) for known in self.spellings.values()]
        raise expected(Message("one of {choices}", choices=choices), cell)

    def word(self, value: str, language: str) -> str:
        return self.spellings[value][language != "fr"]


class Bilingual(Message):
    """A word of a file format. It is no part of the catalogues, since a reworded one would no longer be read."""

    def __init__(self, french: str, english: str) -> None:
        super().__init__(english)
        self.french = french

    def render(self, language: str) -> str:
        return self.french if language == "fr" else self.template


YES_OR_NO = Choice(
    {"true": ("oui", "yes", "o", "y", "vrai", "x", "1"), "false": ("non", "no", "n", "faux", "0")},
)


def boolean(cell: Cell) -> bool:
    if isinstance(cell, int) and cell in (0, 1):
        return bool(cell)
    return YES_OR_NO(cell) == "true"


def date(cell: Cell, order: DateOrder = "day first") -> datetime.date:
    """`2027-01-12`, `12/01/2027`, `12.01.27`, `12 janv. 2027` or `January 12, 2027`."""
    if type(cell) is datetime.date:
        return cell
    parts = _date_parts(str(cell), order) if isinstance(cell, (str, int)) else None
    if parts:
        year, month, day = parts
        year += 2000 if year < 100 else 0
        if 1900 <= year <= 2200:
            try:
                return datetime.date(year, month, day)
            except ValueError:
                pass
    raise expected(Message("a date as 2027-01-12"), cell)


def _date_parts(cell: str, order: DateOrder) -> tuple[int, int, int] | None:
    if found := _YEAR_FIRST.fullmatch(cell):
        return int(found[1]), int(found[2] or found[4]), int(found[3] or found[5])
    if found := YEAR_LAST.fullmatch(cell):
        day, month, year = int(found[1]), int(found[3]), int(found[4])
        # Nobody puts the month first between full stops.
        if found[2] != "." and order == "unknown" and day != month and max(day, month) <= 12:
            message = Message("In {value}, the day or the month could come first. Write 2027-01-12.", value=quote(cell))
            raise refusal(message)
        return (year, day, month) if found[2] != "." and order == "month first" else (year, month, day)
    spelled = " ".join(words(cell))
    if found := _DAY_MONTH.fullmatch(spelled) or _MONTH_DAY.fullmatch(spelled):
        months = {index % 12 + 1 for index, name in enumerate(_MONTHS.split()) if name.startswith(found["month"])}
        if len(months) == 1:
            return int(found["year"]), months.pop(), int(found["day"])
    return None


def time(cell: Cell) -> datetime.time:
    """`23:50`, `23h50`, `6 h` or `11:50 PM`."""
    if isinstance(cell, datetime.time):
        return cell
    if isinstance(cell, str) and (found := _TIME.fullmatch(" ".join(cell.split()))):
        hour, minute, second = int(found[1]), int(found[2] or 0), int(found[3] or 0)
        if hour <= (12 if found[4] else 23) and minute < 60 and second < 60:
            if found[4]:
                hour = hour % 12 + (12 if found[4].lower() == "pm" else 0)
            return datetime.time(hour, minute, second)
    raise expected(Message("a time as 23:50"), cell)
