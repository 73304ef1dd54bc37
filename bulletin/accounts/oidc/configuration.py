"""What the environment says of the provider. The settings call this, so it imports no model."""

import os
import re
from dataclasses import dataclass, field

from bulletin.accounts.roles import Role
from vehicles.i18n import Message
from vehicles.reading.faults import InputError, quote, refusal

ISSUER = "BULLETIN_OIDC_ISSUER"
CLIENT_ID = "BULLETIN_OIDC_CLIENT_ID"
CLIENT_SECRET = "BULLETIN_OIDC_CLIENT_SECRET"
GROUPS = "BULLETIN_OIDC_GROUPS"
GROUPS_CLAIM = "BULLETIN_OIDC_GROUPS_CLAIM"
SCOPES = "BULLETIN_OIDC_SCOPES"

_SECURE_ADDRESS = re.compile(r"(https://[\w.\[\]:-]+|http://(localhost|127\.0\.0\.1|\[::1\])(:\d+)?)(/\S*)?", re.ASCII)
_YARD_CODE = re.compile(r"[\w-]{1,12}", re.ASCII)
# What is left as the group of `a=reader, b=planner`, where a semicolon was meant.
_RUN_TOGETHER = re.compile(rf"=\s*({'|'.join(Role.values)})[\s,:][^=]*$")


@dataclass(frozen=True)
class Grant:
    """What the members of one group get."""

    group: str
    role: Role
    yards: tuple[str, ...]


@dataclass(frozen=True)
class Configuration:
    issuer: str
    client_id: str
    client_secret: str = field(repr=False)
    grants: tuple[Grant, ...]
    groups_claim: str
    scopes: str


def from_environment() -> Configuration | None:
    """None for a site that has passwords alone."""
    if not any(map(_text, (ISSUER, CLIENT_ID, CLIENT_SECRET, GROUPS, GROUPS_CLAIM, SCOPES))):
        return None
    return Configuration(
        issuer=_issuer(),
        client_id=_required(CLIENT_ID),
        client_secret=_required(CLIENT_SECRET),
        grants=_grants(),
        groups_claim=_text(GROUPS_CLAIM) or "groups",
        scopes=_scopes(),
    )


def is_secure(address: str) -> bool:
    """Plain HTTP would show the secret and the tokens to the network, so it is for loopback alone."""
    return bool(_SECURE_ADDRESS.fullmatch(address))


def _text(name: str) -> str:
    return os.environ.get(name, "").strip()


def _required(name: str) -> str:
    if not _text(name):
        raise refusal(Message("Single sign-on needs this setting too."), name)
    return _text(name)


def _issuer() -> str:
    address = _required(ISSUER)
    if not is_secure(address) or re.search(r"[?#]|/\.well-known/", address):
        raise _unusable(ISSUER, address, Message("the issuer's address, as https://id.example.org/realms/rail"))
    return address.rstrip("/")


def _scopes() -> str:
    scopes = _text(SCOPES).replace(",", " ").split() or ["profile", "email"]
    return " ".join(dict.fromkeys(["openid", *scopes]))


def _grants() -> tuple[Grant, ...]:
    entries = [entry.strip() for entry in re.split(r"[;\n]", _required(GROUPS)) if entry.strip()]
    # With nothing but separators, the whole is refused as one bad entry.
    return tuple(map(_grant, entries or [_text(GROUPS)]))


def _grant(entry: str) -> Grant:
    # The last sign, since a directory's names hold others: cn=yard,ou=groups.
    group, _, rights = (part.strip() for part in entry.rpartition("="))
    role, _, codes = (part.strip() for part in rights.partition(":"))
    yards = tuple(codes.replace(",", " ").split())
    if not group or _RUN_TOGETHER.search(group):
        raise _unusable(GROUPS, entry, Message("group=role, with a semicolon before the next"))
    if role not in Role.values:
        raise _unusable(GROUPS, role, Message("one of {choices}", choices=Role.values))
    if role == Role.AGENT and not (yards and all(map(_YARD_CODE.fullmatch, yards))):
        raise _unusable(GROUPS, entry, Message("the codes of the agent's yards, as group=agent:VIL,MAN"))
    if role != Role.AGENT and yards:
        raise _unusable(GROUPS, entry, Message("no yard, since only a yard agent is held to some"))
    return Grant(group, Role(role), yards)


def _unusable(name: str, found: str, expected: Message) -> InputError:
    return refusal(Message("Expected {expected}, found {value}.", expected=expected, value=quote(found)), name)
