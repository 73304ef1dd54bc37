"""European vehicle numbers. Any other text is a free identifier, as old stock has."""

from collections.abc import Collection, Iterator

_DIGITS = 12
_SEPARATORS = str.maketrans("", "", "-\u2010\u2011\u2012\u2013\u2014\u2212\u00ad\u200b\u2060\ufeff")
# Read as hexadecimal, two digits make a byte. This gives their part of the Luhn sum, in which the first is doubled.
_PAIR_SUMS = bytes(sum(divmod(2 * (pair // 16), 10)) + pair % 16 for pair in range(256))
_SOUND_SUMS = frozenset(range(0, 10 * _DIGITS, 10))


def key(number: str) -> str:
    """What two spellings of one vehicle share: no spaces, no hyphens, upper case."""
    if number.isdigit():
        return number
    return "".join(number.translate(_SEPARATORS).split()).upper() or number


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


def any_mistyped(number_keys: Collection[str]) -> bool:
    """The same for a whole train, in one pass where every number has 12 digits."""
    digits = "".join(number_keys)
    if set(map(len, number_keys)) != {_DIGITS} or not (digits.isdigit() and digits.isascii()):
        return any(map(is_mistyped, number_keys))
    pair_sums = iter(bytes.fromhex(digits).translate(_PAIR_SUMS))
    return not _SOUND_SUMS.issuperset(map(sum, zip(*[pair_sums] * (_DIGITS // 2), strict=True)))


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
