"""Every change to the timetable goes through here, whichever door it came by."""

import datetime
import pickle
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import IO, Any, NamedTuple

import orjson
from django.db import IntegrityError, transaction
from django.utils import timezone

from bulletin.accounts.models import User, Yard
from bulletin.journal.recording import record as log
from bulletin.journal.upserts import Changes
from bulletin.timetables.models import Plan, Touch
from bulletin.timetables.planned import FEW, resolve_plan
from bulletin.timetables.rechecks.noting import note
from bulletin.timetables.records import MOST_TRAINS, PlannedVehicle, PlanRecord
from bulletin.timetables.sources import PlanSources, Snapshot, take_copy
from bulletin.timetables.tables import as_text, batches, insert_rows, one_moment
from bulletin.web.conflicts import ConflictError
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.reading.faults import MOST_FAULTS, Fault, InputError, TooLargeError, quote

__all__ = ["Intake", "PlanRecord", "PlannedVehicle", "check_count", "delete_plan", "intake", "save_plans"]

JOURNAL_KIND = "timetable"
BATCH = 500


class _Row(NamedTuple):
    """The columns of a `Plan`. The first three identify it."""

    number: str
    first_day: str
    one_day: bool
    last_day: str
    weekdays: str
    except_days: str
    extra_days: str
    departure: str | None
    arrival: str | None
    yard: str
    category: str
    route_name: str
    vehicle_count: int
    vehicle_keys: str
    content: str

    @property
    def key(self) -> str:
        return _key(self.number, self.first_day, self.one_day)


def save_plans(user: User | None, records: Iterable[PlanRecord], dry_run: bool = False) -> Changes:
    """Create or replace by number and first day, all or nothing. Faults have paths like `[3].route`."""
    faults: list[Fault] = []
    with intake() as plans:
        for index, record in enumerate(records):
            found = plans.look_up(record) or plans.add(record)
            faults += [Fault(f"[{index}].{fault.path}", fault.message) for fault in found]
            if len(faults) >= MOST_FAULTS:
                break
        if faults:
            raise InputError(faults)
        return plans.store(user, dry_run)


@transaction.atomic
def delete_plan(user: User | None, plan: Plan) -> None:
    if Plan.objects.current().filter(pk=plan.pk).update(retired=True):
        text = Message("Removed the plan of {number} from {day}", number=plan.number, day=plan.first_day.isoformat())
        log(user, JOURNAL_KIND, plan.number, text)
        note(Touch.Kind.PLAN, [plan.number])


@contextmanager
def intake(undated: datetime.date | None = None) -> Iterator["Intake"]:
    """`undated` is the day of a plan that names none: by default, today."""
    with tempfile.TemporaryFile() as spool:
        yield Intake(spool, undated or timezone.localdate())


class Intake:
    """Plans on their way in. They wait in a file, so that memory stays small and the writing is brief."""

    def __init__(self, spool: IO[bytes], undated: datetime.date) -> None:
        self._spool, self._undated = spool, undated
        self._keys: set[str] = set()
        self._sources, self._looked_up = PlanSources(), 0
        self._today = timezone.localdate()
        self._yards = set(Yard.objects.values_list("code", flat=True))

    def look_up(self, record: PlanRecord) -> list[Fault]:
        """What would make this plan invalid in a run, as things stand."""
        self._looked_up += 1
        if self._looked_up == FEW:
            with one_moment():
                self._sources = Snapshot(take_copy())
        faults: list[Fault] = []
        if record.yard and record.yard not in self._yards:
            faults.append(Fault("yard", Message("No yard has the code {code}.", code=quote(record.yard))))
        day = max(record.first_day, self._today) if record.first_day else record.date or self._undated
        try:
            resolve_plan(record, day, self._sources)
        except InputError as error:
            faults += error.faults
        return faults

    def add(self, record: PlanRecord) -> list[Fault]:
        """Keep it for `store`, unless it repeats an earlier one."""
        check_count(len(self._keys) + 1)
        row = _row(record, self._undated)
        if row.key in self._keys:
            message = Message("The train {number} is given twice from {day}.", number=row.number, day=row.first_day)
            return [Fault("number", message)]
        self._keys.add(row.key)
        pickle.dump(tuple(row), self._spool)
        return []

    def has(self, number: str, day: datetime.date) -> bool:
        """Whether a plan of this train for this day alone was added."""
        return _key(number, day.isoformat(), one_day=True) in self._keys

    def store(self, user: User | None, dry_run: bool = False, *, logged: bool = True) -> Changes:
        self._spool.seek(0)
        changes = Changes()
        rows = (_Row(*pickle.load(self._spool)) for _ in self._keys)
        try:
            with one_moment() if dry_run else transaction.atomic():
                for batch in batches(rows, BATCH):
                    _store_batch(batch, changes, dry_run)
                changes.remarks = self._hidden_by_others(changes)
                if logged and not dry_run and (changes.created or changes.updated):
                    text = Message("Timetable loaded: {created} plans added, {updated} changed", **changes.counts())
                    log(user, JOURNAL_KIND, "", text)
        except IntegrityError:
            raise ConflictError(Message("Someone else is loading the same trains. Try again.")) from None
        return changes

    def _hidden_by_others(self, changes: Changes) -> list[Fault]:
        """A changed plan does not reach the days of one that comes before it, as after an edit for some days."""
        changed = {key.rpartition(" · ")[0]: key for key in changes.updated if key.endswith("→")}
        others = Plan.objects.current().filter(last_day__gte=self._today).defer("content", "vehicle_keys")
        remarks: dict[str, Fault] = {}
        for batch in batches(changed, BATCH):
            for other in others.filter(number__in=batch).order_by("-first_day"):
                key = _key(other.number, other.first_day.isoformat(), other.one_day)
                if key not in self._keys and (other.one_day or key > changed[other.number]):
                    message = Message(
                        "The train {number} also has a plan from {day} that is not in this file. "
                        "That one applies on its days.",
                        number=other.number,
                        day=other.first_day.isoformat(),
                    )
                    remarks[other.number] = Fault("", message)
        return list(remarks.values())[:MOST_FAULTS]


