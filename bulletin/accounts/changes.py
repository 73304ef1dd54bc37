"""Every change to people, yards and tokens. `user` is who makes it; None is the command line."""

import datetime
from collections.abc import Collection

from axes.utils import reset as lift_lockouts
from django.contrib.auth.password_validation import validate_password
from django.contrib.contenttypes.models import ContentType
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Model, ProtectedError
from django.utils import timezone
from pydantic import Field

from bulletin.accounts.models import Token, User, Yard, administrators, people
from bulletin.accounts.roles import Ability, Role
from bulletin.accounts.tokens import create_token
from bulletin.journal.recording import record
from bulletin.web.conflicts import ConflictError
from vehicles.i18n import Message
from vehicles.reading.faults import Fault, InputError, quote, refusal
from vehicles.reading.fields import Identifier, Name, Strict

_ROLE_NAMES = {
    Role.READER: Message("Reader"),
    Role.AGENT: Message("Yard agent"),
    Role.DRIVER: Message("Driver"),
    Role.PLANNER: Message("Planner"),
    Role.RULES_MANAGER: Message("Rules manager"),
    Role.ADMINISTRATOR: Message("Administrator"),
}


class PersonRecord(Strict):
    username: Name
    full_name: Name | None = None
    role: Role
    yards: list[Identifier] = Field(default_factory=list)
    is_active: bool = True
    password: str | None = Field(default=None, max_length=200, repr=False)


class ProviderPersonRecord(Strict):
    """What is left to an administrator, where a provider gives the role and the yards."""

    full_name: Name | None = None
    is_active: bool


class YardRecord(Strict):
    code: Identifier = Field(description="Up to 12 letters, digits, hyphens or underscores. It never changes.")
    name: Name


class TokenRecord(Strict):
    name: Name
    scopes: list[Ability]
    owner: Name | None = None
    """The username of the person whose role and yards bound it. None: a program's own account."""
    expires_on: datetime.date | None = None
    """The last day on which it works."""


def take_turn() -> None:
    """Changes to accounts run one at a time. The lock is on a row that is there even when no user is."""
    ContentType.objects.select_for_update().get_or_create(app_label="accounts", model="user")


@transaction.atomic
def save_person(user: User | None, given: PersonRecord, person_id: int | None = None) -> User:
    take_turn()
    person = people().get(pk=person_id) if person_id else User()
    if person.is_from_provider:
        raise refusal(Message("This account gets its role and yards from the provider's groups."), "role")
    was_administrator = administrators().filter(pk=person.pk).exists()
    if User.objects.filter(username__iexact=given.username).exclude(pk=person.pk).exists():
        raise refusal(Message("This username is taken."), "username")
    person.username, person.first_name, person.last_name = given.username, given.full_name or "", ""
    person.role, person.is_active, person.is_superuser = given.role, given.is_active, False
    _check(person, exclude=["password"])
    yards = _yards(given.yards)
    if given.role == Role.AGENT and given.is_active and not yards:
        raise refusal(Message("A yard agent needs at least one yard."), "yards")
    if not (person_id or given.password):
        raise refusal(Message("This value is required."), "password")
    person.save()
    person.yards.set(yards)
    if was_administrator and not administrators().exists():
        message = Message("This is the last administrator with a password. Make someone else one first.")
        raise refusal(message, "role" if given.is_active else "is_active")
    record_change(user, person, rights_in_words(given.role, yards) if given.is_active else Message("closed"))
    if given.password:
        set_password(user, person, given.password)
    return person


@transaction.atomic
def save_provider_person(user: User | None, given: ProviderPersonRecord, person_id: int) -> User:
    take_turn()
    person = people().exclude(issuer="").get(pk=person_id)
    if (full_name := given.full_name or "") != person.first_name:
        record_change(user, person, Message("now named {name}", name=full_name or person.username))
    if given.is_active != person.is_active:
        record_change(user, person, Message("opened again") if given.is_active else Message("closed"))
        person.end_sign_ins()
    person.first_name, person.is_active = full_name, given.is_active
    person.save()
    return person


