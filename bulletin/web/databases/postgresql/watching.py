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

# By name, since PgBouncer passes that on, and hides the process id.
_AT_WORK = """
SELECT 1 FROM pg_stat_activity
WHERE application_name = %s AND NOT starts_with(state, 'idle') AND wait_event_type IS DISTINCT FROM 'Lock'
"""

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

    def _check_silence(self, seconds: float, was_stuck: bool) -> bool:
        """Whether the statement is stuck. Once is not enough to give up: its answer may be on the way."""
        if self._expects_prompt_answer:
            raise ConnectionTimeout(f"the database gave no answer in {seconds:g} s")
        is_stuck = not self._is_at_work(seconds)
        if is_stuck and was_stuck:
            # Left alone, it would keep its locks and its place in the queue.
            with suppress(psycopg.Error):
                self.cancel_safe(timeout=CANCEL_SECONDS)
            raise ConnectionTimeout(f"a statement waited {2 * seconds:g} s, for a lock or on a dead connection")
        return is_stuck

    def _is_at_work(self, seconds: float) -> bool:
        name = self._parameters["application_name"]
        try:
            second = self._open_within(seconds, {**self._parameters, "application_name": "bulletin watch"})
            with second, second.promptly():
                return second.execute(_AT_WORK, [name]).fetchone() is not None
        except ConnectionTimeout:
            raise
        except psycopg.OperationalError:
            # Refused, as by a server with no connection left. That is no sign of work, nor of a freeze.
            return False


def _watched(exchange: Exchange, seconds: float, check_silence: Callable[[float, bool], bool]) -> Exchange:
    """The same exchange, with a check after each silence of that many seconds."""
    heard_at, is_stuck = time.monotonic(), False
    try:
        awaited = next(exchange)
        while True:
            ready = yield awaited
            if ready:
                heard_at, is_stuck = time.monotonic(), False
            elif time.monotonic() >= heard_at + seconds:
                is_stuck = check_silence(seconds, is_stuck)
                heard_at = time.monotonic()
            awaited = exchange.send(ready)
    except StopIteration as end:
        return end.value
