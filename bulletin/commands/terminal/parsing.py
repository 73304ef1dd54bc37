"""argparse, in the reader's language."""

import argparse
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

from bulletin.site.environment import system_language
from vehicles.i18n import LANGUAGES, current_language, phrase, translate

# What argparse says by itself. Python ships no translation of it.
ARGPARSE_TEXTS = (
    phrase("usage: "),
    phrase("positional arguments"),
    phrase("show this help message and exit"),
    phrase("%(prog)s: error: %(message)s\n"),
    phrase("argument %(argument_name)s: %(message)s"),
    phrase("the following arguments are required: %s"),
    phrase("unrecognized arguments: %s"),
    phrase("ambiguous option: %(option)s could match %(matches)s"),
    phrase("ignored explicit argument %r"),
    phrase("not allowed with argument %s"),
    phrase("expected one argument"),
    phrase("invalid choice: %(value)r (choose from %(choices)s)"),
    phrase("invalid %(type)s value: %(value)r"),
)


def gettext(text: str) -> str:
    """For help, which argparse wants as plain strings."""
    return translate(text, current_language())


def language_asked(arguments: Sequence[str]) -> str:
    """Read ahead of the rest, since help and errors come before the parsing ends."""
    parser = argparse.ArgumentParser(add_help=False, exit_on_error=False)
    parser.add_argument("--lang", choices=LANGUAGES)
    with suppress(argparse.ArgumentError):
        return parser.parse_known_args(arguments)[0].lang or system_language()
    return system_language()


@contextmanager
def translated_argparse() -> Iterator[None]:
    """argparse has no hook for this, so the name by which it calls gettext is lent to ours."""
    names = vars(argparse)
    original = names["_"]
    names["_"] = lambda text: gettext(text) if text in ARGPARSE_TEXTS else text
    try:
        yield
    finally:
        names["_"] = original


class Formatter(argparse.HelpFormatter):
    def start_section(self, heading: str | None) -> None:
        """argparse adds a colon, before which French has a space."""
        is_spaced = heading and current_language() == "fr"
        super().start_section(f"{heading}\N{NO-BREAK SPACE}" if is_spaced else heading)
