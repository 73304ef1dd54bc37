"""The numbers that a yard gives its bulletins.

A restore can't know which numbers were given out since its backup, perhaps after other restores. The clock bounds
them all: no number is ahead of the seconds since `EPOCH`, so a restore goes on from there.
"""

import datetime
import time
from collections.abc import Sequence

from django.utils import timezone

from bulletin.accounts.models import Yard
from bulletin.issued.models import Restore

EPOCH = datetime.datetime(2026, 1, 1, tzinfo=datetime.UTC)
TICK = datetime.timedelta(seconds=1)


def next_number(yard: Yard, last: int | None) -> int:
    """`last` is that of the yard's last bulletin."""
    number = (last or 0) + 1
    if restore := Restore.objects.last():
        number = max(number, restore.first_number)
        _wait_for_the_clock(number)
    return number


def first_unused(moment: datetime.datetime, tick: datetime.timedelta = TICK) -> int:
    """The first value that a counter can't have reached, if it never runs ahead of one a tick."""
    return max((moment - EPOCH) // tick, 0) + 1


def number_after(last: int, yard_id: int, restores: Sequence[Restore]) -> int:
    """What `next_number` gave a yard after `last`, which is 0 for none. `restores` are all of them, oldest first."""
    jumps = [each.first_number for each in restores if each.last_numbers.get(str(yard_id), 0) == last]
    return jumps[-1] if jumps else last + 1


def _wait_for_the_clock(number: int) -> None:
    """Only in the first seconds after a restore. A longer lead means a clock set back, which must not stop a yard."""
    lead = EPOCH + number * TICK - timezone.now()
    if datetime.timedelta() < lead <= TICK:
        time.sleep(lead.total_seconds())
