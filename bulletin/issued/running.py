"""Saying that a train has left or arrived, and taking either back, whichever door the request came by."""

from django.db import transaction
from django.utils import timezone

from bulletin.accounts.models import User
from bulletin.conflicts import ConflictError
from bulletin.issued.models import Bulletin
from bulletin.issued.states import bulletins_of
from bulletin.journal.recording import actor_name
from bulletin.trains import life
from bulletin.trains.changes import lock, log
from bulletin.trains.disturbances import break_up
from bulletin.trains.journeys import Journey, judge
from bulletin.trains.models import Train
from regles import library
from vehicles.i18n import Message


@transaction.atomic
def depart(user: User | None, train_id: int, revision: int | None = None) -> Journey:
    """The train leaves now, and keeps the book of its bulletin from here on. Saying so twice does it once."""
    train = lock(user, train_id, revision)
    if train.departed_at:
        return judge(train)
    life.require_live(train)
    planned = judge(train)
    bulletin = _valid_at_origin(planned)
    if bulletin is None:
        raise ConflictError(Message("A train leaves only with a valid bulletin, and this one has none."))
    train.departed_at, train.departed_under = timezone.now(), bulletin.book_id
    train.departed_as = f"{train.rulebook}/{train.category}"
    leaving = judge(train)
    # A train that leaves early was judged for a later day.
    if library.books_in_force(timezone.localdate()).get(train.rulebook) != planned.book or not _valid_at_origin(
        leaving
    ):
        message = Message(
            "Other rules or limits apply today than on its bulletin. Correct its departure and issue again."
        )
        raise ConflictError(message)
    train.undo_steps.all().delete()
    _save(user, train, Message("has left, with bulletin {reference}", reference=bulletin.reference))
    return leaving


def depart_if_cleared(user: User | None, train_id: int) -> None:
    """For news from the line, which says that the train has left and must never be refused."""
    try:
        depart(user, train_id)
    except ConflictError:
        return


@transaction.atomic
def take_back_departure(user: User | None, train_id: int, revision: int | None = None) -> Journey:
    train = lock(user, train_id, revision)
    life.require_not_arrived(train)
    if train.departed_at:
        train.departed_at, train.departed_under, train.departed_as = None, "", ""
        _save(user, train, Message("has not left after all"))
    return judge(train)


@transaction.atomic
def arrive(user: User | None, train_id: int, revision: int | None = None) -> Journey:
    """Its bulletins end, and its wagons are free. Nobody need have said that it left."""
    train = lock(user, train_id, revision)
    if not train.arrived_at:
        train.arrived_at = timezone.now()
        _save(user, train, Message("has arrived"))
    return judge(train)


@transaction.atomic
def take_back_arrival(user: User | None, train_id: int, revision: int | None = None) -> Journey:
    """No bulletin comes back: while the train counted as ended, other trains may have taken its wagons unsaid."""
    train = lock(user, train_id, revision)
    if train.arrived_at:
        train.arrived_at = None
        break_up(train)
        _save(user, train, Message("has not arrived after all"))
    return judge(train)


def _valid_at_origin(journey: Journey) -> Bulletin | None:
    stated = bulletins_of([journey])[journey.stored.pk]
    return next((each.bulletin for each in stated if each.state == "valid" and each.bulletin.leg_start == 0), None)


def _save(user: User | None, train: Train, text: Message) -> None:
    train.revision += 1
    train.changed_at, train.changed_by = timezone.now(), actor_name(user)
    train.save()
    log(user, train, text)
