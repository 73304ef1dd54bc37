"""A vehicle's history follows it to the key of its digits."""

from typing import Any

from django.db import migrations

from vehicles import numbers


def rekey(apps: Any, schema_editor: Any) -> None:
    entries = apps.get_model("journal", "Entry").objects.filter(kind="vehicle")
    for key in set(entries.exclude(key__regex=r"^[0-9]+$").values_list("key", flat=True)):
        if numbers.key(key) != key:
            entries.filter(key=key).update(key=numbers.key(key))


class Migration(migrations.Migration):
    dependencies = [("journal", "0001_initial")]

    operations = [migrations.RunPython(rekey)]
