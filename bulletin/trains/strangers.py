"""Vehicles that are not in the register: what can be proposed for one, and which still want figures."""

from typing import Any

from django.db.models import Count

from bulletin.accounts.access import require
from bulletin.accounts.models import User
from bulletin.accounts.roles import Ability
from bulletin.records.revisions import newly_created
from bulletin.register.changes import VEHICLES, VehicleRecord, save_vehicles
from bulletin.trains.journeys import Journey
from regles.engine import Vehicle
from vehicles import numbers
from vehicles.models import VehicleType

MOST_PROPOSED = 3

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


def wanting_figures(journey: Journey) -> list[int]:
    """The indices of the vehicles that are unknown, or whose declared braked weight no longer holds."""
    return [index for index, each in enumerate(journey.vehicles) if not isinstance(each, Vehicle) or is_stale(each)]


def is_stale(vehicle: object) -> bool:
    """For its load, or for the regime that it is set to."""
    if not isinstance(vehicle, Vehicle) or vehicle.declared_regime is None or vehicle.brake_state == "isolated":
        return False
    return vehicle.is_stale or vehicle.regime != vehicle.declared_regime
