import hashlib
import secrets
from collections.abc import Iterable

from bulletin.accounts.models import Token, User
from bulletin.accounts.roles import Ability, Role

USUAL_SCOPES = (Ability.READ, Ability.COMPOSE, Ability.REGISTER, Ability.PLAN, Ability.RULES)


def digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


def create_token(name: str, scopes: Iterable[Ability] = USUAL_SCOPES, user: User | None = None) -> str:
    """A new secret, for this user or for a program's own account."""
    if user is None:
        user, _ = User.objects.get_or_create(username=f"token:{name}", defaults={"role": Role.ADMINISTRATOR})
    secret = f"blt_{secrets.token_urlsafe(32)}"
    Token.objects.create(name=name, user=user, sha256=digest(secret), scopes=sorted(scopes))
    return secret