def check_count(trains: int) -> None:
    if trains > MOST_TRAINS:
        raise TooLargeError([Fault("", Message("A timetable has at most {most} trains.", most=MOST_TRAINS))])


def _key(number: str, first_day: str, one_day: bool) -> str:
    return f"{number} · {first_day}{'' if one_day else ' →'}"


def _store_batch(rows: list[_Row], changes: Changes, dry_run: bool) -> None:
    found = Plan.objects.current().filter(
        number__in={row.number for row in rows}, first_day__in={row.first_day for row in rows}
    )
    stored = {
        (number, first_day.isoformat(), one_day): (pk, content)
        for pk, number, first_day, one_day, content in found.values_list("pk", *_Row._fields[:3], "content")
    }
    fresh, replaced = [], []
    for row in rows:
        pk, content = stored.get(row[:3], (None, ""))
        if content == row.content or (pk is not None and _keyed(content) == _keyed(row.content)):
            changes.unchanged += 1
            continue
        fresh.append(row)
        if pk is None:
            changes.created.append(row.key)
        else:
            replaced.append(pk)
            changes.updated[row.key] = _differences(orjson.loads(content), orjson.loads(row.content))
    if fresh and not dry_run:
        note(Touch.Kind.PLAN, [row.number for row in fresh])
        Plan.objects.filter(pk__in=replaced).update(retired=True)
        now = as_text(timezone.now())
        insert_rows(Plan, (*_Row._fields, "retired", "stored_at"), [(*row, False, now) for row in fresh])


def _keyed(content: str) -> dict[str, Any]:
    """A plan whose vehicles' numbers are only spelled otherwise is the same plan."""
    plan: dict[str, Any] = orjson.loads(content)
    for each in plan["vehicles"]:
        each["number"] = numbers.key(each.get("number", ""))
    return plan


def _differences(before: dict[str, Any], after: dict[str, Any]) -> dict[str, tuple[Any, Any]]:
    """A consist is shown by its length alone: half a million of them would fill the memory."""

    def shown(plan: dict[str, Any], name: str) -> object:
        return sum(each.get("count", 1) for each in plan[name]) if name == "vehicles" else plan.get(name)

    names = [name for name in before | after if before.get(name) != after.get(name)]
    return {name: (shown(before, name), shown(after, name)) for name in names}


def _row(record: PlanRecord, undated: datetime.date) -> _Row:
    first_day = record.first_day or record.date or undated
    if record.first_day:
        calendar = ("weekdays", "except_days", "extra_days")
        record = record.model_copy(update={name: sorted(set(getattr(record, name))) for name in calendar})
    elif not record.date:
        record = record.model_copy(update={"date": undated})
    return _Row(
        number=record.number,
        first_day=first_day.isoformat(),
        one_day=record.date is not None,
        last_day=(record.date or record.last_day or datetime.date.max).isoformat(),
        weekdays="".join(map(str, record.weekdays)),
        except_days=" ".join(map(str, record.except_days)),
        extra_days=" ".join(map(str, record.extra_days)),
        departure=as_text(record.departure),
        arrival=as_text(record.arrival),
        yard=record.yard or "",
        category=record.category,
        route_name=_route_name(record),
        vehicle_count=record.vehicle_count,
        vehicle_keys="\n".join([numbers.key(each.number) for each in record.vehicles if each.number]),
        content=record.model_dump_json(exclude_defaults=True),
    )


def _route_name(record: PlanRecord) -> str:
    items = [record.route] if isinstance(record.route, str) else record.route
    ends = [item if isinstance(item, str) else item.name for item in (items[0], items[-1])[: len(items)]]
    return " … ".join("".join(filter(str.isprintable, end[:120])) for end in ends)
