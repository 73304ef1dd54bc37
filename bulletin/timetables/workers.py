"""The Celery application. Redis only carries reminders: all that must last is in the database."""

import os
import threading
from typing import Any

from celery import Celery, beat, bootsteps, signals
from django.conf import settings
from django.db import connections

from bulletin.timetables import heartbeats
from bulletin.timetables.dispatch import TICK
from bulletin.web import logs
from vehicles.i18n import Message
from vehicles.reading.faults import refusal

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "bulletin.settings")
# Django's checks would load every page, with the PDF and spreadsheet libraries, into each worker.
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")

PATIENCE_SECONDS = 2

app = Celery("bulletin", include=["bulletin.timetables.tasks", "bulletin.webhooks.workers"])
app.conf.update(
    broker_url=settings.REDIS_URL,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_transport_options={
        "socket_connect_timeout": PATIENCE_SECONDS,
        "socket_timeout": PATIENCE_SECONDS,
        "socket_keepalive": True,
        # For a sender. Workers and the scheduler have their own loops, which never give up.
        "max_retries": 0,
    },
    # A page that starts a run must not hang on a dead or frozen broker.
    task_publish_retry_policy={"max_retries": 1, "interval_start": 0},
    task_ignore_result=True,
    worker_prefetch_multiplier=1,
    beat_scheduler="bulletin.timetables.workers:Scheduler",
    # An interval, not an hour of the day: `schedule.tick` reads the clock, so its changes can't skip or repeat a run.
    beat_schedule={
        "tick": {
            "task": TICK,
            "schedule": settings.RUN_TICK_SECONDS,
            "options": {"expires": 10 * settings.RUN_TICK_SECONDS},
        }
    },
)


class KeepNoReminder(bootsteps.StartStopStep):
    """A worker that loses Redis drops the reminders that it holds, since the scheduler sends them again.

    Left to itself, kombu would put them back over the connection that it has just lost, and that kills the worker.
    """

    requires = ("celery.worker.consumer.tasks:Tasks",)

    def start(self, parent: Any) -> None:
        parent.task_consumer.channel.do_restore = False


class Heartbeat(bootsteps.StartStopStep):
    """While the worker takes tasks. It has a thread of its own, so that a busy worker doesn't look dead."""

    requires = ("celery.worker.consumer.tasks:Tasks",)
    _stopped = threading.Event()

    def start(self, parent: Any) -> None:
        self._stopped = threading.Event()
        threading.Thread(target=heartbeats.beat_until, args=(self._stopped, "worker"), daemon=True).start()

    def stop(self, parent: Any) -> None:
        self._stopped.set()

    shutdown = stop


app.steps["consumer"].update([KeepNoReminder, Heartbeat])


@signals.setup_logging.connect
def _keep_the_sites_logging(**signal: Any) -> None:
    """Celery adds handlers and formats of its own, unless this signal has a receiver."""


@signals.task_prerun.connect
def _name_the_task_in_logs(task: Any, task_id: str, **signal: Any) -> None:
    """By the request that led to it, or else by its own id."""
    given = task.request.get(logs.TASK_HEADER)
    logs.request_id.set(task_id if given in (None, logs.NO_REQUEST) else given)


@signals.task_postrun.connect
def _forget_the_task(**signal: Any) -> None:
    logs.request_id.set(logs.NO_REQUEST)


class Scheduler(beat.Scheduler):
    """Keeps no state, so that any number may run. It touches a file at each tick, for a health check to look at."""

    def tick(self, *arguments: Any, **options: Any) -> Any:
        heartbeats.beat("scheduler")
        return super().tick(*arguments, **options)

    def apply_entry(self, *arguments: Any, **options: Any) -> None:
        (settings.DATA_DIR / "beat-alive").touch()
        super().apply_entry(*arguments, **options)


def start(*arguments: str) -> int:
    """Become a worker or the scheduler."""
    # The web process imports this module to send reminders, and needs none of Celery's commands.
    from celery.bin.celery import celery as celery_command

    if not settings.REDIS_URL:
        raise refusal(Message("Set REDIS_URL. With no broker, `bulletin serve` does this work itself."))
    # The processes that a worker forks must not share this one's connection.
    connections.close_all()
    # `app.start` would give 0 for a worker that has crashed, and a service manager might not start it again.
    return int(celery_command.main(["--app", __name__, "--quiet", *arguments], standalone_mode=False) or 0)
