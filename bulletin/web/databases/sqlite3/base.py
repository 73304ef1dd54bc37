"""SQLite, on which a request waits less long for another writer than a command does."""

from typing import Any

from django.db.backends.sqlite3 import base

from bulletin.web.databases import wait_seconds

PYTHONS_TIMEOUT_SECONDS = 5


class DatabaseWrapper(base.DatabaseWrapper):
    _timeout_in_force: float

    def get_connection_params(self) -> dict[str, Any]:
        self._timeout_in_force = self._timeout()
        return {**super().get_connection_params(), "timeout": self._timeout_in_force}

    def create_cursor(self, name: Any = None) -> Any:
        if (timeout := self._timeout()) != self._timeout_in_force:
            self.connection.execute(f"PRAGMA busy_timeout = {round(1000 * timeout)}")
            self._timeout_in_force = timeout
        return super().create_cursor(name)

    def _timeout(self) -> float:
        return wait_seconds.get() or float(self.settings_dict["OPTIONS"].get("timeout", PYTHONS_TIMEOUT_SECONDS))
