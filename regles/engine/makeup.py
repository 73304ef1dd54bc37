"""What a train is made of, whatever its order and settings, and the faults that this alone shows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from regles.engine.findings import Findings
from regles.engine.notices import report_notices
from regles.engine.rounding import tonnes_up
from regles.engine.train import Train, UnknownVehicle, Vehicle
from vehicles import numbers
from vehicles.declared import FIGURE_NAMES
from vehicles.i18n import Message
from vehicles.markings import DEFECTS, KG_PER_TONNE
from vehicles.reading.fields import Exact


@dataclass(slots=True)
class Makeup:
    """Masses and the length are rounded up."""

    wagons: int
    """Every vehicle but locomotives."""
    axles: int
    hauled_axles: int
    length_m: int
    mass_t: int
    hauled_mass_t: int
    locomotive_mass_t: int
    any_load: bool
    hauled_on_bogies: bool
    slowest_kmh: int


def check_numbers(train: Train, known: Sequence[Vehicle], findings: Findings) -> None:
    keys = {vehicle.key for vehicle in known}
    if len(keys) == len(train.vehicles) and not numbers.any_mistyped(keys):
        return
    citation = train.book.general.counting
    first_seen: dict[str, int] = {}
    for position, vehicle in enumerate(train.vehicles, start=1):
        if numbers.is_mistyped(vehicle.key):
            message = Message(
                "The number of {vehicle} is mistyped: it must have 12 digits, the last a right check digit.",
                vehicle=findings.name(position),
            )
            findings.add("number-invalid", message, citation, (position,))
        first = first_seen.setdefault(vehicle.key, position)
        if first != position:
            message = Message(
                "Listed twice: {vehicle}, already in position {first}.", vehicle=findings.name(position), first=first
            )
            findings.add("number-duplicate", message, citation, (first, position))
        if isinstance(vehicle, UnknownVehicle):
            findings.add("vehicle-unknown", _unknown(vehicle, findings.name(position)), citation, (position,))


def _unknown(vehicle: UnknownVehicle, name: Message) -> Message:
    if "declared" not in vehicle.entry:
        return Message("Not in the register, and no markings are given: {vehicle}.", vehicle=name)
    lacking = [FIGURE_NAMES[key] for key in vehicle.lacking]
    return Message("Not in the register, and its figures lack {figures}: {vehicle}.", figures=lacking, vehicle=name)


def add_up(train: Train, vehicles: Sequence[Vehicle], findings: Findings) -> Makeup:
    locomotives = axles = working_axles = mass_kg = working_kg = total_load_kg = 0
    length_m: Exact = 0
    slowest_kmh = vehicles[0].markings.max_speed_kmh
    on_bogies, any_notice = True, False
    axle_load = train.book.general.axle_load
    most_an_axle_kg = int(axle_load.value * KG_PER_TONNE) if axle_load else None
    heavy = []
    for position, vehicle in enumerate(vehicles, start=1):
        markings, load_kg = vehicle.markings, vehicle.load_kg
        gross_kg = markings.tare_kg + load_kg
        mass_kg += gross_kg
        total_load_kg += load_kg if vehicle.tare_known else gross_kg
        if vehicle.notices:
            any_notice = True
        axles += markings.axles
        length_m += markings.length_m
        if markings.max_speed_kmh < slowest_kmh:
            slowest_kmh = markings.max_speed_kmh
        if markings.kind == "locomotive":
            locomotives += 1
        elif most_an_axle_kg and gross_kg > most_an_axle_kg * markings.axles and markings.kind == "wagon":
            heavy.append(position)
        if vehicle.working:
            working_kg += gross_kg
            working_axles += markings.axles
        elif on_bogies and not markings.bogies:
            on_bogies = False
        if vehicle.defects:
            message = Message(
                "Counted with its defect ({defects}): {vehicle}.",
                vehicle=findings.name(position),
                defects=[DEFECTS[defect] for defect in vehicle.defects],
            )
            findings.add("defect", message, train.book.general.counting, (position,))
        most_kg = markings.max_load_kg
        if most_kg is not None and load_kg > most_kg:
            message = Message(
                "A load of {load} kg, above its limit of {limit} kg: {vehicle}.",
                vehicle=findings.name(position),
                load=load_kg,
                limit=most_kg,
            )
            findings.add("overloaded", message, train.book.general.counting, (position,))
    if heavy and axle_load:
        message = Message(
            "Over {most} t an axle. Check the load, and that the line takes it: {vehicles}.",
            most=axle_load.value,
            vehicles=findings.every(heavy),
        )
        findings.add("axle-load-high", message, axle_load, heavy)
    if any_notice:
        report_notices(vehicles, train.book.general, findings)
    return Makeup(
        wagons=len(vehicles) - locomotives,
        axles=axles,
        hauled_axles=axles - working_axles,
        length_m=math.ceil(length_m),
        mass_t=tonnes_up(mass_kg),
        hauled_mass_t=tonnes_up(mass_kg - working_kg),
        locomotive_mass_t=tonnes_up(working_kg),
        any_load=total_load_kg > 0,
        hauled_on_bogies=on_bogies,
        slowest_kmh=slowest_kmh,
    )


def check_traction(train: Train, vehicles: Sequence[Vehicle], findings: Findings) -> None:
    citation = train.book.general.counting
    working = [position for position, vehicle in enumerate(vehicles, start=1) if vehicle.working]
    if not working:
        findings.add("no-locomotive", Message("The train has no working locomotive."), citation)
    elif working[-1] != len(working):
        behind = [position for rank, position in enumerate(working, start=1) if position != rank]
        message = Message(
            "The rules don't cover a working locomotive behind a hauled vehicle: {vehicles}.",
            vehicles=findings.names(behind),
        )
        findings.add("not-covered", message, citation, behind)
    elif len(working) == len(vehicles) and (light_engine := train.book.general.light_engine):
        message = Message("Nothing is hauled. It is judged as a train: check the rules for a light engine yourself.")
        findings.add("light-engine", message, light_engine)


def running_speed(train: Train, vehicles: Sequence[Vehicle], makeup: Makeup, findings: Findings) -> int:
    """The planned speed, or that of the slowest vehicle."""
    planned = train.book.categories[train.category].speed.value
    if train.speed_kmh is not None:
        planned = min(planned, train.speed_kmh)
    if makeup.slowest_kmh >= planned:
        return planned
    slowest = [
        position
        for position, vehicle in enumerate(vehicles, start=1)
        if vehicle.markings.max_speed_kmh == makeup.slowest_kmh
    ]
    message = Message(
        "At most {speed} km/h instead of {planned} km/h, the limit of {vehicles}.",
        speed=makeup.slowest_kmh,
        planned=planned,
        vehicles=findings.names(slowest),
    )
    findings.add("vehicle-speed", message, train.book.general.counting, slowest)
    return makeup.slowest_kmh
