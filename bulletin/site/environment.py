"""What the environment says. Read by the settings, and by commands that may not need Django at all."""

import datetime
import os
import re
import secrets
import tempfile
import zoneinfo
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

import platformdirs

from vehicles.i18n import DEFAULT_LANGUAGE, Message
from vehicles.reading.faults import InputError, quote, refusal


def data_dir() -> Path:
    return Path(
        os.environ.get("BULLETIN_DATA_DIR") or platformdirs.user_data_dir("bulletin", appauthor=False)
    ).resolve()


def runtime_dir() -> Path:
    """Where `bulletin offline install` puts what phones need to judge trains."""
    return Path(os.environ.get("BULLETIN_RUNTIME_DIR") or data_dir() / "runtime").resolve()


def sqlite_path() -> Path:
    return data_dir() / "bulletin.sqlite3"


def has_database() -> bool:
    return bool(os.environ.get("DATABASE_URL")) or sqlite_path().exists()


def public_url() -> str:
    url = os.environ.get("BULLETIN_PUBLIC_URL", "").rstrip("/")
    if url and not re.fullmatch(r"https?://([\w.-]+|\[[0-9a-f:]+\])(:\d{1,5})?", url, re.ASCII):
        raise _unusable("BULLETIN_PUBLIC_URL", Message("an address with no path, as https://host:8443"))
    return url


def database_url() -> str:
    url = os.environ.get("DATABASE_URL", "")
    if url and not url.startswith(("postgresql://", "postgres://", "sqlite://")):
        # Its value is not shown: it may hold a password.
        raise refusal(Message("Expected an address as postgresql://user:password@host/database."), "DATABASE_URL")
    if url.startswith("postgres") and not _splits_soundly(url):
        message = Message(
            "This address can't be read. Check its port, and percent-encode its password: "
            "%2F for /, %23 for #, %3F for ?, %40 for @, %5B for [, %5D for ]. Or give the password in PGPASSWORD."
        )
        raise refusal(message, "DATABASE_URL")
    return url


def _splits_soundly(url: str) -> bool:
    """A bare /, # or ? ends the host early, so that part of the password is taken for a port or a name."""
    try:
        parts = urlsplit(url)
        _ = parts.port
    except ValueError:
        return False
    # A query may hold an @, but then it comes after the database's name.
    after_host = parts.path + parts.fragment + ("" if parts.path else parts.query)
    return not (":" in parts.netloc and "@" in after_host)


def system_language() -> str:
    locale = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), "")
    return "en" if locale.startswith("en") else DEFAULT_LANGUAGE


def time_zone() -> str:
    name = os.environ.get("BULLETIN_TIME_ZONE") or "Europe/Paris"
    try:
        zoneinfo.ZoneInfo(name)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        raise _unusable("BULLETIN_TIME_ZONE", Message("a time zone as Europe/Paris")) from None
    return name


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


def metrics_token() -> str:
    token = os.environ.get("BULLETIN_METRICS_TOKEN", "").strip()
    if token and not re.fullmatch(r"[!-~]{16,}", token):
        raise refusal(Message("Expected at least 16 ASCII characters with no space."), "BULLETIN_METRICS_TOKEN")
    return token


def log_format() -> str:
    return choice("BULLETIN_LOG_FORMAT", "text", "json")


def whole(name: str, default: int, *, most: int, least: int = 1) -> int:
    text = os.environ.get(name) or str(default)
    if re.fullmatch(r"[0-9]{1,9}", text) and least <= int(text) <= most:
        return int(text)
    raise _unusable(name, Message("a whole number from {low} to {high}{unit}", low=least, high=most, unit=""))


def choice(name: str, default: str, *others: str) -> str:
    text = os.environ.get(name) or default
    if text in (default, *others):
        return text
    raise _unusable(name, Message("one of {choices}", choices=[default, *others]))


def time_of_day(name: str, default: str) -> datetime.time | None:
    """None for `off`."""
    text = os.environ.get(name) or default
    if re.fullmatch(r"([01][0-9]|2[0-3]):[0-5][0-9]|off", text):
        return None if text == "off" else datetime.time.fromisoformat(text)
    raise _unusable(name, Message("{one} or {other}", one="HH:MM", other="off"))


def _unusable(name: str, expected: Message) -> InputError:
    found = quote(os.environ[name])
    return refusal(Message("Expected {expected}, found {value}.", expected=expected, value=found), name)
