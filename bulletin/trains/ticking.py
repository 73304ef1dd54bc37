"""The ticks of a stored train."""

import datetime
import secrets
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import Any, cast

from django.db.models import Max, QuerySet
from django.utils import timezone

from bulletin.trains.core.ticks import OF_A_TEST, Counting, Ticked, TickKind, Touched, counting_ticks
from bulletin.trains.journeys import Leg
from bulletin.trains.models import BrakeTest, Listing, Tick, Train
from vehicles import numbers

EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)
_MILLISECOND = datetime.timedelta(milliseconds=1)


def to_ms(moment: datetime.datetime) -> int:
    """Devices count time in milliseconds since 1970."""
    return (moment - EPOCH) // _MILLISECOND


def from_ms(milliseconds: int) -> datetime.datetime:
    return EPOCH + milliseconds * _MILLISECOND


def keep_tick(train: Train, tick: Ticked) -> None:
    """It takes the place of an earlier one, even if it doesn't count: a handle may have been turned as it showed."""
    place: dict[str, Any] = {"leg_start": tick.leg_start, "kind": tick.kind, "key": tick.key}
    facts = {"composition": tick.composition, "shown": tick.shown, "at": from_ms(tick.at_ms), "by": tick.by}
    if not train.ticks.filter(**place, at__gt=facts["at"]).exists():
        train.ticks.update_or_create(**place, defaults=facts)


def ticks_of(train_ids: Collection[int]) -> defaultdict[int, list[Ticked]]:
    ticks = defaultdict(list)
    for row in Tick.objects.filter(train__in=list(train_ids)):
        kind = cast("TickKind", row.kind)
        tick = Ticked(row.leg_start, kind, row.key, row.composition, row.shown, to_ms(row.at), row.by)
        ticks[row.train_id].append(tick)
    return ticks


def touched_on(leg: Leg, ticks: Sequence[Ticked]) -> Touched:
    """A brake is touched when it is put back on or isolated elsewhere, and when its vehicle leaves in another train."""
    tested_ms = 0
    keys = {vehicle_id: vehicle.key for vehicle_id, vehicle in zip(leg.ids, leg.train.vehicles, strict=True)}
    moments = [(keys[id_], moment) for id_, moment in (*leg.put_back.items(), *leg.weakened_elsewhere.items())]
    if ticks:
        gone = Listing.objects.filter(key__in=keys.values(), is_taken_out=False, train__departed_at__isnull=False)
        moments += gone.exclude(train=leg.stored).values_list("key").annotate(Max("train__departed_at"))
        tested_ms = max(map(_last_word_ms, leg.stored.brake_tests.all()), default=0)
    return Touched({key: to_ms(moment) for key, moment in sorted(moments, key=lambda pair: pair[1])}, tested_ms)


def _last_word_ms(test: BrakeTest) -> int:
    """A device may send two tests at once, so one that was ticked ends at its last tick, and not at its recording."""
    last_tick = max((datetime.datetime.fromisoformat(tick["at"]) for tick in test.ticks), default=None)
    return to_ms(test.voided_at or last_tick or test.at)


def counting_on(leg: Leg) -> Counting:
    ticks = [tick for tick in ticks_of([leg.stored.pk])[leg.stored.pk] if tick.leg_start == leg.start]
    return counting_ticks(ticks, leg.assessment, leg.stored.composition, touched_on(leg, ticks), to_ms(timezone.now()))


def as_kept(leg: Leg, ticks: Iterable[tuple[int, Ticked]]) -> list[dict[str, Any]]:
    """The data of a `KeptTick` for each position and its tick."""
    return [
        {
            "vehicle": numbers.display(leg.train.vehicles[position - 1].number),
            "kind": tick.kind,
            "at": timezone.localtime(from_ms(tick.at_ms)).isoformat(),
            "by": tick.by,
        }
        for position, tick in ticks
    ]


def use_up_ticks(leg: Leg) -> None:
    """Each test needs its own."""
    leg.stored.ticks.filter(leg_start=leg.start, kind__in=OF_A_TEST).delete()


def void_ticks(trains: QuerySet[Train]) -> None:
    """Anything may have been done to these trains. Under a new composition, a tick still on its way is void too."""
    Tick.objects.filter(train__in=trains).delete()
    trains.update(composition=secrets.token_hex(16))
