import datetime
from typing import Any

from django.db import migrations
from django.utils import timezone

from vehicles import numbers

# No setting lets a journey last longer, so no earlier train is live.
LONGEST_JOURNEY = datetime.timedelta(hours=720)


def halves_braking(entry: dict[str, Any]) -> int:
    defects = entry.get("defects", [])
    sound = 0 if "brake" in defects else max(2 - defects.count("half-brake"), 0)
    return int(min({"on": 2, "half": 1, "isolated": 0}[entry.get("brake_state", "on")], sound))


def list_vehicles(apps: Any, schema_editor: Any) -> None:
    trains, listing = apps.get_model("trains", "Train"), apps.get_model("trains", "Listing")
    for train in trains.objects.filter(departure__gte=timezone.now() - LONGEST_JOURNEY).iterator():
        listing.objects.bulk_create(
            listing(
                train=train,
                vehicle_id=entry["id"],
                key=numbers.key(entry["number"]),
                halves_braking=halves_braking(entry),
                load_kg=entry.get("weighed_load_kg", entry.get("load_kg")),
                is_weighed="weighed_load_kg" in entry,
            )
            for entry in train.vehicles
        )


class Migration(migrations.Migration):
    dependencies = [("trains", "0003_life_listings_and_disturbances")]
    operations = [migrations.RunPython(list_vehicles, migrations.RunPython.noop)]
