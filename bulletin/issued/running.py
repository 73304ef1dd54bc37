"""Saying that a train has left or arrived, and taking either back, whichever door the request came by."""

import datetime

from django.db import transaction
from django.utils import timezone

from bulletin.accounts.models import User
from bulletin.issued.kept_books import kept_book, was_in_force
from bulletin.issued.models import Bulletin
from bulletin.issued.states import Stated, bulletins_of
from bulletin.journal.recording import actor_name
from bulletin.trains import life
from bulletin.trains.alterations import EVERYTHING
from bulletin.trains.borders import networks_as_data
from bulletin.trains.changes import lock, log
from bulletin.trains.disturbances import break_up
from bulletin.trains.journeys import Journey, judge
from bulletin.trains.models import Alteration, Train
from bulletin.trains.sharing import note_departure, note_return
from bulletin.trains.ticking import void_ticks
from bulletin.trains.voiding import void_those_ahead
from bulletin.web.conflicts import ConflictError
from bulletin.web.figures import moment_in_figures
from vehicles.i18n import Message
from vehicles.reading.faults import refusal

_DOES_NOT_HOLD = Message(
    "Its bulletin doesn't hold for a departure at that time. Correct its departure and issue again."
)


@transaction.atomic
def depart(
    user: User | None, train_id: int, revision: int | None = None, at: datetime.datetime | None = None
) -> Journey:
    """The train leaves now, or left `at`, and keeps the book of its bulletin. Saying so twice does it once."""
    train = lock(user, train_id, revision)
    if train.departed_at:
        return judge(train)
    life.require_not_arrived(train)
    # A departure that is said late may be what makes the bulletin valid again.
    at_rest = judge(train)
    stated = bulletins_of([at_rest])[train.pk]
    bulletin = _at_origin(stated, or_outdated=at is not None)
    if bulletin is None:
        raise ConflictError(Message("A train leaves only with a valid bulletin, and this one has none."))
    train.departed_at, train.departed_under = _time_of_leaving(bulletin, at), bulletin.book_id
    train.departed_as = f"{train.rulebook}/{train.category}"
    _keep_for_the_way(at_rest, stated, bulletin)
    leaving = judge(train)
    book_holds = was_in_force(kept_book(bulletin.book_id), train.departed_at)
    if not (book_holds and _at_origin(bulletins_of([leaving])[train.pk])):
        raise ConflictError(_DOES_NOT_HOLD)
    train.undo_steps.all().delete()
    when = moment_in_figures(train.departed_at)
    note_departure(train, [vehicle.key for vehicle in leaving.legs[0].train.vehicles])
    _save(user, train, Message("has left, with bulletin {reference}: {when}", reference=bulletin.reference, when=when))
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
        note_return(train, since=train.departed_at)
        train.departed_at, train.departed_under, train.departed_as = None, "", ""
        train.departed_networks, train.bulletins_left_behind, train.is_set_for_a_border = {}, [], False
        void_those_ahead(train)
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
        void_ticks(Train.objects.filter(pk=train.pk))
    return judge(train)


def _at_origin(stated: list[Stated], *, or_outdated: bool = False) -> Bulletin | None:
    """The valid bulletin of its first leg."""
    states = ("valid", "outdated") if or_outdated else ("valid",)
    return next((each.bulletin for each in stated if each.state in states and each.bulletin.leg_start == 0), None)


def _keep_for_the_way(journey: Journey, stated: list[Stated], leaves_with: Bulletin) -> None:
    train = journey.stored
    train.departed_networks = networks_as_data(journey.sections, journey.networks)
    train.is_set_for_a_border = bool(leaves_with.kept.handles)
    others = [each for each in stated if each.bulletin != leaves_with]
    train.bulletins_left_behind = [each.bulletin.number for each in others if each.state != "valid"]


def _time_of_leaving(bulletin: Bulletin, at: datetime.datetime | None) -> datetime.datetime:
    now = timezone.now()
    # A form drops the seconds.
    if at and not bulletin.issued_at.replace(second=0, microsecond=0) <= at <= now:
        raise refusal(Message("Expected a time between the issue of its bulletin and now."), "at")
    return max(at, bulletin.issued_at) if at else now


def _save(user: User | None, train: Train, text: Message) -> None:
    train.revision += 1
    train.changed_at, train.changed_by = timezone.now(), actor_name(user)
    train.save()
    # What a device did to the train before it knew of this must be looked at.
    Alteration.objects.create(train=train, revision=train.revision, touched=[EVERYTHING], logged=log(user, train, text))
