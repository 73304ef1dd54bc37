"""The Celery application. Redis only carries reminders: all that must last is in the database."""

import os

from celery import Celery
from django.conf import settings

from bulletin.timetables.dispatch import TICK

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "bulletin.settings")

PATIENCE_SECONDS = 2

app = Celery("bulletin", include=["bulletin.timetables.tasks"])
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
    # An interval, not an hour of the day: `schedule.tick` reads the clock, so its changes can't skip or repeat a run.
    beat_schedule={
        "tick": {
            "task": TICK,
            "schedule": settings.RUN_TICK_SECONDS,
            "options": {"expires": 10 * settings.RUN_TICK_SECONDS},
        }
    },
)
