"""A change that waited on a device, and what it does to the list.

Devices keep these across releases. A later release may add a key that has a default, and must go on reading the rest.
"""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal, Protocol

from pydantic import Field, StringConstraints

from bulletin.trains.core import listing
from bulletin.trains.core.entries import Entry, amended, as_given, read_entries
from bulletin.trains.core.figures import declared_after, read_figures
from bulletin.trains.core.matching import Match, problem_of
from bulletin.trains.core.own_figures import model_for, own_figures
from bulletin.trains.core.ticks import TickKind
from regles.engine import Sources, Vehicle
from regles.engine.resolving import resolve_vehicles
from regles.engine.train import UnknownVehicle
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.markings import Markings
from vehicles.reading.faults import refusal
from vehicles.reading.fields import Strict

TOKEN = "[0-9a-f]{32}"
Token = Annotated[str, StringConstraints(pattern=f"^{TOKEN}$")]
Typed = Annotated[str, StringConstraints(max_length=1000, pattern=r"^[^\x00]*$")]
Count = Annotated[int, Field(ge=0, lt=2**53)]
Milliseconds = Annotated[int, Field(ge=0, lt=2**43)]

Action = Literal[
    "add", "isolate", "restore", "correct", "up", "down", "remove", "turn", "remedy", "undo", "tick", "test"
]


class Change(Strict):
    id: Token
    do: Action
    user: Count
    revision: Count
    """With `as_of_ms`, which is the server's time: the state of the train that the device had."""
    as_of_ms: Milliseconds
    at_ms: Milliseconds
    """When it was made, by the server's clock as the device reckoned it."""
    age_ms: int = 0
    """How long it waited, by the device's own clock."""
    vehicle: Typed = ""
    """Its number, as it was shown or typed."""
    vehicle_id: Count | None = None
    behind: Typed = ""
    """For `add`: the number of the vehicle ahead. By default it goes at the tail."""
    past: Typed = ""
    """For `up` and `down`: the number of the neighbour that was shown on that side."""
    typed: dict[Typed, Typed] = Field(default_factory=dict, max_length=30)
    """The fields of the entry form, or of the brake test's."""
    leg_start: Annotated[int, Field(ge=0, lt=1000)] = 0
    tick: TickKind = "handles"
    composition: Annotated[str, StringConstraints(pattern=r"^[0-9a-f]{0,32}$")] = ""
    shown: Typed = ""
    """A tick's `setting_token`, or a remedy's `name_of`."""
    undoes: Token | None = None


class Stock(Sources, Protocol):
    """The register, or the part of it that a device holds."""

    def match(self, typed: str) -> tuple[Match, str]:
        """With the whole number, where there is one match."""

    def markings_of_type(self, code: str) -> Markings | None: ...


def apply_to_list(change: Change, entries: list[Entry], stock: Stock) -> Message:
    """For the changes that need no verdict. It says what it did, or raises an `InputError`."""
    if change.do == "add":
        return _add(change, entries, stock)
    if change.do == "turn":
        return listing.turn_round(entries, listing.leading(_vehicles(entries, stock)))
    index = index_in(entries, change.vehicle, change.vehicle_id)
    if index is None:
        raise refusal(listing.GONE)
    if change.do == "remove":
        return listing.remove(entries, index)
    if change.do in ("up", "down"):
        by = -1 if change.do == "up" else 1
        if change.past and index_in(entries, change.past) != index + by:
            raise refusal(Message("It is not next to {number}, as it was on the screen.", number=change.past))
        return listing.move(entries, index, by)
    if change.do in ("isolate", "restore"):
        return listing.set_brake(entries[index], isolated=change.do == "isolate")
    entries[index] = _corrected(entries[index], read_figures(change.typed), stock)
    return Message("{number} changed", number=listing.number_of(entries[index]))


def index_in(entries: Sequence[Entry], number: str, vehicle_id: int | None = None) -> int | None:
    """A vehicle that was typed with no engine running is known to its device by the digits that were typed."""
    key, keys = numbers.key(numbers.picked(number)), listing.keys_of(entries)
    found = [index for index, each in enumerate(keys) if each == key]
    if len(found) > 1:
        found = [index for index in found if entries[index].get("id") == vehicle_id]
    elif not found and key and vehicle_id is None and not numbers.is_european(key):
        found = [index for index, each in enumerate(keys) if numbers.ends_with(each, key)]
    return found[0] if len(found) == 1 else None


def _entry_for(change: Change, entries: Sequence[Entry], stock: Stock) -> Entry:
    """The vehicle that an `add` means."""
    figures = read_figures(change.typed)
    load_kg = figures.pop("load", None)
    match, number = stock.match(change.vehicle)
    if match != "unregistered" and (problem := problem_of(match, change.vehicle)):
        raise refusal(problem, "number")
    entry = amended({"number": number}, {"load_kg": load_kg})
    if match == "one":
        return entry
    if markings := stock.markings_of_type(change.typed.get("type", "")):
        return entry | {"markings": markings.as_data()}
    like_last, like_series = (bool(change.typed.get(name)) for name in ("like_last", "like_series"))
    model = model_for(number, _vehicles(entries, stock), like_last=like_last, like_series=like_series)
    # With no figures it stands in the list as unknown, which refuses the train until they are given.
    return entry | own_figures(number, load_kg, figures, model, entries) if figures or model else entry


def _add(change: Change, entries: list[Entry], stock: Stock) -> Message:
    entry = _entry_for(change, entries, stock)
    ahead = index_in(entries, change.behind)
    place = len(entries) if ahead is None else ahead + 1
    # A locomotive is often attached last.
    if place == len(entries) and listing.leading(_vehicles([entry], stock)):
        place = place if listing.leading(_vehicles(entries, stock)) else 0
    return listing.insert(entries, entry, place)


def _corrected(entry: Entry, figures: Mapping[str, Any], stock: Stock) -> Entry:
    """What is left blank stays as it is."""
    keys = {"load_kg": figures.get("load"), "max_speed_kmh": figures.get("max_speed_kmh")}
    entry = entry | {name: value for name, value in keys.items() if value is not None}
    if not figures.keys() - {"load", "max_speed_kmh"}:
        return entry
    key = numbers.key(entry["number"])
    known = stock.register([key]).get(key)
    registered_tare_kg = known.markings.tare_kg if known and known.markings else None
    tare_kg = entry.get("markings", {}).get("tare_kg") or registered_tare_kg
    # A later, heavier load counts over a weighing.
    loads_kg = [load_kg for load_kg in (figures.get("load"), entry.get("weighed_load_kg")) if load_kg is not None]
    carries_nothing = 0 if numbers.kind_of(key) == "locomotive" else None
    load_kg = max(loads_kg, default=entry.get("load_kg", carries_nothing))
    declared = declared_after(entry.get("declared", {}), figures, load_kg, tare_kg)
    return amended(entry, {"declared": declared} | ({} if tare_kg else {"regime": declared.get("regime")}))


def _vehicles(entries: Sequence[Entry], stock: Stock) -> list[Vehicle | UnknownVehicle]:
    return resolve_vehicles(read_entries(as_given(entries)), stock, [])
