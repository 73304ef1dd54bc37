"""All that judging stored trains asks of the database, in a fixed number of queries."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property
from typing import Any

from django.db.models import Max

from bulletin.issued.models import Bulletin
from bulletin.trains.life import has_ended
from bulletin.trains.models import Train
from bulletin.trains.sharing import Listed, listed_in_live_trains
from regles import network
from regles.engine import Section
from regles.engine.paths import Path
from regles.sources import StoredSources
from vehicles import numbers
from vehicles.markings import Known
from vehicles.models import Defect

LOOK_UP_BATCH = 5000
AIR_BRAKE_DEFECTS = ("brake", "half-brake")


class Lookups(StoredSources):
    """Reads the vehicles of many trains together, and each route once for the same days."""

    def __init__(self, trains: Iterable[Train]) -> None:
        super().__init__()
        self._trains = list(trains)
        keys = list({numbers.key(entry["number"]) for train in self._trains for entry in train.vehicles})
        self._registered: dict[str, Known] = {}
        self._repaired: dict[str, datetime.datetime] = {}
        self._listed: dict[str, list[Listed]] = {}
        repairs = Defect.objects.filter(kind__in=AIR_BRAKE_DEFECTS, cleared_at__isnull=False).order_by()
        for start in range(0, len(keys), LOOK_UP_BATCH):
            batch = keys[start : start + LOOK_UP_BATCH]
            self._registered.update(super().register(batch))
            self._repaired.update(
                repairs.filter(vehicle_id__in=batch).values_list("vehicle_id").annotate(Max("cleared_at"))
            )
            self._listed.update(listed_in_live_trains(batch))
        self._paths: dict[tuple[int, datetime.date, datetime.date], Path] = {}

    def register(self, keys: Collection[str]) -> Mapping[str, Known]:
        return self._registered

    def put_back_at(self, entry: dict[str, Any], key: str) -> datetime.datetime | None:
        """In this train, or by clearing a defect in the register."""
        in_train = datetime.datetime.fromisoformat(entry["put_back_at"]) if "put_back_at" in entry else None
        return max(filter(None, (in_train, self._repaired.get(key))), default=None)

    def elsewhere(self, train: Train, keys: Iterable[str]) -> dict[str, list[Listed]]:
        """Those of these vehicles that other live trains list too. A train that has ended shares none."""
        if has_ended(train):
            return {}
        others = {key: [each for each in self._listed.get(key, ()) if each.train_id != train.pk] for key in keys}
        return {key: listed for key, listed in others.items() if listed}

    def route(self, route_id: int, date: datetime.date) -> list[Section]:
        return self.path(route_id, date, date).sections

    def path(self, route_id: int, first_day: datetime.date, last_day: datetime.date) -> Path:
        key = (route_id, first_day, last_day)
        if key not in self._paths:
            self._paths[key] = network.route_path(*key)
        return self._paths[key]

    @cached_property
    def bulletins_set_for_a_border(self) -> defaultdict[int, list[Bulletin]]:
        """The `last_bulletins` of the trains that have left and are set for a border."""
        return last_bulletins([train for train in self._trains if train.is_set_for_a_border])

    @cached_property
    def issued_fingerprints(self) -> defaultdict[int, list[str]]:
        """By train id, those of the bulletins that nothing has replaced."""
        stored = [train.pk for train in self._trains if train.pk]
        standing = Bulletin.objects.filter(train__in=stored, withdrawal__isnull=True, successor__isnull=True)
        found = defaultdict(list)
        for train_id, fingerprint in standing.values_list("train", "fingerprint"):
            found[train_id].append(fingerprint)
        return found


def last_bulletins(trains: Collection[Train]) -> defaultdict[int, list[Bulletin]]:
    """By train id and oldest first, the last of each leg. It may be outdated or withdrawn."""
    last = Bulletin.objects.filter(train__in=trains, successor__isnull=True)
    found = defaultdict(list)
    for bulletin in last.select_related("withdrawal").order_by("number"):
        found[bulletin.train_id].append(bulletin)
    return found
