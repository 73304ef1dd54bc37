"""Telling whoever does the work that there is some: the Celery workers, or this process's own runner."""

import logging
import threading
from collections.abc import Iterable

from django.conf import settings

PERFORM, TICK, FOLLOW = "timetables.perform", "timetables.tick", "timetables.follow"

logger = logging.getLogger(__name__)
work_is_waiting = threading.Event()
_telling, _next_to_tell = threading.Lock(), threading.Lock()


def send(step_ids: Iterable[int]) -> None:
    """It never fails: the steps are in the database, and `schedule.tick` sends them again."""
    _remind(PERFORM, [[step_id] for step_id in step_ids])


def tell_of_changes() -> None:
    """From a thread, so that a slow broker holds up nobody's change. One message stands for all that came before it."""
    if not settings.REDIS_URL:
        work_is_waiting.set()
    elif _next_to_tell.acquire(blocking=False):
        threading.Thread(target=_tell, name="changes").start()


def _tell() -> None:
    with _telling:
        _next_to_tell.release()
        _remind(FOLLOW, [[]])


def _remind(task: str, messages: list[list[int]]) -> None:
    if not settings.REDIS_URL:
        work_is_waiting.set()
        return
    from kombu.exceptions import OperationalError
    from redis import RedisError

    from bulletin.timetables.workers import app

    try:
        for arguments in messages:
            app.send_task(task, arguments, ignore_result=True)
    except (OperationalError, RedisError, OSError) as error:
        logger.warning("The broker can't be reached, so the run waits: %s", error)
