"""A plan is found, and clashes, by the key of each vehicle's digits."""

from typing import Any

from django.db import migrations

from vehicles import numbers


def rekey(apps: Any, schema_editor: Any) -> None:
    plans = apps.get_model("timetables", "Plan").objects
    changed = []
    for pk, keys in plans.values_list("pk", "vehicle_keys").iterator():
        if keys and (new_keys := "\n".join(map(numbers.key, keys.split("\n")))) != keys:
            changed.append((pk, new_keys))
    for pk, keys in changed:
        plans.filter(pk=pk).update(vehicle_keys=keys)


class Migration(migrations.Migration):
    dependencies = [("timetables", "0001_initial")]

    operations = [migrations.RunPython(rekey)]
