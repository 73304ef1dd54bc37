"""The vehicles of `bulletin check --vehicles`."""

from collections.abc import Sequence
from typing import Any

from bulletin.commands.terminal import say
from bulletin.formats import lists
from bulletin.formats.lists.questions import read_answers
from bulletin.site import environment
from regles.engine import Sources, Vehicle, VehicleEntry
from regles.engine.resolving import resolve_vehicles
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.reading import exact_json
from vehicles.reading.faults import Fault, InputError, refusal
from vehicles.reading.text import decode
from vehicles.reading.validation import validate

Entry = dict[str, Any]


def vehicles_for(head: bytes, name: str, content: bytes, answers: Sequence[str], sources: Sources) -> list[Entry]:
    """A list with no working locomotive goes behind the working locomotives that the train document lists."""
    given = read_answers(answers, "--answer")
    try:
        listed = _read(content, given, name)
    except InputError as error:
        raise type(error)(_in_file(name, fault) for fault in error.faults) from None
    if any(map(_pulls, listed, _resolved(listed, sources))) or not (own := _own_vehicles(head)):
        return listed
    pulling = [entry for entry, each in zip(own, _resolved(own, sources), strict=True) if _pulls(entry, each)]
    return [*pulling, *listed]


def _read(content: bytes, answers: dict[str, str], name: str) -> list[Entry]:
    if environment.has_database():
        from bulletin.exchange import on_site

        reading = on_site.read_list(content, answers)
        vehicles = reading.vehicles("--answer ")
        on_site.remember(None, reading)
    else:
        reading = lists.read_list(content, answers, lambda keys: {})
        vehicles = reading.vehicles("--answer ")
        if reading.lesson:
            say(Message("There is no database here, so the answers about columns are not remembered."))
    if any("joins_before" in entry or "leaves_after" in entry for entry in vehicles):
        raise refusal(
            Message("Vehicles join or leave on the way. Give the list of one leg, or load it in the composer.")
        )
    for remark in reading.left_out:
        say(_in_file(name, remark))
    return vehicles


def _in_file(name: str, fault: Fault) -> Fault:
    return Fault(Message("{value}", value=[name, fault.path] if fault.path else [name]), fault.message)


def _own_vehicles(head: bytes) -> list[Entry]:
    data = exact_json.parse(decode(head))
    own = data.get("vehicles") if isinstance(data, dict) else None
    return own if isinstance(own, list) else []


def _resolved(entries: list[Entry], sources: Sources) -> list[object]:
    valid = [validate(VehicleEntry, entry, f"vehicles[{index}]") for index, entry in enumerate(entries)]
    return list(resolve_vehicles(valid, sources, []))


def _pulls(entry: Entry, vehicle: object) -> bool:
    """A locomotive that is unknown is taken to pull, so that the check names it."""
    if isinstance(vehicle, Vehicle):
        return vehicle.working
    return numbers.kind_of(numbers.key(entry["number"])) == "locomotive" and entry.get("working") is not False
