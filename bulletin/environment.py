"""Where the data lives. Read by the settings, and by commands that may not need Django at all."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

import platformdirs


def data_dir() -> Path:
    return Path(
        os.environ.get("BULLETIN_DATA_DIR") or platformdirs.user_data_dir("bulletin", appauthor=False)
    ).resolve()


def sqlite_path() -> Path:
    return data_dir() / "bulletin.sqlite3"


def has_database() -> bool:
    return bool(os.environ.get("DATABASE_URL")) or sqlite_path().exists()


def secret_key() -> str:
    """From the environment, or generated once and kept in the data folder, readable by its owner alone."""
    if key := os.environ.get("BULLETIN_SECRET_KEY"):
        return key
    path = data_dir() / "secret-key"
    if not path.exists():
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        # Linked into place, so that two processes starting together end up with one whole key.
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            os.link(draft.name, path)
    return path.read_text().strip()
