"""The vehicles of a yard's train, as it stores them."""

from collections.abc import Iterable, Mapping
from typing import Any

from pydantic import Field

from bulletin.trains.core.loads import implied_tare_kg
from regles.engine import VehicleEntry
from vehicles.markings import Load
from vehicles.reading.faults import Fault, InputError
from vehicles.reading.fields import Name
from vehicles.reading.validation import validate

Entry = dict[str, Any]

# What a train knows of a vehicle beyond what was given: an id that stays its own, when its brake was put back on,
# and who eased its figures in this train.
OWN_KEYS = ("id", "put_back_at", "eased")


class TrainVehicle(VehicleEntry):
    """A section is named by its code, or by its name where it has none."""

    weighed_load_kg: Load | None = Field(
        default=None,
        description="Replaces `load_kg`, until a heavier one is declared. To take a weighing back, send null.",
    )
    joins_before: Name | None = Field(default=None, description="The section before which it is picked up.")
    leaves_after: Name | None = Field(default=None, description="The section after which it is set down.")


def as_given(entries: Iterable[Entry]) -> list[Entry]:
    return [{key: value for key, value in entry.items() if key not in OWN_KEYS} for entry in entries]


def amended(entry: Entry, keys: Mapping[str, object]) -> Entry:
    """With these keys set, and those given as None dropped."""
    return {key: value for key, value in {**entry, **keys}.items() if value is not None}


def read_entries(vehicles: Iterable[Entry]) -> list[TrainVehicle]:
    """From what `as_given` gives. A weighed load takes the place of the declared one."""
    entries: list[TrainVehicle] = []
    faults: list[Fault] = []
    for index, data in enumerate(vehicles):
        try:
            entry = validate(TrainVehicle, data, f"vehicles[{index}]")
        except InputError as error:
            faults += error.faults
            continue
        weighed = entry.weighed_load_kg
        entries.append(entry if weighed is None else _as_weighed(entry, weighed, implied_tare_kg(data)))
    if faults:
        raise InputError(faults)
    return entries


def _as_weighed(entry: TrainVehicle, load_kg: int, tare_kg: int | None) -> TrainVehicle:
    declared = entry.declared
    if declared and tare_kg is not None:
        declared = declared.model_copy(update={"tare_kg": tare_kg})
    return entry.model_copy(update={"load_kg": load_kg, "declared": declared})
