"""PostgreSQL, over connections that are watched. Nothing is set on the server, so PgBouncer may stand between."""

import secrets
from types import SimpleNamespace
from typing import Any

import psycopg
from django.db.backends.postgresql import base

from bulletin.web.databases.postgresql.watching import WatchedConnection

# These hold outside requests too, unless DATABASE_URL gives others. A host that has vanished is noticed in a minute.
DEFAULTS = {"connect_timeout": 10, "keepalives_idle": 30, "keepalives_interval": 10, "keepalives_count": 3}


class DatabaseWrapper(base.DatabaseWrapper):
    Database = SimpleNamespace(**{**vars(psycopg), "connect": WatchedConnection.open})

    def get_connection_params(self) -> dict[str, Any]:
        parameters = {**DEFAULTS, **super().get_connection_params()}
        # A name of its own, by which to find it on the server. PostgreSQL keeps 63 ASCII characters.
        given = parameters.get("application_name", "bulletin").encode("ascii", "replace").decode()
        name = f"{given:.50} {secrets.token_hex(6)}"
        return {**parameters, "application_name": name}

    def is_usable(self) -> bool:
        if self.connection is None:
            return False
        with self.connection.promptly():
            return super().is_usable()
