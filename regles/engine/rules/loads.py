"""Rules on what each vehicle carries, and on the state that it is in."""

from collections.abc import Iterator, Sequence

from regles.engine.codes import Code
from regles.engine.figures import AxleLoadFigure, Citation, MassFigure
from regles.engine.findings import Breach
from regles.engine.formation import Formation, positions_of
from regles.engine.naming import Naming
from regles.engine.totals import Totals
from regles.engine.train import Vehicle
from vehicles.i18n import Message
from vehicles.markings import DEFECTS, KG_PER_TONNE


def each_vehicle_is_fit(vehicles: Sequence[Vehicle], rule: Citation, naming: Naming) -> Iterator[Breach]:
    """No vehicle is loaded above its limit. A recorded defect is allowed for, and pointed out."""
    for position, vehicle in enumerate(vehicles, start=1):
        if vehicle.defects:
            message = Message(
                "Counted with its defect ({defects}): {vehicle}.",
                vehicle=naming.name(position),
                defects=[DEFECTS[defect] for defect in vehicle.defects],
            )
            yield Breach(Code.DEFECT, message, rule, (position,))
        most_kg = vehicle.markings.max_load_kg
        if most_kg is not None and vehicle.load_kg > most_kg:
            message = Message(
                "A load of {load} kg, above its limit of {limit} kg: {vehicle}.",
                vehicle=naming.name(position),
                load=vehicle.load_kg,
                limit=most_kg,
            )
            yield Breach(Code.OVERLOADED, message, rule, (position,))


def axle_loads_are_usual(
    vehicles: Sequence[Vehicle], totals: Totals, most: AxleLoadFigure, naming: Naming
) -> Iterator[Breach]:
    """A wagon above this mass an axle gets a warning."""
    most_kg = int(most.value * KG_PER_TONNE)
    if totals.heaviest_axle_kg <= most_kg:
        return
    heavy = [
        position
        for position, vehicle in enumerate(vehicles, start=1)
        if vehicle.markings.kind == "wagon" and vehicle.gross_kg > most_kg * vehicle.markings.axles
    ]
    if heavy:
        message = Message(
            "Over {most} t an axle. Check the load, and that the line takes it: {vehicles}.",
            most=most.value,
            vehicles=naming.every(heavy),
        )
        yield Breach(Code.AXLE_LOAD_HIGH, message, most, heavy)


def heavy_loads_are_braked(formation: Formation, limit: MassFigure) -> Iterator[Breach]:
    """A wagon carries more than this only if its brake acts on a loaded step, or in proportion to the load."""
    for item in formation.hauled:
        markings = item.vehicle.markings
        if markings.kind != "wagon" or item.vehicle.most_load_kg <= limit.value * KG_PER_TONNE:
            continue
        if not (item.braked_t and (item.step > 0 or markings.brake.device == "proportional")):
            message = Message(
                "A load of {load} kg, above the {limit} t allowed with no brake for the load: {vehicle}.",
                vehicle=formation.naming.name(item.position),
                load=item.vehicle.most_load_kg,
                limit=limit.value,
            )
            yield Breach(Code.LOAD_LIMIT, message, limit, (item.position,))


def wagons_are_heavy_enough(formation: Formation, least: MassFigure) -> Iterator[Breach]:
    """Each wagon weighs at least this much, since a light one can be pushed off the rails in a heavy train."""
    wagons = [item for item in formation.vehicles if item.vehicle.markings.kind == "wagon"]
    if positions := positions_of([item for item in wagons if item.gross_kg < least.value * KG_PER_TONNE]):
        message = Message(
            "With {mass} t hauled, each wagon must weigh at least {least} t: {vehicles}.",
            mass=formation.totals.hauled_mass_t,
            least=least.value,
            vehicles=formation.naming.names(positions),
        )
        yield Breach(Code.WAGON_TOO_LIGHT, message, least, positions)
