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
from vehicles import i18n
from vehicles.i18n import Message
from vehicles.reading.faults import InputError, refusal

REFUSED, BAD_INPUT, INTERRUPTED = 1, 2, 130


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    # Starting up and judging a train make thousands of objects and few cycles, so these are looked for less often.
    gc.set_threshold(50_000)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "bulletin.settings")
    modules = {found.name.strip("_").replace("_", "-"): found.name for found in pkgutil.iter_modules(commands.__path__)}
    if _is_for_django(arguments, modules):
        i18n.follow_language(_system_language)
        sys.exit(_run(partial(_hand_to_django, arguments)))
    # Only the command asked for is imported: `check` starts with no Django.
    asked = {name: module for name, module in modules.items() if name in arguments[:1]}
    options = _parser(asked or modules).parse_args(arguments)
    i18n.follow_language(lambda: options.lang)
    sys.exit(_run(partial(options.run, options)))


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


def _parser(modules: dict[str, str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="bulletin",
        description="Compile train brake bulletins.",
        epilog="Exit status: 0 where every train may run, 1 where one is refused, 2 for bad input.",
    )
    parser.add_argument("--version", action="version", version=f"bulletin {__version__}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, module_name in modules.items():
        module = import_module(f"{commands.__name__}.{module_name}")
        summary = module.__doc__ or ""
        subparser = subparsers.add_parser(name, help=summary.partition("\n")[0], description=summary)
        subparser.add_argument(
            "--lang", choices=i18n.LANGUAGES, default=_system_language(), help="French, unless the system is in English"
        )
        subparser.set_defaults(run=module.run)
        module.configure(subparser)
    return parser


def _system_language() -> str:
    locale = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), "")
    return "en" if locale.startswith("en") else i18n.DEFAULT_LANGUAGE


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


def say(message: object) -> None:
    """Progress and messages go to standard error."""
    print(message, file=sys.stderr, flush=True)


def read_file(name: str, most_bytes: int) -> bytes:
    """A file, or standard input for `-`. It reads one byte past the limit, so that the reader can refuse it."""
    if name == "-":
        return sys.stdin.buffer.read(most_bytes + 1)
    with Path(name).open("rb") as file:
        return file.read(most_bytes + 1)


def require_database() -> None:
    """For a command that would otherwise succeed on a new, empty one."""
    from bulletin import environment

    if not environment.has_database():
        message = Message("There is no database here. Set BULLETIN_DATA_DIR or DATABASE_URL.")
        raise refusal(message, str(environment.data_dir()))


def open_site(language: str, *, migrate: bool = True) -> None:
    """Start Django, and bring the database up to date. Import models only after this."""
    import django
    from django.core.management import call_command
    from django.db import OperationalError, connection
    from django.db.migrations.executor import MigrationExecutor
    from django.utils import translation

    from bulletin import environment

    environment.data_dir().mkdir(mode=0o700, parents=True, exist_ok=True)
    django.setup()
    translation.activate(language)
    try:
        executor = MigrationExecutor(connection)
    except OperationalError as error:
        raise refusal(Message("The database can't be reached: {cause}", cause=str(error).strip())) from None
    if migrate and executor.migration_plan(executor.loader.graph.leaf_nodes()):
        call_command("migrate", verbosity=0, skip_checks=True)
