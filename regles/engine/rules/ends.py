"""Rules on the first and the last vehicle."""

from collections.abc import Iterator

from regles.engine.codes import Code
from regles.engine.counting import Counted
from regles.engine.figures import Citation, VehiclesFigure
from regles.engine.findings import Breach
from regles.engine.formation import Formation, positions_of
from regles.engine.naming import Naming
from vehicles.i18n import Message


def first_vehicle_is_braked(first: Counted, rule: Citation, naming: Naming) -> Iterator[Breach]:
    """The vehicle that leads the train is braked."""
    if not first.braked_t:
        message = Message("The first vehicle must be braked: {vehicle}.", vehicle=naming.name(first.position))
        yield Breach(Code.HEAD_UNBRAKED, message, rule, (first.position,))


def last_vehicle_is_braked(formation: Formation, rule: Citation) -> Iterator[Breach]:
    """The last vehicle is braked."""
    if not formation.tail_braked:
        position = formation.vehicles[-1].position
        message = Message("The last vehicle must be braked: {vehicle}.", vehicle=formation.naming.name(position))
        yield Breach(Code.TAIL_UNBRAKED, message, rule, (position,))


def last_vehicles_are_braked(formation: Formation, count: VehiclesFigure) -> Iterator[Breach]:
    """This many vehicles at the tail are all braked. An articulated vehicle counts as one."""
    last = formation.vehicles[max(len(formation.vehicles) - count.value, 0) :]
    if positions := positions_of([item for item in last if not item.braked_t]):
        message = Message(
            "The last {count} vehicles must be braked: {vehicles}.",
            count=count.value,
            vehicles=formation.naming.names(positions),
        )
        yield Breach(Code.TAIL_UNBRAKED, message, count, positions)
