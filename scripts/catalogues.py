"""Compile each package's French `.po` files into the one `.mo` that is read at run time. Needs no gettext."""

import os
from pathlib import Path

import polib

ROOT = Path(__file__).resolve().parent.parent
PACKAGES = ("vehicles", "regles", "bulletin")
METADATA = {
    "Language": "fr",
    "Content-Type": "text/plain; charset=UTF-8",
    "Plural-Forms": "nplurals=2; plural=(n > 1);",
}


def compile_catalogues() -> None:
    for package in PACKAGES:
        folder = ROOT / package / "locale" / "fr"
        entries = {
            (entry.msgctxt, entry.msgid): entry
            for source in sorted(folder.glob("*.po"))
            for entry in polib.pofile(str(source)).translated_entries()
        }
        merged = polib.POFile()
        merged.metadata = METADATA
        merged.extend(entries.values())
        target = folder / "LC_MESSAGES" / "django.mo"
        target.parent.mkdir(parents=True, exist_ok=True)
        # Written aside and moved, so that a running process never reads half a file.
        draft = target.with_name(f"{os.getpid()}.mo")
        merged.save_as_mofile(str(draft))
        draft.replace(target)
