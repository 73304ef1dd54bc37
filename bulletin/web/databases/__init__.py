"""Django's two database backends, with a limit on how long a request waits for them.

Commands, workers and the runner have no such limit: nobody waits on them, and their work may be long.
"""

from contextvars import ContextVar
from sqlite3 import Error as SQLiteError

from django.contrib.sessions.backends.base import UpdateError
from django.contrib.sessions.exceptions import SessionInterrupted
from django.db import InterfaceError, OperationalError

wait_seconds: ContextVar[float | None] = ContextVar("wait_seconds", default=None)
"""None outside a request."""

# PostgreSQL's codes for: a lost connection, a deadlock, a lack of resources, a lock not given, a stop or a cancel.
_PASSING_SQLSTATES = ("08", "40", "53", "55P03", "57")


def is_outage(error: BaseException | None) -> bool:
    """Whether the database is away or busy, so that the same request may work later."""
    # Django takes any failure to save a session for a sign-out, and wraps it twice.
    while isinstance(error, (SessionInterrupted, UpdateError)):
        error = error.__context__
    if not isinstance(error, (OperationalError, InterfaceError)):
        return False
    if isinstance(error.__cause__, SQLiteError):
        return getattr(error.__cause__, "sqlite_errorname", "").startswith(("SQLITE_BUSY", "SQLITE_LOCKED"))
    sqlstate: str | None = getattr(error.__cause__, "sqlstate", None)
    return sqlstate is None or sqlstate.startswith(_PASSING_SQLSTATES)
