"""What the sheets of vehicles and of types have in common."""

from collections.abc import Iterable, Mapping
from typing import Any

from bulletin.exchange.marking_columns import MARKINGS, USUAL_MARKINGS, markings_values, step_key
from bulletin.exchange.sheets import Column
from vehicles.models import PLAIN_COLUMNS

USUAL_COLUMNS = [column for column in MARKINGS if column.key in USUAL_MARKINGS]


def stored_values(stored: Mapping[str, Any]) -> dict[str, Any]:
    """A row's values from the `MARKING_COLUMNS` of the database."""
    brake = {"device": stored["device"], "steps": stored["steps"]}
    return markings_values({**{name: stored[name] for name in PLAIN_COLUMNS}, "brake": brake})


def rare_columns(stored_steps: Iterable[list[dict[str, Any]]]) -> list[Column]:
    used = {step_key(index, name) for steps in stored_steps for index, step in enumerate(steps) for name in step}
    return [column for column in MARKINGS if column.key in used and column.key not in USUAL_MARKINGS]
