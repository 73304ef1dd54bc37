"""What a device keeps of the site itself, under a name that changes whenever any of it does."""

import hashlib
from functools import cache
from pathlib import Path

from django.conf import settings
from django.contrib.staticfiles import finders
from django.templatetags.static import static
from django.urls import reverse

from bulletin.walk import runtime
from bulletin.walk.bundle import engine_archive
from bulletin.web import static_files
from vehicles.i18n import LANGUAGES

STYLES = ("bulletin/theme.css", "bulletin/frame.css", "bulletin/parts.css", "walk/walk.css")
SCRIPTS = tuple(
    f"walk/{name}.js"
    for name in (
        *("store", "sending", "device", "engine", "drawing", "sketch", "train"),
        *("status", "passes", "card", "list", "verdict", "app"),
    )
)
# A stylesheet names these, so their addresses carry no release.
PLAIN = ("bulletin/icon.svg", *(f"fonts/SourceSansPro-{weight}.ttf" for weight in ("Regular", "Semibold", "Bold")))


def static_text(name: str) -> str:
    return Path(str(finders.find(name))).read_text(encoding="utf-8")


@cache
def _code_hash() -> str:
    digest = hashlib.sha256(engine_archive())
    digest.update(static_files.version().encode())
    for template in sorted((settings.TEMPLATE_DIR / "walk").glob("*.html")):
        digest.update(template.read_bytes())
    return digest.hexdigest()[:12]


def has_runtime() -> bool:
    return runtime.is_installed(settings.RUNTIME_DIR)


def release() -> str:
    """Installing the runtime makes a new one too, so that devices fetch it."""
    return f"{_code_hash()}-{runtime.VERSION if has_runtime() else 'bare'}"


def versioned(address: str) -> str:
    return f"{address}?release={release()}"


def app_addresses() -> list[str]:
    """All that the walk needs to open with no network."""
    pages = [reverse("walk:app", args=[language]) for language in LANGUAGES]
    own = [*map(static, (*STYLES, *SCRIPTS)), reverse("walk:worker")]
    return [*pages, *map(versioned, own), *map(static, PLAIN)]


def engine_addresses() -> dict[str, str] | None:
    """By file name, all that it needs to judge. None where the runtime is not installed."""
    if not has_runtime():
        return None
    own = {"engine.zip": reverse("walk:engine"), "start.py": static("walk/start.py")}
    return {
        **{name: reverse("walk:runtime", args=[runtime.VERSION, name]) for name in runtime.SERVED},
        **{name: versioned(address) for name, address in own.items()},
    }
