"""Guards for pages. Signing in is required everywhere by middleware; these ask for more."""

from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _
from django_htmx.middleware import HtmxDetails

from bulletin.accounts.models import User
from bulletin.accounts.roles import Ability

Arguments = ParamSpec("Arguments")


class SignedInRequest(HttpRequest):
    user: User
    htmx: HtmxDetails


View = Callable[Concatenate[SignedInRequest, Arguments], HttpResponseBase]


def require(user: User, ability: Ability) -> None:
    if not user.can(ability):
        raise PermissionDenied(_("You lack this right: {ability}.").format(ability=ability.label))


def require_yard(user: User, yard_id: int) -> None:
    require(user, Ability.COMPOSE)
    if not user.works_in(yard_id):
        raise PermissionDenied(_("This train belongs to a yard that is not one of yours."))


def as_driver_of(user: User, train_id: int) -> User:
    """A driver belongs to no yard. Give what this returns to the declaring of a failed brake, and to nothing else."""
    require(user, Ability.DRIVE)
    driver = User.objects.get(pk=user.pk)
    driver.driven_train_id = train_id
    return driver


def requires(ability: Ability) -> Callable[[View[Arguments]], View[Arguments]]:
    def guard(view: View[Arguments]) -> View[Arguments]:
        @wraps(view)
        def guarded(request: SignedInRequest, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> HttpResponseBase:
            require(request.user, ability)
            return view(request, *args, **kwargs)

        return guarded

    return guard
