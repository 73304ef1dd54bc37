"""Rules on the locomotives: how many, where they stand, and what they haul."""

from collections.abc import Iterator, Sequence
from itertools import takewhile

from regles.engine.codes import Code
from regles.engine.counting import Counted
from regles.engine.figures import Citation, VehiclesFigure
from regles.engine.findings import Breach
from regles.engine.formation import Formation, positions_of
from regles.engine.naming import Naming
from regles.engine.totals import Totals
from regles.engine.train import Vehicle, count_leading
from vehicles.i18n import Message


def working_locomotives_lead(
    vehicles: Sequence[Vehicle], totals: Totals, rule: Citation, naming: Naming
) -> Iterator[Breach]:
    """The train has a working locomotive, and no hauled vehicle stands ahead of one."""
    if not totals.working_locomotives:
        yield Breach(Code.NO_LOCOMOTIVE, Message("The train has no working locomotive."), rule)
    elif [vehicle for vehicle in vehicles[: totals.working_locomotives] if not vehicle.working]:
        leading = count_leading(vehicle.working for vehicle in vehicles)
        behind = [position for position, each in enumerate(vehicles, start=1) if each.working and position > leading]
        message = Message(
            "The rules don't cover a working locomotive behind a hauled vehicle: {vehicles}.",
            vehicles=naming.names(behind),
        )
        yield Breach(Code.NOT_COVERED, message, rule, behind)


def light_engine_is_pointed_out(totals: Totals, rule: Citation) -> Iterator[Breach]:
    """Locomotives that haul nothing are judged as a train, with a warning."""
    if not totals.hauled_axles:
        message = Message("Nothing is hauled. It is judged as a train: check the rules for a light engine yourself.")
        yield Breach(Code.LIGHT_ENGINE, message, rule)


def something_is_hauled(formation: Formation, rule: Citation) -> Iterator[Breach]:
    """The train hauls at least one vehicle."""
    if not formation.totals.hauled_axles:
        message = Message("The rules don't cover a train of this category with nothing hauled.")
        yield Breach(Code.NOT_COVERED, message, rule)


def enough_is_hauled(formation: Formation, fewest: VehiclesFigure) -> Iterator[Breach]:
    """The train hauls at least this many vehicles that aren't locomotives."""
    if formation.totals.wagons < fewest.value:
        message = Message(
            "Hauled vehicles other than locomotives: {count}, where {least} is the least.",
            count=formation.totals.wagons,
            least=fewest.value,
        )
        yield Breach(Code.NOT_COVERED, message, fewest)


def head_locomotives_within(formation: Formation, most: VehiclesFigure) -> Iterator[Breach]:
    """At most this many locomotives are at the head, dead ones included."""
    in_the_train = len(formation.vehicles) - formation.totals.wagons
    if in_the_train <= most.value:
        return
    at_head = _at_the_head(formation)
    if len(at_head) > most.value:
        message = Message(
            "{count} locomotives at the head, where {most} is the most.", count=len(at_head), most=most.value
        )
        yield Breach(Code.TOO_MANY_LOCOMOTIVES, message, most, positions_of(at_head))


def locomotives_at_head_only(formation: Formation, rule: Citation) -> Iterator[Breach]:
    """No locomotive, dead or working, stands behind another kind of vehicle."""
    rest = formation.vehicles[len(_at_the_head(formation)) :]
    if behind := positions_of([item for item in rest if _is_locomotive(item)]):
        message = Message("A locomotive is not at the head: {vehicles}.", vehicles=formation.naming.names(behind))
        yield Breach(Code.TOO_MANY_LOCOMOTIVES, message, rule, behind)


def _at_the_head(formation: Formation) -> list[Counted]:
    return list(takewhile(_is_locomotive, formation.vehicles))


def _is_locomotive(item: Counted) -> bool:
    return item.vehicle.markings.kind == "locomotive"
