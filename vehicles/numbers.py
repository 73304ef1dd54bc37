"""European vehicle numbers. Any other text is a free identifier, as old stock has."""

import re
from collections.abc import Collection, Iterator
from itertools import accumulate
from typing import Literal

from vehicles.i18n import Message
from vehicles.reading.faults import quote

_DIGITS = 12
_SEPARATORS = str.maketrans("", "", "-\u2010\u2011\u2012\u2013\u2014\u2212\u00ad\u200b\u2060\ufeff")
# Read as hexadecimal, two digits make a byte. This gives their part of the Luhn sum, in which the first is doubled.
_PAIR_SUMS = bytes(sum(divmod(2 * (pair // 16), 10)) + pair % 16 for pair in range(256))
_SOUND_SUMS = frozenset(range(0, 10 * _DIGITS, 10))
_PUNCTUATION = re.compile(r"[./_'’·]")
# As painted: two digits, RIV or TEN and perhaps the gauge G1, the country's two digits, the keeper, then the rest.
_PAINTED = re.compile(r"\D*(\d\d)((?:\D|(?<=G)[12](?=\D*\d\d\D))*)(\d\d)(\D*)(\d{7,9})\D*", re.ASCII)
_DIGIT_GROUP = re.compile(r"(?<![Gg])\d+|(?<=[Gg])\d\d+", re.ASCII)
# Where the groups of a number end, counted in digits, however it is spaced.
_GROUP_ENDS = frozenset({2, 4, 8, 11, 12})


def key(number: str) -> str:
    """What all spellings of one vehicle share: a European number's digits, with dots or as painted too."""
    if number.isdigit():
        return number
    plain = plain_key(number)
    if plain.isdigit() or len(plain) < _DIGITS:
        return plain
    bare = _PUNCTUATION.sub("", plain)
    if is_european(bare):
        return bare
    if painted := _PAINTED.fullmatch(bare):
        digits = painted[1] + painted[3] + painted[5]
        # With the keeper's letters in their place it is meant as a European number, even if it is mistyped.
        if painted[4].isalpha() or not is_mistyped(digits):
            return digits
    return plain


def plain_key(number: str) -> str:
    """No spaces, no hyphens, upper case."""
    return "".join(number.translate(_SEPARATORS).split()).upper() or number


def within(text: str) -> list[str]:
    """The valid European numbers in a text, such as all that a phone's camera reads off a wagon's side."""
    groups = _DIGIT_GROUP.findall(text)
    found, start = [], 0
    while start < len(groups):
        ends = list(accumulate(map(len, groups[start : start + len(_GROUP_ENDS)])))
        count = ends.index(_DIGITS) + 1 if _DIGITS in ends else 0
        digits = "".join(groups[start : start + count])
        if count and _GROUP_ENDS.issuperset(ends[:count]) and not is_mistyped(digits):
            found.append(digits)
            start += count
        else:
            start += 1
    return list(dict.fromkeys(found))


def picked(text: str) -> str:
    """The one European number in what was typed or scanned; otherwise the text itself."""
    found = [] if is_european(key(text)) else within(text)
    return display(found[0] if len(found) == 1 else text)


def ends_with(number_key: str, typed_key: str) -> bool:
    """Whether a number ends with these digits, typed with the check digit or without; or holds this text."""
    if typed_key.isascii() and typed_key.isdigit():
        return number_key.endswith(typed_key) or (number_key[-1].isdigit() and number_key[:-1].endswith(typed_key))
    return typed_key in number_key


def kind_of(number_key: str) -> Literal["locomotive", "coach", "wagon"] | None:
    """By the first digit of a European number. 99 is a track machine, which may or may not pull."""
    if not is_european(number_key) or number_key.startswith("99"):
        return None
    return "locomotive" if number_key[0] == "9" else "coach" if number_key[0] in "567" else "wagon"


def series(number_key: str) -> str:
    """The four digits that tell a European vehicle's type; nothing for another number."""
    return number_key[4:8] if is_european(number_key) else ""


def check_digit(eleven_digits: str) -> int:
    """The Luhn digit that completes a number."""
    return -sum(bytes.fromhex(eleven_digits + "0").translate(_PAIR_SUMS)) % 10


def is_european(number_key: str) -> bool:
    """Whether this is meant as a European number, rightly typed or not."""
    return _DIGITS - 1 <= len(number_key) <= _DIGITS + 1 and number_key.isdigit()


def is_mistyped(number_key: str) -> bool:
    """11 to 13 digits that are not 12 with a right check digit."""
    if len(number_key) == _DIGITS and number_key.isdigit() and number_key.isascii():
        return sum(bytes.fromhex(number_key).translate(_PAIR_SUMS)) % 10 != 0
    return is_european(number_key)


def mistyped(number: str) -> Message:
    return Message("{number} is mistyped: it must have 12 digits, the last a right check digit.", number=quote(number))


def any_mistyped(number_keys: Collection[str]) -> bool:
    """The same for a whole train, in one pass where every number has 12 digits."""
    digits = "".join(number_keys)
    if set(map(len, number_keys)) != {_DIGITS} or not (digits.isascii() and digits.encode().isdigit()):
        return any(map(is_mistyped, number_keys))
    pair_sums = bytes.fromhex(digits).translate(_PAIR_SUMS)
    # Add the first pairs of all the numbers, then the second pairs, and so on, as long integers with a byte for each
    # number. A Luhn sum is under 256, so nothing carries from one number's byte into the next.
    pairs = _DIGITS // 2
    sums = sum([int.from_bytes(pair_sums[first::pairs]) for first in range(pairs)])
    return not _SOUND_SUMS.issuperset(sums.to_bytes(len(number_keys)))


def display(number: str) -> str:
    """As it is painted: 31 80 4850 082-7."""
    digits = key(number)
    if len(digits) != _DIGITS or not digits.isdigit():
        return number
    return f"{digits[:2]} {digits[2:4]} {digits[4:8]} {digits[8:11]}-{digits[11]}"


def near_misses(number_key: str) -> set[str]:
    """The valid numbers that one slip of the finger would turn into this one."""
    if not is_european(number_key):
        return set()
    return {slip for slip in _slips(number_key) if len(slip) == _DIGITS and not is_mistyped(slip)} - {number_key}


def _slips(digits: str) -> Iterator[str]:
    for at in range(len(digits) + 1):
        before, after = digits[:at], digits[at:]
        yield before + after[1:]
        yield before + after[1:2] + after[:1] + after[2:]
        for digit in "0123456789":
            yield before + digit + after
            yield before + digit + after[1:]
