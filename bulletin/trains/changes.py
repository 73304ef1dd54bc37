"""Every change to a train goes through here, whichever door it came by."""

import copy
import datetime
from collections.abc import Callable
from typing import Any

import orjson
from django.db import IntegrityError, transaction
from django.db.models import ProtectedError
from django.http import Http404
from django.utils import timezone

from bulletin.accounts.access import require_yard
from bulletin.accounts.models import User, Yard
from bulletin.journal import recording
from bulletin.journal.models import Entry
from bulletin.journal.recording import actor_name, history
from bulletin.trains.alterations import note_alteration
from bulletin.trains.core.legs import new_faults
from bulletin.trains.core.listing import put_back_on
from bulletin.trains.core.loads import keep_weighing, settle_loads
from bulletin.trains.core.ticks import composition_after
from bulletin.trains.disturbances import note_disturbances, take_back_after
from bulletin.trains.easings import note_easings
from bulletin.trains.journeys import Journey, judge, section_key
from bulletin.trains.life import require_not_arrived
from bulletin.trains.models import HEADING, OWN_KEYS, Train, UndoStep
from bulletin.trains.records import TrainRecord
from bulletin.trains.sharing import keep_listings
from bulletin.web.conflicts import ConflictError, StaleError
from regles.engine.document import MOST_VEHICLES
from regles.models import Route
from vehicles import numbers, register
from vehicles.i18n import Message
from vehicles.reading.exact_json import dumps
from vehicles.reading.faults import InputError, quote, refusal

JOURNAL_KIND = "train"
UNDO_DEPTH = 50
MOST_RECENT = 5
IDS_A_REVISION = 1000

Edit = Callable[[Train], Message]
"""Changes a locked train in memory, and says what it did."""


def log(user: User | None, train: Train, text: Message) -> Entry:
    text = Message("Train {number}: {change}", number=train.number, change=text)
    logged = recording.entry(user, JOURNAL_KIND, train.pk, text)
    logged.save()
    return logged


def recent(train: Train, revision: int) -> list[Entry]:
    """The last few entries of the log, for someone who last saw this revision."""
    return list(history(JOURNAL_KIND, train.pk)[: min(max(train.revision - revision, 0), MOST_RECENT)])


def lock(user: User | None, train_id: int, revision: int | None = None) -> Train:
    """The train, held until the transaction ends, if this user may change it and has seen this revision."""
    train = Train.objects.select_for_update().filter(pk=train_id).first()
    if train is None:
        raise Http404
    if user is not None and user.driven_train_id != train.pk:
        require_yard(user, train.yard_id)
    if revision not in (None, train.revision):
        raise StaleError(
            Message("{actor} has changed this train meanwhile, so nothing was done.", actor=train.changed_by)
        )
    return train


@transaction.atomic
def create_train(user: User | None, given: TrainRecord) -> Journey:
    yard = Yard.objects.filter(code=given.yard).first()
    if yard is None:
        raise refusal(Message("No yard has the code {code}.", code=quote(given.yard)), "yard")
    if user is not None:
        require_yard(user, yard.pk)
    train = Train(yard=yard)
    _take(train, given)
    journey = _store(user, train, before=None)
    log(user, train, Message("created"))
    return journey


def replace_train(user: User | None, train_id: int, revision: int | None, given: TrainRecord) -> Journey:
    """A vehicle that is still there under its number keeps its brake test."""

    def edit(train: Train) -> Message:
        if given.yard != train.yard.code:
            raise refusal(Message("A train stays in its yard, {code}.", code=quote(train.yard.code)), "yard")
        _take(train, given)
        return Message("changed")

    return change_train(user, train_id, revision, edit)


@transaction.atomic
def change_train(
    user: User | None, train_id: int, revision: int | None, edit: Edit, *, made_at: datetime.datetime | None = None
) -> Journey:
    """Nothing is stored if the edit brings a fault.

    `revision` is the one that the user saw. `made_at` is for a change that waited on a device.
    """
    train = lock(user, train_id, revision)
    require_not_arrived(train)
    before = copy.deepcopy(train)
    text = edit(train)
    _keep_departure(train, before)
    settle_loads(train.vehicles, before.vehicles, lambda key: bool(register.look_up([key])))
    was, now = _state(before), _state(train)
    if now == was:
        return judge(train)
    train.composition = composition_after(train.composition, before.vehicles, train.vehicles)
    _note_brakes_put_back(train, before, made_at or timezone.now())
    note_easings(train, before, actor_name(user))
    train.undo_steps.filter(revision__lte=train.revision - UNDO_DEPTH).delete()
    train.revision += 1
    journey = _store(user, train, before)
    note_disturbances(journey, train.revision, _ids(before))
    logged = log(user, train, text)
    UndoStep.objects.create(train=train, revision=before.revision, state=was, change=logged)
    note_alteration(train, was, now, logged)
    return journey


