"""Making a token, and finding it again from its secret."""

import datetime
import hashlib
import secrets
from collections.abc import Iterable

from django.contrib.auth.hashers import make_password
from django.http import HttpRequest

from bulletin.accounts.models import PROGRAM_PREFIX, Token, User
from bulletin.accounts.roles import Ability, Role

USUAL_SCOPES = (Ability.READ, Ability.COMPOSE, Ability.REGISTER, Ability.PLAN, Ability.RULES)


def digest(secret: str) -> str:
    # A secret has 256 random bits, so a slow hash would add nothing.
    return hashlib.sha256(secret.encode()).hexdigest()


def create_token(
    name: str,
    scopes: Iterable[Ability] = USUAL_SCOPES,
    user: User | None = None,
    expires_on: datetime.date | None = None,
) -> str:
    """A new secret, for this user or for a program's own account, which works in every yard."""
    if user is None:
        account = {"role": Role.ADMINISTRATOR, "password": make_password(None)}
        user, _ = User.objects.get_or_create(username=PROGRAM_PREFIX + name, defaults=account)
    secret = f"blt_{secrets.token_urlsafe(32)}"
    Token.objects.create(name=name, user=user, sha256=digest(secret), scopes=sorted(scopes), expires_on=expires_on)
    return secret


def bearer_secret(request: HttpRequest) -> str | None:
    scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
    return secret.strip() if scheme.lower() == "bearer" else None


def live_token(secret: str) -> Token | None:
    token = find_token(secret)
    return token if token and token.is_live else None


def find_token(secret: str) -> Token | None:
    """Live or not. Its user can do only what both their role and its scopes allow."""
    try:
        token = Token.objects.select_related("user").get(sha256=digest(secret))
    except Token.DoesNotExist:
        return None
    token.user.scopes = frozenset(token.scopes)
    return token
