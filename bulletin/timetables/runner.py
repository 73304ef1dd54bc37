"""With no broker set, a thread of the server does the work of the workers and of the scheduler."""

import logging
import threading
import time

from django.conf import settings
from django.db import close_old_connections

from bulletin.timetables import dispatch, heartbeats, runs, schedule, steps
from bulletin.timetables.rechecks.queueing import queue_rechecks

logger = logging.getLogger(__name__)


def start_unless_brokered() -> None:
    if not settings.REDIS_URL:
        threading.Thread(target=_work, name=heartbeats.RUNNER_THREAD, daemon=True).start()


def _work() -> None:
    next_tick = 0.0
    while True:
        dispatch.work_is_waiting.clear()
        try:
            close_old_connections()
            if time.monotonic() >= next_tick:
                next_tick = time.monotonic() + settings.RUN_TICK_SECONDS
                schedule.tick()
            queue_rechecks()
            if runs.perform_next():
                continue
        except Exception:
            logger.exception("The timetable runner failed, and will try again")
        steps.forget_snapshot()
        dispatch.work_is_waiting.wait(settings.RUN_TICK_SECONDS)
