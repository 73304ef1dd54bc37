"""What an agent does to a list of vehicles. An edit changes the list in place, and says what it did."""

from collections.abc import Iterable

from bulletin.trains.core.entries import Entry
from bulletin.trains.core.legs import is_working
from bulletin.trains.coupling import HALVES_BRAKING
from regles.engine import Vehicle
from regles.engine.train import UnknownVehicle, count_leading
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.reading.faults import refusal

GONE = Message("This vehicle is no longer in the train.")


def number_of(entry: Entry) -> str:
    return numbers.display(entry["number"])


def keys_of(entries: Iterable[Entry]) -> list[str]:
    return [numbers.key(entry["number"]) for entry in entries]


def leading(vehicles: Iterable[Vehicle | UnknownVehicle]) -> int:
    """How many working locomotives are at the head."""
    return count_leading(map(is_working, vehicles))


def insert(entries: list[Entry], entry: Entry, place: int) -> Message:
    keys = keys_of(entries)
    if (key := numbers.key(entry["number"])) in keys:
        message = Message(
            "{number} is already in the train, in position {position}.",
            number=number_of(entry),
            position=keys.index(key) + 1,
        )
        raise refusal(message, "number")
    entries.insert(place, dict(entry))
    return Message("{number} added in position {position}", number=number_of(entry), position=place + 1)


def remove(entries: list[Entry], index: int) -> Message:
    return Message("{number} removed", number=number_of(entries.pop(index)))


def move(entries: list[Entry], index: int, by: int) -> Message:
    place = min(max(index + by, 0), len(entries) - 1)
    entries.insert(place, entry := entries.pop(index))
    return Message("{number} moved to position {position}", number=number_of(entry), position=place + 1)


def set_brake(entry: Entry, *, isolated: bool) -> Message:
    if isolated:
        entry["brake_state"] = "isolated"
        return Message("brake of {number} isolated", number=number_of(entry))
    entry.pop("brake_state", None)
    return Message("brake of {number} put back on", number=number_of(entry))


def turn_round(entries: list[Entry], locomotives: int) -> Message:
    """For a list typed from the tail. The `locomotives` that already lead stay at the head."""
    head = 0 if locomotives == len(entries) else locomotives
    entries[head:] = reversed(entries[head:])
    return Message("list turned round")


def put_back_on(before: Iterable[Entry], now: Iterable[Entry]) -> list[Entry]:
    """Those of `now` whose brake does more than it did."""
    halves = {entry["id"]: _halves(entry) for entry in before}
    return [entry for entry in now if entry.get("id") in halves and _halves(entry) > halves[entry["id"]]]


def _halves(entry: Entry) -> int:
    return HALVES_BRAKING[entry.get("brake_state", "on")]
