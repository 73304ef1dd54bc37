"""Numbers as people type them, with a decimal comma or point."""

import re
from decimal import Decimal

from vehicles.i18n import Message, current_language
from vehicles.reading.faults import quote, refusal

_NUMBER = re.compile(r"[+-]?\d{1,9}([.,]\d{1,6})?", re.ASCII)
_THOUSANDS = re.compile(r"(?<=\d)\s(?=\d{3}(\D|$))")
_COULD_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}", re.ASCII)


def read_number(typed: str, *, could_be_thousands: bool = True) -> int | Decimal | None:
    """An int where it is whole, and None for a blank. With `could_be_thousands`, `1,250` is refused."""
    text = _THOUSANDS.sub("", typed.strip()).replace("\N{MINUS SIGN}", "-")
    if not text:
        return None
    if not _NUMBER.fullmatch(text):
        raise refusal(Message("{value} is not a number.", value=quote(text)))
    number = Decimal(text.replace(",", "."))
    if could_be_thousands and _COULD_BE_THOUSANDS.fullmatch(text):
        readings = {"small": as_typed(number), "large": str(int(number * 1000))}
        raise refusal(
            Message("{value} could be {small} or {large}. Write one of those.", value=quote(text), **readings)
        )
    return int(number) if number == number.to_integral_value() else number


def as_typed(number: Decimal | float) -> str:
    """A text that `read_number` takes back."""
    text = f"{Decimal(str(number)).normalize():f}"
    # A fourth decimal keeps 12.345 from being asked about as thousands when it comes back.
    text += "0" if _COULD_BE_THOUSANDS.fullmatch(text) else ""
    return text.replace(".", ",") if current_language() == "fr" else text
