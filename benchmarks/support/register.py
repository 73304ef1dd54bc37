"""A register beside trains that spell out their markings: most wagons belong to someone else."""

import json

from benchmarks.support.trains import Data
from vehicles.numbers import is_mistyped

REGISTERED_ONE_IN = 6
DEFECTIVE_ONE_IN = 301


def store_register(trains: list[Data]) -> int:
    """Register some of their vehicles, with a type for each brake. Gives the number of defects, registered or not."""
    from django.db import transaction

    from bulletin.register.changes import TypeRecord, VehicleRecord, record_defect, save_types, save_vehicles
    from vehicles.markings import DEFECTS

    marked = list({entry["number"]: entry["markings"] for train in trains for entry in train["vehicles"]}.items())
    sound = [(number, markings) for number, markings in marked if not is_mistyped(number)]
    types: dict[str, TypeRecord] = {}
    vehicles = []
    for number, markings in sound[::REGISTERED_ONE_IN]:
        build = json.dumps([markings["kind"], markings["brake"]])
        if build not in types:
            types[build] = TypeRecord(code=f"T{len(types)}", markings=markings)
        vehicles.append(VehicleRecord(number=number, type=types[build].code, markings=markings))
    save_types(None, list(types.values()))
    save_vehicles(None, vehicles)
    defective, kinds = sound[::DEFECTIVE_ONE_IN], list(DEFECTS)
    with transaction.atomic():
        for rank, (number, _) in enumerate(defective):
            record_defect(None, number, kinds[rank % len(kinds)])
    return len(defective)
