"""Telling whoever does the work that there is some: the Celery workers, or this process's own runner."""

import logging
import threading
from collections.abc import Iterable

from django.conf import settings

PERFORM, TICK = "timetables.perform", "timetables.tick"

logger = logging.getLogger(__name__)
work_is_waiting = threading.Event()


def send(step_ids: Iterable[int]) -> None:
    """It never fails: the steps are in the database, and `schedule.tick` sends them again."""
    if not settings.REDIS_URL:
        work_is_waiting.set()
        return
    from kombu.exceptions import OperationalError
    from redis import RedisError

    from bulletin.timetables.workers import app

    try:
        for step_id in step_ids:
            app.send_task(PERFORM, [step_id], ignore_result=True)
    except (OperationalError, RedisError, OSError) as error:
        logger.warning("The broker can't be reached, so the run waits: %s", error)
