"""Make a restored site safe, when nobody knows what was done between its backup and its restore."""

import datetime

from django.apps import apps
from django.db.models import BigAutoField, F, Max
from django.db.models.functions import Greatest
from django.urls import reverse
from django.utils import timezone

from bulletin.api.models import KeptAnswer
from bulletin.api.problems import problem
from bulletin.backups import database
from bulletin.issued import feed
from bulletin.issued.models import Bulletin, Restore
from bulletin.issued.numbering import first_unused
from bulletin.journal.recording import entry
from bulletin.trains.alterations import EVERYTHING
from bulletin.trains.life import live
from bulletin.trains.models import Alteration, Train
from bulletin.trains.ticking import void_ticks
from bulletin.trains.voiding import void_all
from bulletin.web.figures import moment_in_figures
from bulletin.webhooks import restores as webhooks
from vehicles.i18n import Message

JOURNAL_KIND = "restore"
# Less than it takes to store a row.
ID_TICK = datetime.timedelta(milliseconds=1)
# Finer, since the offset must also outrun the whole history of the feed, which follows it.
FEED_TICK = datetime.timedelta(microseconds=1)


def allow_for_losses(backup_taken_at: datetime.datetime) -> Restore:
    """Call it in the restore's transaction, once the tables are those of this release."""
    now = max(timezone.now(), backup_taken_at)
    _skip_ids(first_unused(now, ID_TICK))
    # Before the feed's positions jump, so that a message that was already sent keeps its id.
    webhooks.allow_for_losses(now, backup_taken_at)
    restore = _seal(now, backup_taken_at)
    # Or an If-Match of a lost revision would fit a later one.
    Train.objects.update(revision=Greatest(F("revision") + 1, first_unused(now)))
    reason = Message(
        "The site was restored on {now} from a backup of {then}: what was done in between is lost.",
        now=moment_in_figures(now),
        then=moment_in_figures(backup_taken_at),
    )
    # Shunting may be among what was lost. A bulletin whose test is void is outdated for good.
    void_all(reason)
    logged = entry(None, JOURNAL_KIND, restore.pk, reason)
    logged.save()
    # A device may still hold changes and ticks that rest on what was lost.
    under_way = Train.objects.filter(live())
    void_ticks(under_way)
    Alteration.objects.bulk_create(
        Alteration(train=train, revision=train.revision, touched=[EVERYTHING], logged=logged) for train in under_way
    )
    _retract_kept_answers()
    feed.catch_up()
    return restore


def _skip_ids(first: int) -> None:
    """The id of a lost train, bulletin, defect or limit must not come to name another."""
    for model in apps.get_models():
        if isinstance(model._meta.pk, BigAutoField):
            database.set_last_id(model, max(database.last_id(model) or 0, first))


def _seal(now: datetime.datetime, backup_taken_at: datetime.datetime) -> Restore:
    last_numbers = dict(Bulletin.objects.order_by().values_list("yard").annotate(Max("number")))
    earlier = Restore.objects.values_list("first_number", flat=True)
    return Restore.objects.create(
        at=now,
        backup_taken_at=backup_taken_at,
        last_numbers={str(yard_id): number for yard_id, number in last_numbers.items()},
        first_number=max([first_unused(now), *(number + 1 for number in (*last_numbers.values(), *earlier))]),
        feed_offset=max(first_unused(now, FEED_TICK), feed.offset() + feed.last_position()),
    )


def _retract_kept_answers() -> None:
    """The keys stay. Without its key, a retry would record an old brake test as if it had just been made."""
    text = Message("This was done before a backup was restored, and its answer may no longer hold. Read it again.")
    answer = problem(409, str(text))
    # A retried issue is answered with its bulletin's present state anyway.
    issues = KeptAnswer.objects.filter(headers__Location__startswith=reverse("api:bulletins"))
    KeptAnswer.objects.exclude(pk__in=issues).update(
        status=answer.status_code, headers=dict(answer.items()), body=answer.content
    )
