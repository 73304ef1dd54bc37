"""A driver takes a bulletin, under their name and time."""

from collections import defaultdict
from collections.abc import Collection

from django.db import transaction
from django.db.models import QuerySet

from bulletin.accounts.access import require
from bulletin.accounts.models import User
from bulletin.accounts.roles import Ability
from bulletin.issued.models import Acceptance, Bulletin
from bulletin.issued.states import listed, stated
from bulletin.journal.recording import actor_name
from bulletin.trains import life
from bulletin.trains.changes import lock, log
from bulletin.web.conflicts import ConflictError
from vehicles.i18n import Message


@transaction.atomic
def accept(driver: User, bulletin: Bulletin) -> Acceptance:
    """Only while it is valid. Accepting twice accepts once."""
    require(driver, Ability.DRIVE)
    # With the train held, the yard can't replace the bulletin between this look and the acceptance.
    train = lock(None, bulletin.train_id)
    if stated(listed().get(pk=bulletin.pk)).state != "valid":
        raise ConflictError(Message("This bulletin is no longer valid, so it was not accepted."))
    acceptance, is_new = bulletin.acceptances.get_or_create(driver=driver, defaults={"by": actor_name(driver)})
    if is_new:
        log(driver, train, Message("bulletin {reference} accepted", reference=bulletin.reference))
    return acceptance


def acceptances_of(bulletin_ids: Collection[int]) -> dict[int, list[Acceptance]]:
    """By bulletin id, oldest first, in one query or none."""
    found: dict[int, list[Acceptance]] = defaultdict(list)
    for acceptance in Acceptance.objects.filter(bulletin__in=bulletin_ids) if bulletin_ids else ():
        found[acceptance.bulletin_id].append(acceptance)
    return found


def held_by(driver: User) -> list[Bulletin]:
    """The last that they accepted for each leg of a train that has not ended, newest first."""
    accepted: QuerySet[Bulletin] = listed().filter(life.live("train__"), acceptances__driver=driver)
    last = {(each.train_id, each.leg_start): each for each in accepted.order_by("pk")}
    return sorted(last.values(), key=lambda each: -each.pk)


def latest_after(bulletin: Bulletin) -> Bulletin | None:
    """The last of its successors, if it has any."""
    later = listed().filter(train=bulletin.train_id, leg_start=bulletin.leg_start, pk__gt=bulletin.pk)
    return later.first() if hasattr(bulletin, "successor") else None
