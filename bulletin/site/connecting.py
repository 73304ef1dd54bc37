"""A process's first connection to the database."""

import stat
from contextlib import suppress
from pathlib import Path

from django.db import OperationalError, connection

from bulletin.site.upgrading import sqlite_file, upgrade_lock
from vehicles.i18n import Message
from vehicles.reading.faults import refusal

OWNER_ONLY = 0o600


def connect() -> None:
    try:
        if (path := sqlite_file()) and not (path.exists() and path.stat().st_size):
            _create(path)
        keep_private()
        connection.ensure_connection()
    except OperationalError as error:
        raise refusal(Message("The database can't be reached: {cause}", cause=str(error).strip())) from None


def _create(path: Path) -> None:
    if not path.parent.is_dir():
        raise refusal(Message("There is no such folder."), str(path.parent))
    # Where two processes switch a new file to WAL together, SQLite fails one of them without waiting.
    with upgrade_lock():
        path.touch(OWNER_ONLY)
        connection.ensure_connection()


def keep_private() -> None:
    """Close an SQLite database that anyone may read. SQLite gives its later -wal and -shm files the same mode."""
    if path := sqlite_file():
        for file in (path, Path(f"{path}-wal"), Path(f"{path}-shm")):
            # It may be missing, or another user's.
            with suppress(OSError):
                if file.stat().st_mode & stat.S_IRWXO:
                    file.chmod(OWNER_ONLY)
