"""Bring the database up to date. It takes the arguments of Django's own `migrate` too, such as --plan."""

import argparse

from bulletin.site.opening import open_site


def configure(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(for_django=[])
    # These two must act before Django starts.
    parser.add_argument("--settings", help=argparse.SUPPRESS)
    parser.add_argument("--pythonpath", help=argparse.SUPPRESS)


def run(options: argparse.Namespace) -> int:
    from django.core.management import execute_from_command_line, handle_default_options

    from bulletin.site.upgrading import awaits_upgrade, upgrade_lock

    handle_default_options(options)
    open_site(options.lang, migrate=False)
    with upgrade_lock():
        # A later release may have had the lock meanwhile, and is refused here.
        awaits_upgrade()
        execute_from_command_line(["bulletin", "migrate", *options.for_django])
    return 0