@transaction.atomic
def undo(user: User | None, train_id: int, revision: int | None) -> Journey:
    train = lock(user, train_id, revision)
    require_not_arrived(train)
    step = train.undo_steps.first()
    if step is None:
        raise ConflictError(Message("There is nothing to undo."))
    if step.state["route_id"] and not Route.objects.filter(pk=step.state["route_id"]).exists():
        raise ConflictError(Message("The train's earlier route no longer exists."))
    order_before, was = _ids(train), _state(train)
    train.composition = composition_after(train.composition, train.vehicles, step.state["vehicles"])
    # A step that an earlier release stored has no borders, no percentage and no name for its composition.
    for name, value in ({"borders": [], "required_percent": None} | step.state).items():
        setattr(train, name, datetime.datetime.fromisoformat(value) if name == "departure" else value)
    step.delete()
    train.revision += 1
    journey = _store(user, train, before=train)
    take_back_after(train, step.revision)
    # What is left to note was undone from under a later test, so it is no slip.
    note_disturbances(journey, None, order_before, since_revision=step.revision + 1)
    note_alteration(train, was, _state(train), log(user, train, Message("last change undone")))
    return journey


@transaction.atomic
def delete_train(user: User | None, train_id: int, revision: int | None) -> None:
    train = lock(user, train_id, revision)
    log(user, train, Message("deleted"))
    try:
        train.delete()
    except ProtectedError:
        raise ConflictError(Message("A train that has had a bulletin or an incident can't be deleted.")) from None


def _take(train: Train, given: TrainRecord) -> None:
    if bool(given.route) == bool(given.sections):
        raise refusal(Message("Give either a route or sections."), "route")
    route_before = (train.route_id, train.sections)
    train.route = Route.objects.filter(code=given.route).first() if given.route else None
    if given.route and train.route is None:
        raise refusal(Message("No route has the code {code}.", code=quote(given.route)), "route")
    train.number, train.departure = given.number, given.departure
    train.rulebook, train.category = given.rulebook, given.category
    train.speed_kmh, train.braking = given.speed_kmh, given.braking or ""
    train.sections = [item if isinstance(item, str) else item.as_data() for item in given.sections]
    # A program that doesn't know these two keys must not take them away. Borders hold only for their own route.
    if "required_percent" in given.model_fields_set:
        train.required_percent = given.required_percent
    if "borders" in given.model_fields_set or (train.route_id, train.sections) != route_before:
        train.borders = [border.as_data() for border in given.borders]
    earlier = train.vehicles_by_key()
    train.vehicles = []
    for vehicle in given.vehicles:
        before = earlier.pop(numbers.key(vehicle.number), {})
        entry = vehicle.as_data() | {key: before[key] for key in OWN_KEYS if key in before}
        train.vehicles.append(entry if "weighed_load_kg" in vehicle.model_fields_set else keep_weighing(entry, before))


def _keep_departure(train: Train, before: Train) -> None:
    """Given another day, a train that has left would take its old book and its old test there."""
    if not train.departed_at:
        return
    # A form drops the seconds.
    if abs(train.departure - before.departure) >= datetime.timedelta(minutes=1):
        raise refusal(Message("This train has left. To change its departure, first say that it has not."), "departure")
    train.departure = before.departure
    # Or the way back would be judged with no reversal.
    if (train.route_id, train.sections) != (before.route_id, before.sections):
        was, now = (judge(each).sections[:1] for each in (before, train))
        if was and now and section_key(was[0]) != section_key(now[0]):
            message = Message("This train has left, so its route must still start with {section}.", section=was[0].name)
            raise refusal(message, "route")


def _note_brakes_put_back(train: Train, before: Train, at: datetime.datetime) -> None:
    """Isolating a brake and putting it back on leaves the list as it was, but the brake untested. Undoing doesn't."""
    for entry in put_back_on(before.vehicles, train.vehicles):
        entry["put_back_at"] = at.isoformat()


def _ids(train: Train) -> list[int]:
    return [entry["id"] for entry in train.vehicles]


def _state(train: Train) -> dict[str, Any]:
    state = {name: getattr(train, name) for name in (*HEADING, "vehicles", "composition")}
    plain: dict[str, Any] = orjson.loads(dumps({**state, "departure": timezone.localtime(train.departure)}))
    return plain


def _store(user: User | None, train: Train, before: Train | None) -> Journey:
    if len(train.vehicles) > MOST_VEHICLES:
        raise refusal(Message("A train has at most {most} vehicles.", most=MOST_VEHICLES), "vehicles")
    train.date = timezone.localdate(train.departure)
    train.changed_at, train.changed_by = timezone.now(), actor_name(user)
    for index, entry in enumerate(train.vehicles):
        entry["id"] = entry.get("id") or train.revision * IDS_A_REVISION + index
    journey = judge(train)
    if journey.faults and (faults := new_faults(journey.faults, judge(before).faults if before else [])):
        raise InputError(faults)
    train.vehicles = _state(train)["vehicles"]
    if any(entry.get("pipe_closed_behind") for entry in train.vehicles[:-1]):
        train.cock_revision = train.revision
    try:
        with transaction.atomic():
            train.save()
    except IntegrityError:
        message = Message("This yard already has a train {number} on that day.", number=train.number)
        raise ConflictError(message) from None
    keep_listings(train)
    return journey
