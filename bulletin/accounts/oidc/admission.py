"""From what the provider says of someone to their account, its role and its yards."""

import logging
import re
from itertools import count

from django.db import transaction

from bulletin.accounts.changes import record_change, rights_in_words, take_turn
from bulletin.accounts.models import Cause, User, Yard
from bulletin.accounts.oidc.configuration import GROUPS, Configuration, Grant
from bulletin.accounts.oidc.provider import Claims, SignOnError, groups_in
from bulletin.accounts.roles import Role
from vehicles.i18n import Message

LONGEST_NAME = 120

_log = logging.getLogger(__name__)


def admit(configuration: Configuration, claims: Claims) -> User:
    """Only the issuer and the subject say who it is: a name or an e-mail address could be chosen to match another's."""
    groups = groups_in(claims, configuration.groups_claim)
    grants = [grant for grant in configuration.grants if grant.group in (groups or ())]
    role = grants[0].role if grants else None
    # The refusal is raised outside, so that what a person loses stays lost.
    with transaction.atomic():
        take_turn()
        identity = {"issuer": configuration.issuer, "subject": claims["sub"]}
        person = User.objects.filter(**identity).first() or User(**identity, username=_free_username(claims))
        if not person.is_active:
            raise SignOnError(Cause.CLOSED, "", person.username)
        yards = _yards(grants) if role == Role.AGENT else []
        if role and (yards or role != Role.AGENT):
            _give(person, role, yards, _full_name(claims))
            return person
        if person.pk:
            _take_all(person)
    if role:
        raise SignOnError(Cause.NO_YARD, "", person.username)
    seen = "is missing" if groups is None else f"holds {groups}"
    raise SignOnError(Cause.NO_GROUP, f"the claim {configuration.groups_claim} {seen}", person.username)


def _yards(grants: list[Grant]) -> list[Yard]:
    codes = {code for grant in grants for code in grant.yards}
    yards = list(Yard.objects.filter(code__in=codes))
    if unknown := codes - {yard.code for yard in yards}:
        _log.warning("%s names yards that the site lacks: %s", GROUPS, ", ".join(sorted(unknown)))
    return yards


def _give(person: User, role: Role, yards: list[Yard], full_name: str) -> None:
    is_new = person.pk is None
    is_changed = is_new or person.lacks_role or (person.role, set(person.yards.all())) != (role, set(yards))
    if is_new:
        person.set_unusable_password()
    if full_name and full_name != person.first_name:
        if not is_new:
            record_change(None, person, Message("now named {name}", name=full_name))
        person.first_name = full_name
    person.role, person.lacks_role = role, False
    person.save()
    person.yards.set(yards)
    if is_changed:
        record_change(
            None, person, Message("{rights}, from the provider's groups", rights=rights_in_words(role, yards))
        )


def _take_all(person: User) -> None:
    if person.lacks_role:
        return
    person.role, person.lacks_role = Role.READER, True
    person.end_sign_ins()
    person.save()
    person.yards.clear()
    record_change(None, person, Message("the provider's groups no longer give it a role"))


def _text(claims: Claims, name: str) -> str:
    """On one line, with nothing that a log or a PDF couldn't show."""
    value = claims.get(name)
    words = value.split() if isinstance(value, str) else []
    return "".join(filter(str.isprintable, " ".join(words))).strip()


def _full_name(claims: Claims) -> str:
    name = _text(claims, "name") or f"{_text(claims, 'given_name')} {_text(claims, 'family_name')}"
    return name[:LONGEST_NAME].strip()


def _free_username(claims: Claims) -> str:
    texts = [_text(claims, name) for name in ("preferred_username", "email")] + [_full_name(claims), claims["sub"]]
    # What a typed username may hold. That has no colon, so it is never a program's.
    wanted = re.sub(r"[^\w.@+-]+", "-", next(filter(None, texts)))[:100]
    names = (wanted if number == 1 else f"{wanted}-{number}" for number in count(1))
    return next(name for name in names if not User.objects.filter(username__iexact=name).exists())
