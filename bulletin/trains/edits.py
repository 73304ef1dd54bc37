"""What an agent does to a train's list. Each gives an edit for `changes.change_train`."""

from collections.abc import Mapping, Sequence
from typing import Any

from bulletin.trains.changes import Edit
from bulletin.trains.core import listing
from bulletin.trains.core.entries import amended
from bulletin.trains.core.loads import keep_weighing, with_tare
from bulletin.trains.coupling import HALVES_BRAKING
from bulletin.trains.journeys import judge
from bulletin.trains.models import OWN_KEYS, Train
from bulletin.web.conflicts import ConflictError
from vehicles import numbers
from vehicles.i18n import Message

Entry = dict[str, Any]


def index_of(train: Train, vehicle_id: int) -> int:
    for index, entry in enumerate(train.vehicles):
        if entry["id"] == vehicle_id:
            return index
    raise ConflictError(listing.GONE)


def _leading(train: Train) -> int:
    return listing.leading(judge(train).vehicles)


def add(entry: Entry, *, can_lead: bool = False) -> Edit:
    """At the tail. A locomotive is often attached last, so one that `can_lead` heads a train that has none there."""

    def edit(train: Train) -> Message:
        return listing.insert(train.vehicles, entry, 0 if can_lead and not _leading(train) else len(train.vehicles))

    return edit


def add_list(entries: Sequence[Entry], *, replace: bool, head: Sequence[Entry] = ()) -> Edit:
    """`head` goes before all the others."""

    def edit(train: Train) -> Message:
        earlier = train.vehicles_by_key()
        listed = [_as_found_here(entry, earlier.get(numbers.key(entry["number"]), {})) for entry in entries]
        train.vehicles = [*map(dict, head), *([] if replace else train.vehicles), *listed]
        return Message("list loaded, vehicles: {count}", count=len(entries))

    return edit


def _as_found_here(entry: Entry, before: Entry) -> Entry:
    """A list that is loaded again undoes neither a weighing nor an isolation."""
    kept = keep_weighing(entry, before)
    if HALVES_BRAKING[before.get("brake_state", "on")] < HALVES_BRAKING[entry.get("brake_state", "on")]:
        kept["brake_state"] = before["brake_state"]
    return kept


def remove(vehicle_id: int) -> Edit:
    return lambda train: listing.remove(train.vehicles, index_of(train, vehicle_id))


def move(vehicle_id: int, by: int) -> Edit:
    return lambda train: listing.move(train.vehicles, index_of(train, vehicle_id), by)


def set_brake(vehicle_id: int, *, isolated: bool) -> Edit:
    return lambda train: listing.set_brake(train.vehicles[index_of(train, vehicle_id)], isolated=isolated)


def amend(vehicle_id: int, keys: Mapping[str, object], place: int) -> Edit:
    """Set these keys, dropping those given as None, and put the vehicle at this index."""

    def edit(train: Train) -> Message:
        before = train.vehicles.pop(index_of(train, vehicle_id))
        entry = amended(before, keys)
        if numbers.key(entry["number"]) != numbers.key(before["number"]):
            # Another vehicle: nothing that was known of the first, nor its brake test, holds for it.
            # Declared figures are in the form, in view, so a corrected digit doesn't lose them.
            for key in (*OWN_KEYS, "markings", "defects", "cautions"):
                entry.pop(key, None)
        train.vehicles.insert(place, entry)
        return Message("{number} changed", number=listing.number_of(entry))

    return edit


def amend_many(keys_by_id: Mapping[int, Mapping[str, object]]) -> Edit:
    """Set these keys on each vehicle, dropping those given as None."""

    def edit(train: Train) -> Message:
        for vehicle_id, keys in keys_by_id.items():
            index = index_of(train, vehicle_id)
            train.vehicles[index] = amended(train.vehicles[index], keys)
        return Message("vehicles changed: {count}", count=len(keys_by_id))

    return edit


def turn_round(train: Train) -> Message:
    return listing.turn_round(train.vehicles, _leading(train))


def copied_entries(train: Train, *, same_route: bool) -> list[Entry]:
    """An earlier train's vehicles, without what held for that day alone. An isolated brake stays isolated."""
    dropped = {"weighed_load_kg", "lever", "regime", "hand_brake_manned", "pipe_closed_behind"}
    dropped |= set() if same_route else {"joins_before", "leaves_after"}
    entries = []
    for entry in train.entries():
        weighed = {"load_kg": entry["weighed_load_kg"]} if "weighed_load_kg" in entry else {}
        kept = with_tare(entry) if weighed else entry
        entries.append({key: value for key, value in kept.items() if key not in dropped} | weighed)
    return entries
