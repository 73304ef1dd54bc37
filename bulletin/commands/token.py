"""Manage the tokens with which programs call REST."""

import argparse
import datetime
from typing import TYPE_CHECKING

from bulletin.commands.terminal import say
from bulletin.commands.terminal.parsing import gettext as _
from bulletin.site.opening import open_site
from vehicles.i18n import Message
from vehicles.reading.faults import quote, refusal
from vehicles.reading.validation import validate

if TYPE_CHECKING:
    from bulletin.accounts.models import Token


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("action", choices=["create", "list", "revoke"])
    parser.add_argument("name", metavar=_("NAME"), nargs="?", help=_("of the token, for create and revoke"))
    parser.add_argument(
        "--scope",
        metavar=_("SCOPE"),
        action="append",
        help=_("read, compose, register, plan, rules or administer; repeat it for several (default: all but the last)"),
    )
    parser.add_argument(
        "--user", metavar=_("USER"), help=_("the person whose role and yards bound the token (default: every yard)")
    )
    parser.add_argument(
        "--expires", metavar=_("YYYY-MM-DD"), help=_("the last day on which it works (default: no end)")
    )
    parser.add_argument("--id", type=int, help=_("which to revoke, where several have the name"))


def run(options: argparse.Namespace) -> int:
    if options.name is None and options.action != "list":
        raise refusal(Message("Give a name."))
    open_site(options.lang)
    {"create": _create, "list": _list, "revoke": _revoke}[options.action](options)
    return 0


def _create(options: argparse.Namespace) -> None:
    from bulletin.accounts.changes import TokenRecord, grant_token, person_named
    from bulletin.accounts.roles import Ability
    from bulletin.accounts.tokens import USUAL_SCOPES

    if unknown := set(options.scope or ()) - set(Ability.values):
        expected = Message("one of {choices}", choices=Ability.values)
        raise refusal(Message("Expected {expected}, found {value}.", expected=expected, value=quote(min(unknown))))
    held = person_named(options.user, "--user").abilities if options.user else set(Ability)
    scopes = [Ability(scope) for scope in options.scope or held & set(USUAL_SCOPES)]
    given = {"name": options.name, "scopes": scopes, "owner": options.user, "expires_on": _last_day(options.expires)}
    secret = grant_token(None, validate(TokenRecord, given))
    say(Message("Keep this token now: it can't be shown again."))
    print(secret)


def _last_day(text: str | None) -> datetime.date | None:
    try:
        return None if text is None else datetime.date.fromisoformat(text)
    except ValueError:
        message = Message("Expected {expected}, found {value}.", expected="YYYY-MM-DD", value=quote(text))
        raise refusal(message, "--expires") from None


def _list(options: argparse.Namespace) -> None:
    from bulletin.accounts.models import Token

    for token in Token.objects.select_related("user").order_by("pk"):
        state = Message("last activity {day}", day=token.active_on) if token.is_live else Message("no longer valid")
        print(token.pk, token.name, token.user.username, ",".join(token.scopes), state, *_expiry(token), sep="\t")


def _expiry(token: "Token") -> list[Message]:
    """A last column, for a token that has an end."""
    if token.expires_on is None:
        return []
    if token.has_expired:
        return [Message("expired after {day}", day=token.expires_on)]
    until = Message("until {day}", day=token.expires_on)
    return [Message("{until}: expires soon", until=until) if token.expires_soon else until]


def _revoke(options: argparse.Namespace) -> None:
    from bulletin.accounts.changes import revoke_token
    from bulletin.accounts.models import Token

    found = [
        token
        for token in Token.objects.filter(revoked_at=None).order_by("pk")
        if token.name == options.name and options.id in (None, token.pk)
    ]
    if not found:
        raise refusal(Message("There is no such token to revoke. See `bulletin token list`."))
    if len(found) > 1:
        ids = [str(token.pk) for token in found]
        raise refusal(Message("Several tokens have this name. Add --id with one of {ids}.", ids=ids))
    revoke_token(None, found[0])
    say(Message("Token {name} revoked", name=options.name))
