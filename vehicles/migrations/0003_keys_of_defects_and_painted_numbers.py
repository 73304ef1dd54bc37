"""A defect names its vehicle by key, and a number with dots or as painted gets the key of its digits."""

from typing import Any

from django.db import migrations

from vehicles import numbers


def rekey(apps: Any, schema_editor: Any) -> None:
    vehicles = apps.get_model("vehicles", "Vehicle").objects
    defects = apps.get_model("vehicles", "Defect").objects
    # The column still holds the vehicle's id, now as text.
    open_kinds = set()
    for defect in list(defects.order_by("pk")):
        vehicle = vehicles.get(pk=int(defect.vehicle_id))
        key = numbers.key(vehicle.number)
        if defect.cleared_at is None and defect.kind != "half-brake":
            if (key, defect.kind) in open_kinds:
                # The same defect under another spelling: one open record of it is all that a key may have.
                defect.cleared_at, defect.cleared_by = defect.recorded_at, "bulletin"
            open_kinds.add((key, defect.kind))
        defect.vehicle_id, defect.number = key, vehicle.number
        defect.save()
    for pk, old_key, number in list(vehicles.exclude(key__regex=r"^[0-9]+$").values_list("pk", "key", "number")):
        # A vehicle that was registered under two spellings keeps both rows. Trains read the one with the digits.
        if (key := numbers.key(number)) != old_key and not vehicles.filter(key=key).exists():
            vehicles.filter(pk=pk).update(key=key)


class Migration(migrations.Migration):
    dependencies = [("vehicles", "0002_blocks_and_defects_by_number")]

    operations = [migrations.RunPython(rekey)]
