"""The threads that do the webhooks' work, in a Celery worker or in `bulletin serve`. Any number may run.

They are not Celery tasks. A task would queue behind the steps of a nightly run, and a silent receiver would keep a
worker's process from those steps.
"""

import logging
import threading
import time
from collections.abc import Callable
from functools import partial

from django.conf import settings
from django.db import close_old_connections, connection

from bulletin.issued import feed
from bulletin.webhooks import queueing, sending
from bulletin.webhooks.models import Receiver

ROUND_SECONDS = 1
OUTDATINGS_SECONDS = 2
ENDINGS_SECONDS = 60
PRUNING_SECONDS = 60
AFTER_A_FAULT_SECONDS = 10
# A chore that takes long rests longer, so that it keeps to a fifth of a core.
REST_FOR_A_SECOND_OF_WORK = 4

logger = logging.getLogger(__name__)


def start() -> None:
    threading.Thread(target=Courier().run, name="webhooks", daemon=True).start()


def start_unless_brokered() -> None:
    if not settings.REDIS_URL:
        start()


class Courier:
    """Each chore and each receiver has a thread while it has work, so that none holds another up."""

    def __init__(self) -> None:
        self._threads: dict[str, threading.Thread] = {}

    def run(self) -> None:
        while True:
            try:
                close_old_connections()
                self.make_round()
            except Exception:
                logger.exception("The webhooks' round failed, and will be tried again")
                time.sleep(AFTER_A_FAULT_SECONDS)
            time.sleep(ROUND_SECONDS)

    def make_round(self) -> None:
        self._threads = {name: thread for name, thread in self._threads.items() if thread.is_alive()}
        receivers = list(Receiver.objects.all())
        if receivers:
            # The feed notices these only when it is asked.
            self._begin("outdatings", feed.catch_up, OUTDATINGS_SECONDS)
            self._begin("endings", partial(feed.announce_past_endings, queueing.PAGE), ENDINGS_SECONDS)
            self._begin("pruning", queueing.prune, PRUNING_SECONDS)
        for receiver in receivers:
            queueing.queue_news(receiver)
            if sending.next_due(receiver):
                self._begin(f"receiver {receiver.pk}", partial(sending.send_due, receiver.pk))

    def _begin(self, name: str, work: Callable[[], None], rest_seconds: float = 0) -> None:
        """Unless the same is still at work, or resting."""
        if name not in self._threads:
            thread = threading.Thread(target=_do, args=(work, rest_seconds), name=f"webhooks: {name}", daemon=True)
            thread.start()
            self._threads[name] = thread


def _do(work: Callable[[], None], rest_seconds: float) -> None:
    started = time.monotonic()
    try:
        work()
    except Exception:
        logger.exception("%s failed, and will be tried again", threading.current_thread().name)
        rest_seconds = AFTER_A_FAULT_SECONDS
    else:
        if rest_seconds:
            rest_seconds = max(rest_seconds, (time.monotonic() - started) * REST_FOR_A_SECOND_OF_WORK)
    finally:
        connection.close()
    time.sleep(rest_seconds)
