"""Create an account, list them, or replace a lost password. A new password is generated and printed."""

import argparse
import secrets

from bulletin.commands.terminal import say
from bulletin.commands.terminal.parsing import gettext as _
from bulletin.site.opening import open_site
from vehicles.i18n import Message
from vehicles.reading.faults import quote, refusal
from vehicles.reading.validation import validate


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("action", choices=["create", "list", "password"])
    parser.add_argument("name", metavar=_("NAME"), nargs="?", help=_("the username, for create and password"))
    parser.add_argument(
        "--role", metavar=_("ROLE"), default="reader", help=_("reader, agent, planner, rules-manager or administrator")
    )
    parser.add_argument(
        "--yard",
        metavar=_("YARD"),
        action="append",
        default=[],
        help=_("the code of an agent's yard; repeat it for several"),
    )


def run(options: argparse.Namespace) -> int:
    if options.name is None and options.action != "list":
        raise refusal(Message("Give a name."))
    open_site(options.lang)
    if options.action == "list":
        _list()
        return 0
    password = "-".join(secrets.token_hex(2) for _ in range(5))
    (_create if options.action == "create" else _replace_password)(options, password)
    say(Message("The password of {name}, who can change it once signed in:", name=options.name))
    print(password)
    return 0


def _list() -> None:
    from bulletin.accounts.models import people

    for person in people().prefetch_related("yards"):
        yards = ",".join(yard.code for yard in person.yards.all())
        role, state = "" if person.lacks_role else person.role, "" if person.is_active else Message("closed")
        print(person.username, role, yards, state, *([person.method] if person.is_from_provider else []), sep="\t")


def _create(options: argparse.Namespace, password: str) -> None:
    from bulletin.accounts.changes import PersonRecord, save_person
    from bulletin.accounts.roles import Role

    if options.role not in Role.values:
        expected = Message("one of {choices}", choices=Role.values)
        raise refusal(Message("Expected {expected}, found {value}.", expected=expected, value=quote(options.role)))
    given = {"username": options.name, "role": Role(options.role), "yards": options.yard, "password": password}
    save_person(None, validate(PersonRecord, given))


def _replace_password(options: argparse.Namespace, password: str) -> None:
    from bulletin.accounts.changes import person_named, set_password

    person = person_named(options.name)
    if not person.is_active:
        raise refusal(Message("This account is closed. An administrator can open it again."))
    set_password(None, person, password)
