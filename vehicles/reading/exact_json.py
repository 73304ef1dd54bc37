"""JSON in and out with exact numbers, and no repeated key."""

import json
import re
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from itertools import islice
from typing import Any

from vehicles.i18n import Message
from vehicles.reading.faults import MOST_FAULTS, Fault, quote, refusal

# orjson is not built for a browser. There, `parse` reads everything, and nothing calls `dumps`.
IS_IN_A_BROWSER = sys.platform == "emscripten"
if not IS_IN_A_BROWSER:
    import orjson

LONGEST_NUMBER = 40
DEEPEST = 32
# Many decimals, a negative exponent and an escaped colon, each under its first character, which is quicker looked for.
_DOUBTFUL = {".": re.compile(r"\.[0-9]{10}"), "-": re.compile(r"-(?<=[eE]-)[0-9]"), "\\": re.compile(r"\\u003[aA]")}


@dataclass(frozen=True, slots=True)
class UnreadableNumber:
    """A number that can't be kept exactly. No field accepts it, so it is refused at its own place."""

    text: str

    def __str__(self) -> str:
        return self.text


@lru_cache(maxsize=8192)
def exact_number(text: str) -> Decimal | UnreadableNumber:
    """Accept only what survives a trip through a float, so that any JSON store gives it back unchanged."""
    if len(text) <= LONGEST_NUMBER:
        try:
            value = Decimal(text)
            if value.is_finite() and value == Decimal(repr(float(text))):
                return value.copy_abs() if value.is_zero() else value
        except ArithmeticError:
            pass
    return UnreadableNumber(text)


def parse_plain(text: str) -> Any:
    """A quick parse, with floats. A `ValueError` unless they keep every digit under 1,000 and no key is repeated."""
    if IS_IN_A_BROWSER or any(first in text and pattern.search(text) for first, pattern in _DOUBTFUL.items()):
        raise ValueError
    value = orjson.loads(text)
    # Every key has its colon, so a repeated one is missing from the value written out again.
    try:
        if orjson.dumps(value).count(b":") == text.count(":"):
            return value
    except orjson.JSONEncodeError:
        pass
    raise ValueError


class _Object(dict[str, Any]):
    """A JSON object that remembers which of its keys were repeated."""

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__(pairs)
        self.repeated = [key for key, count in Counter(key for key, _ in pairs).items() if count > 1]


_decoder = json.JSONDecoder(parse_float=exact_number, parse_constant=UnreadableNumber)


def parse(text: str) -> Any:
    """The value of a JSON text. A repeated key keeps its last value: ask `repeated_keys` as well."""
    try:
        return _decoder.decode(text)
    except json.JSONDecodeError as error:
        if not text.strip():
            raise refusal(Message("The document is empty.")) from None
        place = Message("line {line}, column {column}", line=error.lineno, column=error.colno)
        near = text[error.pos : error.pos + 20]
        if not near:
            raise refusal(Message("The JSON stops before its end."), place) from None
        raise refusal(Message("This is not valid JSON, near {text}.", text=quote(near)), place) from None
    except (RecursionError, ValueError):
        raise refusal(Message("The JSON is nested too deeply, or holds a number of absurd length.")) from None


def repeated_keys(text: str) -> list[Fault]:
    """A fault for each key that stands twice in one object of a text that `parse` accepted."""
    try:
        return list(islice(_repeats(json.loads(text, object_pairs_hook=_Object, parse_float=str), "", 0), MOST_FAULTS))
    except RecursionError:
        return [Fault("", Message("The JSON is nested too deeply, or holds a number of absurd length."))]


def _repeats(value: Any, path: str, depth: int) -> Iterator[Fault]:
    if depth > DEEPEST:
        raise RecursionError
    if isinstance(value, _Object):
        for key in value.repeated:
            yield Fault(child_path(path, key), Message("This key is repeated; give it once."))
        for key, item in value.items():
            if isinstance(item, (dict, list)):
                yield from _repeats(item, child_path(path, key), depth + 1)
    elif isinstance(value, list):
        for index, item in enumerate(value):
            if isinstance(item, (dict, list)):
                yield from _repeats(item, child_path(path, index), depth + 1)


def child_path(path: str, step: str | int) -> str:
    if isinstance(step, int):
        return f"{path}[{step}]"
    key = quote(step).strip('"')
    return f"{path}.{key}" if path else key


def _as_number(value: object) -> "orjson.Fragment":
    if isinstance(value, Decimal):
        return orjson.Fragment(f"{value:f}")
    raise TypeError(type(value).__name__)


def dumps(value: object, *, indent: bool = False, sort_keys: bool = False) -> bytes:
    """UTF-8 JSON, in which a Decimal is a number with all its digits."""
    options = (orjson.OPT_INDENT_2 if indent else 0) | (orjson.OPT_SORT_KEYS if sort_keys else 0)
    return orjson.dumps(value, default=_as_number, option=options)
