"""The entry point of `celery --app bulletin.celery`."""

import django
from celery.signals import beat_init, worker_init

from bulletin.site.serving import stop_on_later_database
from bulletin.timetables.workers import Scheduler, app, start

__all__ = ["Scheduler", "app", "start"]


def _look_at_database(**_: object) -> None:
    django.setup()
    stop_on_later_database()


worker_init.connect(_look_at_database)
beat_init.connect(_look_at_database)