def rights_in_words(role: Role, yards: Collection[Yard]) -> list[Message | str]:
    return [_ROLE_NAMES[role], *(yard.code for yard in yards)]


def record_change(user: User | None, person: User, change: Message | list[Message | str]) -> None:
    record(user, "person", person.pk, Message("Account {name}: {change}", name=person.username, change=change))


@transaction.atomic
def set_password(user: User | None, person: User, password: str) -> None:
    """It ends the person's other sessions, and lets them sign in at once."""
    if person.is_from_provider:
        raise refusal(Message("This account uses single sign-on, and has no password here."))
    try:
        validate_password(password, person)
    except ValidationError as error:
        raise InputError(Fault("password", Message(text)) for text in error.messages) from None
    person.set_password(password)
    person.save(update_fields=["password"])
    lift_lockouts(username=person.username)
    record_change(user, person, Message("password set"))


@transaction.atomic
def create_yard(user: User | None, given: YardRecord) -> Yard:
    take_turn()
    if Yard.objects.filter(code__iexact=given.code).exists():
        raise ConflictError(Message("A yard already has the code {code}.", code=quote(given.code)))
    yard = Yard(code=given.code, name=given.name)
    _check(yard)
    yard.save()
    record(user, "yard", yard.code, Message("Yard {code} created: {name}", code=yard.code, name=yard.name))
    return yard


@transaction.atomic
def rename_yard(user: User | None, yard: Yard, given: YardRecord) -> None:
    if given.code != yard.code:
        raise refusal(Message("A yard keeps its code, which is in the numbers of its bulletins."), "code")
    if given.name != yard.name:
        Yard.objects.filter(pk=yard.pk).update(name=given.name)
        record(user, "yard", yard.code, Message("Yard {code} renamed: {name}", code=yard.code, name=given.name))
        yard.name = given.name


@transaction.atomic
def delete_yard(user: User | None, yard: Yard) -> None:
    try:
        yard.delete()
    except ProtectedError:
        raise ConflictError(Message("A yard that has trains or bulletins can't be deleted.")) from None
    record(user, "yard", yard.code, Message("Yard {code} deleted", code=yard.code))


@transaction.atomic
def grant_token(user: User | None, given: TokenRecord) -> str:
    """The secret, which is not stored. Every token may read."""
    owner = person_named(given.owner, "owner") if given.owner else None
    scopes = {Ability.READ, *given.scopes}
    if owner and (beyond := sorted(scope.value for scope in scopes if not owner.can(scope))):
        message = Message("The account {name} lacks these rights: {scopes}.", name=owner.username, scopes=beyond)
        raise refusal(message, "scopes")
    if given.expires_on and given.expires_on < timezone.localdate():
        raise refusal(Message("This day is past."), "expires_on")
    secret = create_token(given.name, scopes, owner, given.expires_on)
    terms = [*sorted(scopes), *([Message("until {day}", day=given.expires_on)] if given.expires_on else [])]
    record(user, "token", given.name, Message("Token {name} created: {scopes}", name=given.name, scopes=terms))
    return secret


@transaction.atomic
def revoke_token(user: User | None, token: Token) -> None:
    if Token.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now()):
        record(user, "token", token.name, Message("Token {name} revoked", name=token.name))


def person_named(username: str, path: str = "") -> User:
    person = people().filter(username=username).first() if username.isprintable() else None
    if person is None:
        raise refusal(Message("No one has the username {name}.", name=quote(username)), path)
    return person


def _yards(codes: Collection[str]) -> list[Yard]:
    yards = list(Yard.objects.filter(code__in=codes))
    if unknown := set(codes) - {yard.code for yard in yards}:
        raise refusal(Message("No yard has the code {code}.", code=quote(min(unknown))), "yards")
    return yards


def _check(row: Model, exclude: Collection[str] = ()) -> None:
    try:
        row.clean_fields(exclude)
    except ValidationError as error:
        faults = [Fault(name, Message(text)) for name, texts in error.message_dict.items() for text in texts]
        raise InputError(faults) from None
