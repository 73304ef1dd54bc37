"""Check every stored hash, and work out every bulletin again from what it kept.

Exit status: 0 if all is sound, 1 if a fault is found.
"""

import argparse

from bulletin.commands.terminal import say
from bulletin.site.opening import open_site, require_database
from vehicles.i18n import Message

FAULTY = 1


def configure(parser: argparse.ArgumentParser) -> None:
    """It takes no option."""


def run(options: argparse.Namespace) -> int:
    require_database()
    open_site(options.lang)
    from bulletin.backups.database import snapshot
    from bulletin.issued.models import Bulletin
    from bulletin.issued.verifying import faults

    found = 0
    with snapshot():
        for fault in faults():
            found += 1
            print(fault, flush=True)
        count = Bulletin.objects.count()
    if found:
        say(Message("Bulletins checked: {count}. Faults found: {found}.", count=count, found=found))
        return FAULTY
    print(Message("Bulletins checked: {count}. No fault found.", count=count))
    return 0
