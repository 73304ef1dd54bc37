"""Checking some trains of a finished run again, with the nightly run's own code, and storing them in its place."""

import datetime
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from django.utils import timezone

from bulletin.timetables import causes, checking
from bulletin.timetables.models import Change, Plan, Result, Run
from bulletin.timetables.sources import Snapshot, take_copy
from bulletin.timetables.tables import one_moment

_IDENTITY = ["run", "number", "day", "line"]
_JUDGED = [field.name for field in Result._meta.fields if field.name not in ("id", *_IDENTITY)]


class Judged(NamedTuple):
    day: datetime.date
    numbers: Sequence[str]
    rows: list[checking.Row]
    """A train that no longer runs that day has no row."""
    reloaded: set[str]
    """The trains whose plan was stored after the run began."""
    at: datetime.datetime


def judge_again(run: Run, day: datetime.date, numbers: Sequence[str]) -> Judged:
    at = timezone.now()
    with one_moment():
        lines = run.results.filter(day=day, number__in=numbers).values_list("number", "line")
        unread = {number for number, line in lines if line} - {number for number, line in lines if not line}
        running = Plan.objects.running_on(day).filter(number__in=numbers).defer("content")
        reloaded = {plan.number for plan in running if plan.stored_at > run.started_at}
        # Where the run's file had a bad line for a train, an older plan must not pass in its place.
        plans = [plan for plan in running if plan.number not in unread or plan.number in reloaded]
        sources = Snapshot(take_copy([day], {key for plan in plans for key in plan.vehicle_keys.split("\n")}))
        rows = checking.check_trains(run, day, [plan.pk for plan in plans], sources)
    return Judged(day, numbers, rows, reloaded, at)


def store(run: Run, judged: Judged) -> None:
    """Into a run that is locked. A result keeps its id, and so its address."""
    stored = run.results.filter(day=judged.day, number__in=judged.numbers).defer("findings").order_by("-line")
    replaced = [each for each in stored if not each.line or each.number in judged.reloaded]
    in_run = {each.number: each.own_verdict for each in replaced}
    fresh = [_result(run, row, in_run.get(row.number, ""), judged.at) for row in judged.rows]
    running = {each.number for each in fresh}
    run.results.filter(pk__in=[each.pk for each in replaced if each.line or each.number not in running]).delete()
    Result.objects.bulk_create(fresh, update_conflicts=True, unique_fields=_IDENTITY, update_fields=_JUDGED)

    run.tally = dict(Counter(run.tally) + _tally(fresh) - _tally(replaced))
    run.total += len(fresh) - len(replaced)
    run.main_causes = causes.main_causes(run)
    run.rechecked_at = timezone.now()


def _result(run: Run, row: checking.Row, verdict_in_run: str, at: datetime.datetime) -> Result:
    """A verdict that differs from the run's own is compared with that one: a train mended at noon reads “cured”."""
    cells = dict(zip(checking.COLUMNS, row.cells(run.pk), strict=True))
    result = Result(**cells, verdict_in_run=verdict_in_run, rechecked_at=at)
    result.change = checking.change_between(result.compared_with, result.verdict)
    return result


def _tally(results: Iterable[Result]) -> Counter[str]:
    return checking.tally((each.verdict, Change(each.change), each.fragile) for each in results)
