"""Rules on the vehicles' numbers."""

from collections.abc import Iterator, Sequence

from regles.engine.codes import Code
from regles.engine.figures import Citation
from regles.engine.findings import Breach
from regles.engine.naming import Naming
from regles.engine.train import Train, UnknownVehicle, Vehicle
from vehicles import numbers
from vehicles.declared import FIGURE_NAMES
from vehicles.i18n import Message


def each_vehicle_is_identified(
    train: Train, known: Sequence[Vehicle], rule: Citation, naming: Naming
) -> Iterator[Breach]:
    """Each vehicle has a sound number, is listed once, and has figures in the register or in the train."""
    keys = [vehicle.key for vehicle in known]
    if len(set(keys)) == len(train.vehicles) and not numbers.any_mistyped(keys):
        return
    first_seen: dict[str, int] = {}
    for position, vehicle in enumerate(train.vehicles, start=1):
        if numbers.is_mistyped(vehicle.key):
            message = Message(
                "The number of {vehicle} is mistyped: it must have 12 digits, the last a right check digit.",
                vehicle=naming.name(position),
            )
            yield Breach(Code.NUMBER_INVALID, message, rule, (position,))
        first = first_seen.setdefault(vehicle.key, position)
        if first != position:
            message = Message(
                "Listed twice: {vehicle}, already in position {first}.", vehicle=naming.name(position), first=first
            )
            yield Breach(Code.NUMBER_DUPLICATE, message, rule, (first, position))
        if isinstance(vehicle, UnknownVehicle):
            yield Breach(Code.VEHICLE_UNKNOWN, _unknown(vehicle, naming.name(position)), rule, (position,))


def _unknown(vehicle: UnknownVehicle, name: Message) -> Message:
    if "declared" not in vehicle.entry:
        return Message("Not in the register, and no markings are given: {vehicle}.", vehicle=name)
    lacking = [FIGURE_NAMES[key] for key in vehicle.lacking]
    return Message("Not in the register, and its figures lack {figures}: {vehicle}.", figures=lacking, vehicle=name)
