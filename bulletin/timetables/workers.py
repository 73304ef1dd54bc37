"""The Celery application. Redis only carries reminders: all that must last is in the database."""

import os
from typing import Any

from celery import Celery, beat, bootsteps
from django.conf import settings
from django.db import connections

from bulletin.timetables.dispatch import TICK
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
    broker_transport_options={"socket_connect_timeout": PATIENCE_SECONDS, "socket_keepalive": True},
    # A page that starts a run must not hang on a dead broker.
    task_publish_retry_policy={"max_retries": 1, "interval_start": 0},
    task_ignore_result=True,
    worker_prefetch_multiplier=1,
    worker_hijack_root_logger=False,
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


app.steps["consumer"].add(KeepNoReminder)


class Scheduler(beat.Scheduler):
    """Keeps no state, so that any number may run. It touches a file at each tick, for a health check to look at."""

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
