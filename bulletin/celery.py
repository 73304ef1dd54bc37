"""The entry point of `celery --app bulletin.celery`."""

from bulletin.timetables.workers import Scheduler, app, start

__all__ = ["Scheduler", "app", "start"]
