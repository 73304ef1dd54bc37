"""A whole series of wagons has the same brake, so each brake is validated once and then shared."""

from functools import lru_cache
from typing import Any

from vehicles.markings import Brake
from vehicles.reading.exact_json import IS_IN_A_BROWSER
from vehicles.reading.validation import validate

if not IS_IN_A_BROWSER:
    import orjson

MOST_REMEMBERED = 4096


@lru_cache(maxsize=MOST_REMEMBERED)
def _brake_of(text: bytes) -> Brake:
    """By its JSON, in which 1, 1.0 and true differ. Only a valid brake is remembered, so no long text is."""
    return validate(Brake, orjson.loads(text), "brake")


@lru_cache(maxsize=MOST_REMEMBERED)
def stored_brake(device: str, steps: str) -> Brake:
    """From its two columns in the register, with the steps as JSON."""
    return _brake_of(orjson.dumps({"device": device, "steps": orjson.loads(steps)}))


def share_brakes(entries: Any) -> None:
    """Put validated brakes into vehicles that `parse_plain` gave. A `ValueError` where one is out of shape."""
    try:
        for entry in entries:
            if markings := entry.get("markings"):
                markings["brake"] = _brake_of(orjson.dumps(markings["brake"]))
    except (AttributeError, KeyError, TypeError):
        raise ValueError from None
