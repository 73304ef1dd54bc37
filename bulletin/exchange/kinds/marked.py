"""What the sheets of vehicles and of types have in common."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.db.models import QuerySet

from bulletin.formats.marking_columns import MARKINGS, USUAL_MARKINGS, markings_values, step_key
from bulletin.formats.sheets import Column
from vehicles.models import markings_data

USUAL_COLUMNS = [column for column in MARKINGS if column.key in USUAL_MARKINGS]


def stored_values(stored: Mapping[str, Any]) -> dict[str, Any]:
    """A row's values from the `MARKING_COLUMNS` of the database."""
    return markings_values(markings_data(stored))


def rare_columns(stored_steps: Iterable[list[dict[str, Any]]], marked: "QuerySet[Any] | None" = None) -> list[Column]:
    used = {step_key(index, name) for steps in stored_steps for index, step in enumerate(steps) for name in step}
    for name, blank in (("holding_kn", None), ("blocks", ""), ("load_table", ""), ("line_class", "")):
        if marked is not None and marked.exclude(**{name: blank}).exists():
            used.add(name)
    return [column for column in MARKINGS if column.key in used and column.key not in USUAL_MARKINGS]
