"""The project's own Python, as one archive for a browser."""

import io
import zipfile
from functools import cache
from pathlib import Path

import bulletin

_ROOT = Path(bulletin.__file__).parent.parent
# `bulletin.walk.device`, and all that it imports.
_PATTERNS = (
    "vehicles/__init__.py",
    *(f"vehicles/{name}.py" for name in ("declared", "i18n", "line_classes", "load_tables", "markings", "numbers")),
    "vehicles/plausibility.py",
    "vehicles/shared_brakes.py",
    "vehicles/reading/*.py",
    "regles/__init__.py",
    "regles/engine/**/*.py",
    *(f"regles/former_names/{name}.py" for name in ("__init__", "importing", "table")),
    "bulletin/__init__.py",
    "bulletin/trains/__init__.py",
    "bulletin/trains/core/*.py",
    "bulletin/trains/coupling.py",
    *(f"bulletin/trains/display/{name}.py" for name in ("__init__", "settings", "words")),
    "bulletin/walk/__init__.py",
    "bulletin/walk/device/*.py",
    *(f"{package}/locale/fr/LC_MESSAGES/django.mo" for package in ("vehicles", "regles", "bulletin")),
)


@cache
def engine_archive() -> bytes:
    """The same bytes on every server of one release."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for path in sorted(path for pattern in _PATTERNS for path in _ROOT.glob(pattern)):
            archive.writestr(zipfile.ZipInfo(path.relative_to(_ROOT).as_posix()), path.read_bytes())
    return content.getvalue()
