"""Install the runtime with which phones judge trains while they have no network.

`install` fetches it with this machine's npm and pip, and checks each file by its hash. For a server with no way out,
run `fetch FOLDER` elsewhere, carry the folder over, and run `install --from FOLDER`.
"""

import argparse
from pathlib import Path

from bulletin.commands.terminal import say
from bulletin.commands.terminal.parsing import gettext as _
from bulletin.site.environment import runtime_dir
from bulletin.walk import runtime
from vehicles.i18n import Message
from vehicles.reading.faults import refusal


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("action", choices=["install", "fetch"])
    parser.add_argument(
        "folder", metavar=_("FOLDER"), nargs="?", type=Path, help=_("for fetch: where to put the files")
    )
    parser.add_argument(
        "--from", dest="source", type=Path, metavar=_("FOLDER"), help=_("for install: one that fetch filled")
    )


def run(options: argparse.Namespace) -> int:
    is_fetch = options.action == "fetch"
    if is_fetch != bool(options.folder) or (is_fetch and options.source):
        raise refusal(Message("Expected `install`, `install --from FOLDER` or `fetch FOLDER`."))
    if is_fetch:
        runtime.fetch(options.folder)
        say(Message("The runtime's files are in {folder}.", folder=str(options.folder)))
        return 0
    home = runtime_dir()
    if options.source or not runtime.is_installed(home):
        runtime.install(home, options.source)
    say(Message("The offline runtime is installed in {folder}.", folder=str(home)))
    return 0
