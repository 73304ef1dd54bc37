"""A train's vehicles to and from a sheet, for a caller that has nobody to ask. No Django. The reader is in `lists`."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal

from bulletin.formats import marking_columns
from bulletin.formats.lists import LIMITS, read_list
from bulletin.formats.lists.meanings import COLUMNS, TODAYS_SPEED
from bulletin.formats.marking_columns import USUAL_MARKINGS
from bulletin.formats.sheets import Format, write_sheet
from regles.engine.document import VehicleEntry
from vehicles import numbers

__all__ = ["COLUMNS", "LIMITS", "entry_values", "read_wagon_list", "write_wagon_list"]

_OF_THE_DAY = {"rank", "number", "load_kg", "regime", "lever", "brake_state", "un_numbers", "danger_labels"}
_TEMPLATE_KEYS = USUAL_MARKINGS | _OF_THE_DAY


def read_wagon_list(content: bytes | str, load_unit: Literal["kg", "t"] | None = None) -> list[dict[str, Any]]:
    """The data of a `VehicleEntry` for each vehicle, from head to tail. `load_unit` serves where none is written."""
    return read_list(content, load_unit=load_unit).vehicles()


def entry_values(entry: Mapping[str, Any]) -> dict[str, Any]:
    """A row's values, by the keys of `COLUMNS`."""
    return {
        **entry,
        "max_speed_kmh": None,
        TODAYS_SPEED.key: entry.get("max_speed_kmh"),
        "cautions": "\n".join(entry.get("cautions", ())) or None,
        **{f"declared_{key}": figure for key, figure in entry.get("declared", {}).items()},
        **(marking_columns.markings_values(entry["markings"]) if entry.get("markings") else {}),
    }


def write_wagon_list(entries: Iterable[VehicleEntry | Mapping[str, Any]], format: Format, language: str = "") -> bytes:
    """The columns that these vehicles use. With no vehicle, a template."""
    rows = []
    for rank, entry in enumerate(entries, start=1):
        data = entry.as_data() if isinstance(entry, VehicleEntry) else entry
        rows.append(entry_values(data) | {"rank": rank, "number": numbers.display(data["number"])})
    used = {key for row in rows for key, value in row.items() if value is not None} or _TEMPLATE_KEYS
    return write_sheet([column for column in COLUMNS if column.key in used], rows, format, language)
