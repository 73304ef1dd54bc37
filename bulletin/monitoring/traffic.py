"""Requests, counted and timed. Each process writes files of its own, and a scrape adds them up."""

import logging
import os
import socket
import threading
import time
from collections.abc import Iterable
from functools import cache
from http import HTTPMethod
from itertools import count
from pathlib import Path

from django.conf import settings
from django.core.exceptions import MiddlewareNotUsed
from django.http import HttpRequest, HttpResponse
from filelock import BaseFileLock, FileLock, Timeout
from prometheus_client import Counter, Histogram, Metric, values
from prometheus_client.multiprocess import MultiProcessCollector

from bulletin.web.middleware import Respond, route_name

BUCKET_SECONDS = (0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30)
TURN_SECONDS = 5

logger = logging.getLogger(__name__)
_opening = threading.Lock()


def count_requests(respond: Respond) -> Respond:
    if not settings.METRICS_TOKEN:
        raise MiddlewareNotUsed

    def middleware(request: HttpRequest) -> HttpResponse:
        start = time.perf_counter()
        response = respond(request)
        if tally := _tally():
            tally.add(request, response.status_code, time.perf_counter() - start)
        return response

    return middleware


def collect() -> Iterable[Metric]:
    """Those of every process of this machine."""
    tally = _tally()
    return MultiProcessCollector(None, str(tally.folder)).collect() if tally else ()  # type: ignore[no-untyped-call]


class _Tally:
    """One process's share. Its files are named for a slot and not a process id, so that restarts add no more."""

    def __init__(self, folder: Path) -> None:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.folder = folder
        slot, self._held_until_exit = _take_slot(folder)
        # The library has no other way to be told where to write.
        os.environ["PROMETHEUS_MULTIPROC_DIR"] = str(folder)
        values.ValueClass = values.MultiProcessValue(lambda: slot)  # type: ignore[no-untyped-call]
        self._answers = Counter("bulletin_requests", "Requests answered.", ["route", "method", "status"], registry=None)
        self._durations = Histogram(
            "bulletin_request_duration_seconds", "Time to answer.", ["route"], buckets=BUCKET_SECONDS, registry=None
        )

    def add(self, request: HttpRequest, status: int, seconds: float) -> None:
        # No label is the caller's own text, or there would be no end to them.
        route, method = route_name(request), request.method if request.method in HTTPMethod.__members__ else "other"
        try:
            self._answers.labels(route, method, status).inc()
            self._durations.labels(route).observe(seconds)
        except OSError as error:
            logger.warning("This request is not counted: %s", error)


def _tally() -> _Tally | None:
    """Opened at the first request, by which time gunicorn has forked."""
    with _opening:
        return _open_tally()


@cache
def _open_tally() -> _Tally | None:
    try:
        # Machines that share a data folder are each scraped for their own requests.
        return _Tally(settings.DATA_DIR / "metrics" / socket.gethostname())
    except OSError as error:
        logger.error("Requests are not counted, since the data folder can't be written: %s", error)
        return None


def _take_slot(folder: Path) -> tuple[int, BaseFileLock]:
    """The first that no living process holds. The first process to start clears what an earlier server left."""
    with FileLock(folder / "turn.lock", timeout=TURN_SECONDS):
        if not any(map(_is_held, folder.glob("slot-*.lock"))):
            for left in folder.glob("*.db"):
                left.unlink()
        slot = next(slot for slot in count() if not _is_held(folder / f"slot-{slot}.lock"))
        lock = FileLock(folder / f"slot-{slot}.lock", thread_local=False)
        lock.acquire(timeout=TURN_SECONDS)
        return slot, lock


def _is_held(path: Path) -> bool:
    try:
        with FileLock(path, timeout=0):
            return False
    except Timeout:
        return True
