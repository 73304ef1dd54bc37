"""Restore a backup into an empty database, on SQLite or on PostgreSQL."""

import argparse
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from bulletin.cli import open_site, say
from vehicles.i18n import Message


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="a file that `bulletin backup` wrote, or - for standard input")


def run(options: argparse.Namespace) -> int:
    with _rereadable(options.file) as file:
        open_site(options.lang, migrate=False)
        from django.core.management import call_command
        from django.utils.timezone import localtime

        from bulletin.backups.restoring import restore
        from bulletin.templatetags.figures import moment

        heading, count = restore(file)
    call_command("migrate", verbosity=0, skip_checks=True)
    taken = moment(localtime(heading.taken_at))
    say(Message("Rows restored: {count}, as of {moment}. Now run `bulletin verify`.", count=count, moment=taken))
    return 0


@contextmanager
def _rereadable(name: str) -> Iterator[IO[bytes]]:
    """A backup is read twice: to check it, then to load it."""
    with sys.stdin.buffer if name == "-" else Path(name).open("rb") as file:
        if file.seekable():
            yield file
            return
        with tempfile.TemporaryFile() as copy:
            shutil.copyfileobj(file, copy)
            yield copy
