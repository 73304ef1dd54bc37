"""Run the scheduler, which starts the nightly run and revives stalled ones. It needs REDIS_URL."""

import argparse

from bulletin.site.opening import open_site


def configure(parser: argparse.ArgumentParser) -> None:
    """It takes no option."""


def run(options: argparse.Namespace) -> int:
    open_site(options.lang)
    from bulletin.timetables.workers import start

    return start("beat")
