"""The `bulletin` command. Each subcommand is a module of `bulletin.commands`; any other word goes to Django."""

import argparse
import gc
import os
import pkgutil
import sys
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from bulletin import __version__, commands
from bulletin.commands.terminal import BAD_INPUT, INTERRUPTED, say
from bulletin.commands.terminal.parsing import Formatter, language_asked, translated_argparse
from bulletin.commands.terminal.parsing import gettext as _
from bulletin.site.environment import system_language
from vehicles import i18n
from vehicles.i18n import Message
from vehicles.reading.faults import InputError


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    # Starting up and judging a train make thousands of objects and few cycles, so these are looked for less often.
    gc.set_threshold(50_000)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "bulletin.settings")
    modules = _command_modules()
    if _is_for_django(arguments, modules):
        i18n.follow_language(system_language)
        sys.exit(_run(partial(_hand_to_django, arguments)))
    # Only the command asked for is imported: `check` starts with no Django.
    asked = {name: module for name, module in modules.items() if name in arguments[:1]}
    language = language_asked(arguments)
    i18n.follow_language(lambda: language)
    with translated_argparse():
        options = _parse(_parser(asked or modules, language), arguments)
    sys.exit(_run(partial(options.run, options)))


def _parse(parser: argparse.ArgumentParser, arguments: list[str]) -> argparse.Namespace:
    """A command that has `for_django` gets there the arguments that it doesn't know. Any other refuses them."""
    options, unknown = parser.parse_known_args(arguments)
    if "for_django" in options:
        options.for_django = unknown
    elif unknown:
        parser.error(_("unrecognized arguments: %s") % " ".join(unknown))
    return options


def _command_modules() -> dict[str, str]:
    """By the word that is typed: `check-timetable` is `check_timetable`, and `import` is `import_`."""
    names = [found.name for found in pkgutil.iter_modules(commands.__path__) if not found.ispkg]
    return {name.strip("_").replace("_", "-"): name for name in names}


def _is_for_django(arguments: list[str], modules: dict[str, str]) -> bool:
    if not arguments or arguments[0].startswith("-"):
        return False
    if arguments[0] == "check":
        # Django's own `check` takes no file: it is meant by its options, or by a bare `manage.py check`.
        djangos = {"--deploy", "--database", "--fail-level", "--list-tags", "--tag"}
        bare = len(arguments) == 1 and Path(sys.argv[0]).name == "manage.py"
        return bare or any(argument.partition("=")[0] in djangos for argument in arguments)
    return arguments[0] not in modules


def _hand_to_django(arguments: list[str]) -> int:
    from django.core.management import execute_from_command_line

    execute_from_command_line([sys.argv[0], *arguments])
    return 0


def _parser(modules: dict[str, str], language: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="bulletin",
        description=_("Compile train brake bulletins."),
        epilog=_("Exit status: 0 where every train may run, 1 where one is refused, 2 for bad input."),
        formatter_class=Formatter,
    )
    parser.add_argument(
        "--version", action="version", version=f"bulletin {__version__}", help=_("show the version and exit")
    )
    _add_language(parser, language)
    subparsers = parser.add_subparsers(required=True, metavar=_("COMMAND"))
    for name, module_name in modules.items():
        module = import_module(f"{commands.__name__}.{module_name}")
        summary = _(module.__doc__.strip()) if module.__doc__ else ""
        subparser = subparsers.add_parser(
            name, help=summary.partition("\n")[0], description=summary, formatter_class=Formatter
        )
        _add_language(subparser, language)
        subparser.set_defaults(run=module.run)
        module.configure(subparser)
    return parser


def _add_language(parser: argparse.ArgumentParser, language: str) -> None:
    usual = _("French, unless the system is in English")
    parser.add_argument("--lang", choices=i18n.LANGUAGES, default=language, help=usual)


def _run(command: Callable[[], int]) -> int:
    try:
        return int(command())
    except InputError as error:
        say(error)
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain again when it closes the stream.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        say(Message("{place}: {cause}", place=error.filename or "bulletin", cause=_cause(error)))
    except KeyboardInterrupt:
        return INTERRUPTED
    return BAD_INPUT


def _cause(error: OSError) -> Message | str:
    """The system words its errors in English, so the usual ones are translated here."""
    usual: dict[type[OSError], Message] = {
        FileNotFoundError: Message("No such file or folder."),
        IsADirectoryError: Message("This is a folder, not a file."),
        PermissionError: Message("Permission denied."),
    }
    return usual.get(type(error), error.strerror or str(error))
