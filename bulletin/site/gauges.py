"""What a scrape reads from the database. To add a gauge, add it to `GAUGES` and to docs/monitoring.md."""

import datetime
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple, get_args

from django.db.models import Count, QuerySet
from django.utils import timezone

from bulletin.issued.models import Bulletin
from bulletin.timetables.health import NightlyState, nightly_state
from bulletin.timetables.models import Run, State, Step, Touch
from bulletin.webhooks.backlog import backlog

Reading = float | Mapping[str, float] | None
"""One figure, or a figure for each value of the label, or nothing to say yet."""


class Gauge(NamedTuple):
    name: str
    meaning: str
    read: Callable[[], Reading]
    """It runs at every scrape, so it must not read a table that grows without end."""
    label: str = ""


def _recent_bulletins() -> QuerySet[Bulletin]:
    return Bulletin.objects.filter(issued_at__gte=timezone.now() - datetime.timedelta(days=1))


def _recent_bulletins_by_verdict() -> Reading:
    counted = _recent_bulletins().order_by().values_list("verdict").annotate(Count("pk"))
    return {"compliant": 0, "restricted": 0, **dict(counted)}


def _of_last_run(read: Callable[[Run], Reading], **among: str) -> Callable[[], Reading]:
    def reading() -> Reading:
        run = Run.objects.filter(**among).defer("main_causes").first()
        return read(run) if run else None

    return reading


def _one_of(states: Iterable[str], present: str) -> Reading:
    return {state: state == present for state in states}


def _seconds(since: datetime.datetime, until: datetime.datetime | None = None) -> float:
    return round(((until or timezone.now()) - since).total_seconds(), 3)


GAUGES = [
    Gauge("recent_bulletins", "Bulletins issued in the last 24 hours.", _recent_bulletins_by_verdict, "verdict"),
    Gauge(
        "recent_bulletins_withdrawn",
        "Of the bulletins issued in the last 24 hours, those withdrawn.",
        lambda: _recent_bulletins().filter(withdrawal__isnull=False).count(),
    ),
    Gauge(
        "nightly_run_state",
        "1 for the state of the last night, as in /readyz.",
        lambda: _one_of(get_args(NightlyState), nightly_state().state),
        "state",
    ),
    Gauge(
        "last_run_state",
        "1 for the state of the run that started last.",
        _of_last_run(lambda run: _one_of(State.values, run.state)),
        "state",
    ),
    Gauge("last_run_age_seconds", "Since the last run started.", _of_last_run(lambda run: _seconds(run.started_at))),
    Gauge(
        "last_finished_run_age_seconds",
        "Since the last finished run ended.",
        _of_last_run(lambda run: _seconds(run.ended_at or run.moved_at), state=State.FINISHED),
    ),
    Gauge(
        "last_finished_run_duration_seconds",
        "How long the last finished run took.",
        _of_last_run(lambda run: _seconds(run.started_at, run.ended_at), state=State.FINISHED),
    ),
    Gauge(
        "last_finished_run_trains",
        "Trains of the last finished run.",
        _of_last_run(lambda run: run.counts, state=State.FINISHED),
        "verdict",
    ),
    Gauge("steps_waiting", "Steps of runs and re-checks that are not done yet.", lambda: Step.objects.count()),
    Gauge("changes_waiting", "Changes whose planned trains are still to be found.", lambda: Touch.objects.count()),
    Gauge("webhook_messages_waiting", "Messages that no receiver has taken yet.", lambda: backlog().messages),
    Gauge("webhook_oldest_age_seconds", "Since the oldest of those messages arose.", lambda: backlog().age_seconds),
]
