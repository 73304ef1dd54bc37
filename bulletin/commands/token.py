"""Manage the tokens with which programs call REST."""

import argparse

from bulletin.cli import open_site


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("action", choices=["create"])
    parser.add_argument("name")


def run(options: argparse.Namespace) -> int:
    open_site(options.lang)
    from bulletin.accounts.tokens import create_token

    print(create_token(options.name))
    return 0
