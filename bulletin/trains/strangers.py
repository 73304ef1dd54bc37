"""Vehicles that are not in the register: what can be proposed for one, and its figures from a like vehicle."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Count

from bulletin.accounts.access import require
from bulletin.accounts.models import User
from bulletin.accounts.roles import Ability
from bulletin.records.revisions import newly_created
from bulletin.register.changes import VEHICLES, VehicleRecord, save_vehicles
from bulletin.trains.journeys import Journey
from regles.engine import Vehicle
from regles.engine.joining.brakes import SCALED_OVER_KG
from vehicles import numbers
from vehicles.models import VehicleType

MOST_PROPOSED = 3
_BRAKING = ("braked_t", "regime", "gross_kg")

Entry = dict[str, Any]


def types_of_series(number: str) -> list[VehicleType]:
    """The types of the registered vehicles whose numbers have the same four digits of type, the commonest first."""
    series = numbers.series(numbers.key(number))
    if not (series.isascii() and series):
        return []
    alike = VehicleType.objects.filter(vehicles__key__regex=rf"^[0-9]{{4}}{series}[0-9]{{4}}$")
    return list(alike.annotate(in_series=Count("vehicles")).order_by("-in_series", "code")[:MOST_PROPOSED])


def of_type(user: User, number: str, chosen: VehicleType, *, registers: bool) -> Entry:
    """The keys that an entry needs to be of this type. Call it in the transaction that changes the train."""
    if not registers:
        return {"markings": chosen.markings.as_data()}
    require(user, Ability.REGISTER)
    with newly_created(VEHICLES, numbers.key(number)):
        save_vehicles(user, [VehicleRecord(number=number, type=chosen.code)])
    return {}


def last_wagon(journey: Journey) -> Vehicle | None:
    """The hindmost hauled vehicle that is known."""
    known = (each for each in reversed(journey.vehicles) if isinstance(each, Vehicle))
    return next((each for each in known if each.markings.kind != "locomotive" and each.tare_known), None)


def figures_like(journey: Journey, model: Vehicle) -> Entry:
    """What this vehicle is, without what is so of it today. Its braked weight is chosen by `braking_like`."""
    entry = next(each for each in journey.stored.vehicles if numbers.key(each["number"]) == model.key)
    if "declared" not in entry:
        return {"markings": model.markings.as_data()}
    markings = model.markings.as_data()
    built = {key: value for key, value in markings.items() if key not in ("brake", "max_speed_kmh")}
    return {"declared": built, "max_speed_kmh": markings["max_speed_kmh"]}


def braking_like(entries: Sequence[Entry], model: Vehicle, gross_kg: int) -> Entry:
    """Of the braked weights declared for wagons like the model, that for the greatest mass which this one reaches."""
    like = model.declared.as_data() if model.declared else {}
    holding = [
        declared
        for entry in entries
        if (declared := entry.get("declared", {})).get("braked_t")
        and numbers.series(numbers.key(entry["number"])) == numbers.series(model.key)
        and all(declared.get(key) == like.get(key) for key in ("length_m", "axles", "regime"))
        and declared["gross_kg"] - gross_kg <= SCALED_OVER_KG
    ]
    best: Entry = max(holding, key=lambda declared: (declared["gross_kg"], -declared["braked_t"]), default={})
    return {key: best[key] for key in _BRAKING if key in best}


def wanting_figures(journey: Journey) -> list[int]:
    """The indices of the vehicles that are unknown, or whose declared braked weight no longer holds."""
    return [index for index, each in enumerate(journey.vehicles) if not isinstance(each, Vehicle) or is_stale(each)]


def is_stale(vehicle: object) -> bool:
    """For its load, or for the regime that it is set to."""
    if not isinstance(vehicle, Vehicle) or vehicle.declared_regime is None or vehicle.brake_state == "isolated":
        return False
    return vehicle.is_stale or vehicle.regime != vehicle.declared_regime
