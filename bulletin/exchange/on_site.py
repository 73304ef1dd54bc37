"""Lists and messages read with what this site knows: its register, and what people have said of a list's columns."""

from collections.abc import Mapping

from django.db import transaction
from django.utils import timezone

from bulletin.accounts.models import User
from bulletin.exchange.models import ListLayout
from bulletin.formats import lists, taf
from bulletin.formats.lists import ListReading
from bulletin.journal.recording import actor_name, record
from vehicles import register
from vehicles.i18n import Message

JOURNAL_KIND = "list-layout"


def read_list(content: bytes | str, answers: Mapping[str, str], load_unit: str | None = None) -> ListReading:
    """With the site's register, and what it remembers."""
    return lists.read_list(content, answers, register.look_up, recall, load_unit)


def read_message(content: bytes | str) -> taf.TrainMessage:
    """With the site's register and time zone."""
    return taf.read_message(content, register.look_up, timezone.get_current_timezone())


def recall(signature: str) -> dict[str, str]:
    return ListLayout.objects.filter(signature=signature).values_list("columns", flat=True).first() or {}


@transaction.atomic
def remember(user: User | None, reading: ListReading) -> None:
    """Call it once the list is taken: a correction that was only tried teaches nothing."""
    lesson = reading.lesson
    if not lesson:
        return
    layout, _ = ListLayout.objects.select_for_update().get_or_create(signature=reading.signature)
    if not lesson.items() <= layout.columns.items():
        layout.columns |= lesson
        layout.changed_by = actor_name(user)
        layout.save()
        taught = [
            Message("{place}: {cause}", place=each.header or each.letters, cause=each.label)
            for each in reading.columns
            if each.letters in lesson
        ]
        record(user, JOURNAL_KIND, layout.pk, Message("Columns of a wagon list remembered: {names}", names=taught))
