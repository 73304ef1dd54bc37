"""Check a chunk of trains, and compare each with the run before."""

import datetime
import logging
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import orjson
from django.db import DatabaseError, InterfaceError
from django.db.models import Case, When

from bulletin.timetables import causes
from bulletin.timetables.models import Change, Plan, Result, Run, Verdict
from bulletin.timetables.planned import BATCH, on_day, plans_by_id
from bulletin.timetables.sources import PlanSources
from bulletin.timetables.tables import as_text, batches
from regles.engine import assess
from regles.engine.margin import one_failure_slows
from vehicles.i18n import Message
from vehicles.reading.faults import Fault

MOST_KEPT = 20
"""Findings of one train."""
LONGEST_BOOKS = Result._meta.get_field("rulebook").max_length

logger = logging.getLogger(__name__)
_READ = ("number", "departure", "yard", "category", "route_name", "content")
_RANKS = {verdict: rank for rank, verdict in enumerate(Verdict.values)}


class Outcome(NamedTuple):
    """The columns of a `Result` that come from judging."""

    verdict: str
    cause: str
    subject: str
    findings: str
    rulebook: str = ""
    speed_kmh: int | None = None
    mass_t: int | None = None
    length_m: int | None = None
    braked_t: int | None = None
    fragile: bool = False


class Row(NamedTuple):
    number: str
    day: str
    change: Change
    outcome: Outcome
    verdict_before: str = ""
    line: int = 0
    departure: str | None = None
    yard: str = ""
    category: str = ""
    route_name: str = ""

    def cells(self, run_id: int) -> tuple[object, ...]:
        return run_id, self.number, self.day, int(self.change), *self.outcome, *self[4:]


COLUMNS = ("run_id", *Row._fields[:3], *Outcome._fields, *Row._fields[4:])


def check_trains(run: Run, day: datetime.date, plan_ids: Iterable[int], sources: PlanSources) -> list[Row]:
    rows = []
    for plans in batches(plans_by_id(plan_ids, *_READ), BATCH):
        earlier = _verdicts_before(run, day, [plan.number for plan in plans])
        for plan in plans:
            outcome, before = _outcome(plan, day, sources), earlier.get(plan.number, "")
            heading = as_text(plan.departure), plan.yard, plan.category, plan.route_name
            change = change_between(before, outcome.verdict)
            rows.append(Row(plan.number, str(day), change, outcome, before, 0, *heading))
    return rows


def tally(results: Iterable[tuple[str, Change, bool]]) -> Counter[str]:
    """What these results add to `Run.tally`. Each is a verdict, a change, and whether the train is fragile."""
    counts: Counter[str] = Counter()
    for (verdict, change, is_fragile), count in Counter(results).items():
        counts.update({verdict: count, change.key: count, "fragile": count * is_fragile})
    del counts[Change.NONE.key]
    return counts


def invalid(faults: Sequence[Fault], cause: str = causes.BAD_PLAN, subject: str = "") -> Outcome:
    findings = [(cause, "error", fault.render("fr"), fault.render("en")) for fault in faults[:MOST_KEPT]]
    return Outcome(Verdict.INVALID.value, cause, subject, orjson.dumps(findings).decode())


def _outcome(plan: Plan, day: datetime.date, sources: PlanSources) -> Outcome:
    try:
        return _judge(plan, day, sources)
    except (DatabaseError, InterfaceError):
        raise
    except Exception:
        # Whatever is wrong with one train, the others must still be checked.
        logger.exception("Plan %s could not be checked for %s", plan.pk, day)
        return invalid([Fault("", Message("The program failed on this train. The server's log has the details."))])


def _judge(plan: Plan, day: datetime.date, sources: PlanSources) -> Outcome:
    planned = on_day(plan, day, sources)
    if planned.train is None:
        # The value at fault, where the message names one, is what the trains have in common.
        figures = planned.faults[0].message.figures
        return invalid(planned.faults, subject=str(figures.get("code") or figures.get("value") or ""))
    assessment = assess(planned.train)
    verdict, makeup = assessment.verdict, assessment.makeup
    books = " → ".join([f"{part.train.book.id} v{part.train.book.version}" for part in assessment.parts])
    cause = subject = findings = ""
    if assessment.findings:
        kept = causes.gravest_first(assessment.findings)[:MOST_KEPT]
        texts = [(each.code, each.severity, each.message.render("fr"), each.message.render("en")) for each in kept]
        findings = orjson.dumps(texts).decode()
        if verdict != "compliant":
            cause, subject = causes.cause_of(planned, assessment, kept[0])
    return Outcome(
        verdict,
        cause,
        subject,
        findings,
        books[:LONGEST_BOOKS],
        assessment.speed_kmh,
        makeup.mass_t if makeup else None,
        makeup.length_m if makeup else None,
        assessment.braked_t,
        verdict != "refused" and bool(one_failure_slows(assessment)),
    )


def _verdicts_before(run: Run, day: datetime.date, train_numbers: list[str]) -> dict[str, str]:
    """For that day; or, where the run before didn't reach it, for the nearest day that it did.

    They are those that it found itself, so a train that began to fail last evening is still news this morning.
    """
    if run.baseline_id is None:
        return {}
    found = Result.objects.filter(run=run.baseline_id, number__in=train_numbers)
    own = Case(When(rechecked_at=None, then="verdict"), default="verdict_in_run")
    rows = sorted(found.values_list("number", "day", own), key=lambda row: abs(row[1] - day), reverse=True)
    return {number: verdict for number, _, verdict in rows}


def change_between(before: str, now: str) -> Change:
    rank_before, rank = _RANKS.get(before, 0), _RANKS[now]
    if rank > rank_before:
        return Change.NEW
    return Change.STILL if rank else Change.CURED if rank_before else Change.NONE
