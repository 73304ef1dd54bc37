"""A connection that, in a request, tells a slow statement from a server that has stopped answering.

`statement_timeout` can't: a frozen server enforces nothing, PgBouncer shares sessions, and it would cut long work.
So when a statement stays silent, a second connection asks the server whether it is at work on it.
"""

import math
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager, suppress
from typing import Any, Self

import psycopg
from psycopg.errors import ConnectionTimeout

from bulletin.web.databases import wait_seconds

# Once the server has been silent, requests fail at once for this long. They would otherwise pile up behind the threads.
RESPITE_SECONDS = 2
CANCEL_SECONDS = 1

# The transactions at the head of a connection's queue for a lock: its own if it is at work, and none if it is idle.
# It is found by name, since PgBouncer passes that on and hides the process id.
_HEADS_OF_QUEUE = """
WITH RECURSIVE queue AS (
    SELECT pid FROM pg_stat_activity WHERE application_name = %s AND NOT starts_with(state, 'idle')
    UNION SELECT unnest(pg_blocking_pids(pid)) FROM queue
)
SELECT application_name, pid, xact_start FROM queue JOIN pg_stat_activity USING (pid)
WHERE cardinality(pg_blocking_pids(pid)) = 0 ORDER BY pid
"""

Obstacle = list[tuple[Any, ...]] | None
"""The transactions that hold a statement up, which is empty where no cause is found. None while it is at work."""
Exchange = Generator[Any, Any, Any]
"""psycopg's talk with the server. It is sent what the socket is ready for, or 0 after a moment with no news."""


class _Server:
    silent_until = 0.0


class WatchedConnection(psycopg.Connection[Any]):
    """The server gets half of a request's wait to give a sign of life, and the other half to a second connection."""

    _parameters: dict[str, Any]
    _expects_prompt_answer = False

    @classmethod
    def open(cls, **parameters: Any) -> Self:
        seconds = wait_seconds.get()
        connection = cls.connect(**parameters) if seconds is None else cls._open_within(seconds / 2, parameters)
        connection._parameters = parameters
        return connection

    @classmethod
    def _open_within(cls, seconds: float, parameters: dict[str, Any]) -> Self:
        if time.monotonic() < _Server.silent_until:
            raise ConnectionTimeout("the database gave no answer a moment ago")
        try:
            connection = cls.connect(**{**parameters, "connect_timeout": math.ceil(seconds), "autocommit": True})
            # PgBouncer accepts a connection even when the server behind it is frozen.
            with connection.promptly():
                connection.execute("SELECT 1")
        except ConnectionTimeout:
            _Server.silent_until = time.monotonic() + RESPITE_SECONDS
            raise
        return connection

    @contextmanager
    def promptly(self) -> Iterator[None]:
        """For a statement that takes no time, so that silence needs no second opinion."""
        self._expects_prompt_answer = True
        try:
            yield
        finally:
            self._expects_prompt_answer = False

    def wait(self, gen: Exchange, *arguments: Any, **options: Any) -> Any:
        if (seconds := wait_seconds.get()) is None:
            return super().wait(gen, *arguments, **options)
        try:
            return super().wait(_watched(gen, seconds / 2, self._check_silence), *arguments, **options)
        except ConnectionTimeout:
            # Its answer may still come, and must not pass for that of the next statement.
            self.close()
            raise

    def _check_silence(self, seconds: float, before: Obstacle) -> Obstacle:
        """Give up on meeting the same obstacle twice. A queue that moves is merely long."""
        if self._expects_prompt_answer:
            raise ConnectionTimeout(f"the database gave no answer in {seconds:g} s")
        obstacle = self._find_obstacle(seconds)
        if obstacle is not None and obstacle == before:
            # Left alone, it would keep its locks and its place in the queue.
            with suppress(psycopg.Error):
                self.cancel_safe(timeout=CANCEL_SECONDS)
            raise ConnectionTimeout(f"a statement waited {2 * seconds:g} s, for a lock or on a dead connection")
        return obstacle

    def _find_obstacle(self, seconds: float) -> Obstacle:
        name = self._parameters["application_name"]
        try:
            second = self._open_within(seconds, {**self._parameters, "application_name": "bulletin watch"})
            with second, second.promptly():
                heads = second.execute(_HEADS_OF_QUEUE, [name]).fetchall()
        except ConnectionTimeout:
            raise
        except psycopg.OperationalError:
            # Refused, as by a server with no connection left. That is no sign of work, nor of a freeze.
            return []
        return None if any(head[0] == name for head in heads) else heads


def _watched(exchange: Exchange, seconds: float, check_silence: Callable[[float, Obstacle], Obstacle]) -> Exchange:
    """The same exchange, with a check after each silence of that many seconds."""
    heard_at, obstacle = time.monotonic(), None
    try:
        awaited = next(exchange)
        while True:
            ready = yield awaited
            if ready:
                heard_at, obstacle = time.monotonic(), None
            elif time.monotonic() >= heard_at + seconds:
                obstacle = check_silence(seconds, obstacle)
                heard_at = time.monotonic()
            awaited = exchange.send(ready)
    except StopIteration as end:
        return end.value
