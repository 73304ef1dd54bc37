"""Who is calling, and whether they may."""

from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from bulletin.accounts.access import require
from bulletin.accounts.models import Token, User
from bulletin.accounts.roles import Ability
from bulletin.accounts.tokens import bearer_secret, find_token


class BearerToken(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, Token] | None:
        secret = bearer_secret(request)
        if secret is None:
            return None
        token = find_token(secret)
        if token and token.has_expired and not token.revoked_at:
            text = _("This token has expired: its last day was {day}. An administrator can create another.")
            raise AuthenticationFailed(text.format(day=token.expires_on))
        if token is None or not token.is_live:
            raise AuthenticationFailed(_("This token is unknown or revoked."))
        if token.active_on != (today := timezone.localdate()):
            Token.objects.filter(pk=token.pk).update(active_on=today)
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class HasAbility(BasePermission):
    """Reading needs READ. Anything else needs the view's `ability`; a view that names none is for administrators."""

    def has_permission(self, request: Request, view: Any) -> bool:
        if not isinstance(request.user, User):
            return False
        writing = request.method not in SAFE_METHODS
        require(request.user, getattr(view, "ability", Ability.ADMINISTER) if writing else Ability.READ)
        return True
