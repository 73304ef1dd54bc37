"""Write the whole database to one file. The site may keep running."""

import argparse
import os
import sys
import tempfile
from pathlib import Path

from bulletin.commands.terminal import say
from bulletin.commands.terminal.parsing import gettext as _
from bulletin.site.opening import open_site, require_database
from vehicles.i18n import Message
from vehicles.reading.faults import refusal


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar=_("FILE"), help=_("a new file, or - for standard output"))


def run(options: argparse.Namespace) -> int:
    require_database()
    open_site(options.lang, migrate=False)
    from bulletin.backups.saving import save

    if options.file == "-":
        if sys.stdout.isatty():
            raise refusal(Message("A backup is not text: send it to a file or a pipe."))
        count = save(sys.stdout.buffer)
    else:
        path = Path(options.file)
        if path.exists():
            raise refusal(Message("This exists already, and a backup overwrites nothing."), options.file)
        if not path.parent.is_dir():
            raise refusal(Message("There is no such folder."), str(path.parent))
        # Readable by its owner alone, and under its name only once it is whole and on the disk.
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".backup-") as folder:
            draft = Path(folder, path.name)
            draft.touch(0o600)
            with draft.open("wb") as file:
                count = save(file)
                file.flush()
                os.fsync(file.fileno())
            draft.rename(path)
    say(Message("Rows saved: {count}.", count=count))
    return 0
