"""Restore a backup into an empty database, on SQLite or on PostgreSQL.

Unless nothing was lost, live bulletins come back outdated, brake tests are due again, and the numbering jumps.
"""

import argparse
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TYPE_CHECKING

from bulletin.commands.terminal import say
from bulletin.commands.terminal.parsing import gettext as _
from bulletin.site.opening import open_site
from vehicles.i18n import Message

if TYPE_CHECKING:
    from bulletin.accounts.models import Token


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar=_("FILE"), help=_("a file that `bulletin backup` wrote, or - for standard input")
    )
    parser.add_argument(
        "--nothing-lost",
        action="store_true",
        help=_("for a planned move: the site was stopped before this backup and has not run since, here or elsewhere"),
    )


def run(options: argparse.Namespace) -> int:
    with _rereadable(options.file) as file:
        open_site(options.lang, migrate=False)
        from django.utils.timezone import localtime

        from bulletin.backups.restoring import restore_site
        from bulletin.site.upgrading import upgrade_lock
        from bulletin.web.figures import moment

        with upgrade_lock():
            restored = restore_site(file, nothing_lost=options.nothing_lost)
    count, taken = restored.rows, moment(localtime(restored.heading.taken_at))
    say(Message("Rows restored: {count}, as of {moment}. Now run `bulletin verify`.", count=count, moment=taken))
    if restored.record:
        _say_what_was_lost(restored.record.first_number)
        _list_tokens(restored.tokens_to_review)
    return 0


def _say_what_was_lost(first_number: int) -> None:
    lines = [
        Message("Whatever was done after the backup is lost. Tell the yards:"),
        Message("- No earlier bulletin is valid. Each train needs a new brake test and a new bulletin."),
        Message("- Every yard's numbers go on from {number}.", number=f"{first_number:06}"),
        Message("- Programs that follow the feed get 409, and must start again from 0."),
        Message("- Webhooks are paused. If this site replaces the old one, check their addresses and resume them."),
        Message("Before any bulletin is issued, enter again what changed after the backup:"),
        Message("- trains, shunting and isolated brakes;"),
        Message("- defects, weighings and the register;"),
        Message("- temporary limits, sections and routes;"),
        Message("- rule books that were published or retired, and the timetable;"),
        Message("- people's rights and passwords: a closed account or an old password may work again."),
    ]
    for line in lines:
        say(line)


def _list_tokens(tokens: "list[Token]") -> None:
    if not tokens:
        say(Message("No token works. Any that was made after the backup is lost."))
        return
    say(Message("Review these tokens. Each works, even if it was revoked after the backup:"))
    for token in tokens:
        print(token.pk, token.name, token.user.username, ",".join(token.scopes), sep="\t", flush=True)
    say(Message("Revoke one with `bulletin token revoke NAME`. Any that was made after the backup is lost."))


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
