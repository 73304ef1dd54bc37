"""Telling whoever does the work that there is some: the Celery workers, or this process's own runner."""

import logging
import threading
import time
from collections.abc import Iterable

from django.conf import settings

from bulletin.web import logs

PERFORM, TICK, FOLLOW = "timetables.perform", "timetables.tick", "timetables.follow"
# After a failure the broker is left alone for this long, so that one request waits for it and not each of them.
RESPITE_SECONDS = 5

logger = logging.getLogger(__name__)
work_is_waiting = threading.Event()
_telling, _next_to_tell = threading.Lock(), threading.Lock()


class _Broker:
    silent_until = 0.0


def send(step_ids: Iterable[int]) -> None:
    """It never fails: the steps are in the database, and `schedule.tick` sends them again."""
    for step_id in step_ids:
        remind(PERFORM, step_id)


def tell_of_changes() -> None:
    """From a thread, so that a slow broker holds up nobody's change. One message stands for all that came before it."""
    if not settings.REDIS_URL:
        work_is_waiting.set()
    elif _next_to_tell.acquire(blocking=False):
        threading.Thread(target=_tell, name="changes").start()


def _tell() -> None:
    with _telling:
        _next_to_tell.release()
        remind(FOLLOW)


def remind(task: str, *arguments: object) -> None:
    """Ask for this task, if the broker answers. The reminder may be lost, so the work itself must be stored."""
    if not settings.REDIS_URL:
        work_is_waiting.set()
        return
    if time.monotonic() < _Broker.silent_until:
        return
    from kombu.exceptions import OperationalError
    from redis import RedisError

    from bulletin.timetables.workers import app

    try:
        app.send_task(task, arguments, ignore_result=True, headers={logs.TASK_HEADER: logs.request_id.get()})
    except (OperationalError, RedisError, OSError) as error:
        _Broker.silent_until = time.monotonic() + RESPITE_SECONDS
        logger.warning("The broker can't be reached, so the work waits: %s", error)
