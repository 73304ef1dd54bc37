"""Run a Celery worker, which does its share of each run. It needs REDIS_URL."""

import argparse

from bulletin.commands.terminal.parsing import gettext as _
from bulletin.site.opening import open_site


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--processes", type=int, choices=range(1, 257), metavar="N", help=_("default: one a core"))


def run(options: argparse.Namespace) -> int:
    open_site(options.lang)
    from bulletin.timetables.workers import start

    processes = [f"--concurrency={options.processes}"] if options.processes else []
    return start("worker", "--without-gossip", "--without-mingle", "--without-heartbeat", *processes)
