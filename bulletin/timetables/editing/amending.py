"""A change to a plan, and storing it so that nobody overwrites anybody."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from django.db import transaction

from bulletin.accounts.models import User
from bulletin.journal.recording import entry, write
from bulletin.timetables import changes
from bulletin.timetables.editing.periods import ALWAYS, Period, for_period
from bulletin.timetables.models import Plan
from bulletin.timetables.records import PlanRecord, from_content
from bulletin.timetables.tables import batches
from bulletin.web.conflicts import StaleError
from vehicles.i18n import Message
from vehicles.reading.faults import Fault, InputError

CHANGED_MEANWHILE = Message("Someone else changed this while you were editing it. Nothing was saved.")


class Amendment(NamedTuple):
    plan: Plan
    changed: PlanRecord
    period: Period = ALWAYS


def plans_by_number(numbers: Iterable[str], *, locked: bool = False) -> dict[str, list[Plan]]:
    plans = Plan.objects.current().defer("content").order_by("pk")
    found = defaultdict(list)
    for batch in batches(sorted(set(numbers)), changes.BATCH):
        for plan in (plans.select_for_update() if locked else plans).filter(number__in=batch):
            found[plan.number].append(plan)
    return found


@transaction.atomic
def amend(user: User | None, amendments: Sequence[Amendment], what: Message) -> None:
    """All or nothing. `what` says it in the history of each train."""
    plans_by_number((each.plan.number for each in amendments), locked=True)
    with changes.intake() as plans:
        _take_in(plans, amendments)
        plans.store(user, logged=False)
    texts = {each.plan.number: _logged(what, each.plan.number, each.period) for each in amendments}
    write([entry(user, changes.JOURNAL_KIND, number, text) for number, text in texts.items()])


def try_out(amendments: Sequence[Amendment]) -> None:
    """It refuses what `amend` would, and stores nothing."""
    with changes.intake() as plans:
        _take_in(plans, amendments)


def _take_in(plans: changes.Intake, amendments: Sequence[Amendment]) -> None:
    # Read afresh: a query that waited for a lock doesn't see what the lock's holder added.
    known = plans_by_number(each.plan.number for each in amendments)
    for plan, changed, period in amendments:
        if plan not in known[plan.number]:
            raise StaleError(CHANGED_MEANWHILE)
        faults = _new_faults(plans, plan, changed)
        for record in for_period(plan, changed, period, known[plan.number]):
            faults += plans.add(record)
        if faults:
            raise InputError(faults)


def _new_faults(plans: changes.Intake, plan: Plan, changed: PlanRecord) -> list[Fault]:
    """A plan that already has several faults may be mended one fault at a time."""
    faults = plans.look_up(changed)
    known = {str(fault.message) for fault in plans.look_up(from_content(plan.content))} if faults else set()
    return [fault for fault in faults if str(fault.message) not in known]


def _logged(what: Message, number: str, period: Period) -> Message:
    first, last = period.first.isoformat(), period.last.isoformat()
    if period == ALWAYS:
        return Message("Plan of the train {number}: {change}", number=number, change=what)
    days = first if first == last else f"{first} →" if period.last == ALWAYS.last else f"{first} → {last}"
    return Message("Plan of the train {number}, {days}: {change}", number=number, days=days, change=what)
