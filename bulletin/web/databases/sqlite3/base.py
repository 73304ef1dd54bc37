"""SQLite, on which a request waits less long for one other writer than a command does."""

import sqlite3
from typing import Any

from django.db.backends.sqlite3 import base

from bulletin.web.databases import wait_seconds

PYTHONS_TIMEOUT_SECONDS = 5
MOST_WAITS = 4


class DatabaseWrapper(base.DatabaseWrapper):
    _timeout_in_force: float

    def get_connection_params(self) -> dict[str, Any]:
        self._timeout_in_force = self._timeout()
        return {**super().get_connection_params(), "timeout": self._timeout_in_force}

    def create_cursor(self, name: Any = None) -> Any:
        if (timeout := self._timeout()) != self._timeout_in_force:
            self.connection.execute(f"PRAGMA busy_timeout = {round(1000 * timeout)}")
            self._timeout_in_force = timeout
        return self.connection.cursor(factory=_QueueingCursor) if wait_seconds.get() else super().create_cursor(name)

    def _timeout(self) -> float:
        return wait_seconds.get() or float(self.settings_dict["OPTIONS"].get("timeout", PYTHONS_TIMEOUT_SECONDS))


class _QueueingCursor(base.SQLiteCursorWrapper):
    """Writers get the lock in no order. One that only lost its turn to others, which have committed, waits again."""

    def execute(self, query: str, params: Any = None) -> Any:
        if self.connection.in_transaction or query.startswith("SELECT"):
            return super().execute(query, params)
        for _ in range(MOST_WAITS - 1):
            before = self._data_version()
            try:
                return super().execute(query, params)
            except sqlite3.OperationalError as error:
                if error.sqlite_errorname != "SQLITE_BUSY" or self._data_version() == before:
                    raise
        return super().execute(query, params)

    def _data_version(self) -> int:
        """It changes when another connection commits."""
        return int(self.connection.execute("PRAGMA data_version").fetchone()[0])
