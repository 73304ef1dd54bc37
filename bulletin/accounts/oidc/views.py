"""The way out to the provider, and the way back."""

import datetime
from dataclasses import asdict

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.core import signing
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import reverse
from django.utils.crypto import constant_time_compare
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET

from bulletin.accounts import sign_ins
from bulletin.accounts.models import Cause, Event, Method
from bulletin.accounts.oidc import provider
from bulletin.accounts.oidc.admission import admit
from bulletin.accounts.oidc.configuration import Configuration
from bulletin.accounts.oidc.provider import Attempt, SignOnError

# In a signed cookie, not a session: a stranger who starts many attempts then stores nothing here.
ATTEMPT_COOKIE = "oidc_attempt"
ATTEMPT_LASTS = datetime.timedelta(minutes=15)
AFRESH_COOKIE = "oidc_afresh"
# A browser drops a cookie of over 4 kB.
LONGEST_NEXT = 1500

_EXPLANATIONS = {
    Cause.PROVIDER_DOWN: _("Your company's sign-in service doesn't answer. Try again shortly. Passwords still work."),
    Cause.BAD_ANSWER: _("Your company's sign-in service gave an answer that can't be used. Tell an administrator."),
    Cause.DENIED: _("Your company's sign-in service did not sign you in."),
    Cause.STALE: _("This sign-in took too long, or was begun in another window. Start again."),
    Cause.NO_GROUP: _("None of your groups gives access to this site. Ask an administrator."),
    Cause.NO_YARD: _("Your groups name no yard that this site has. Ask an administrator."),
    Cause.CLOSED: _("This account is closed. An administrator can open it again."),
}
_STATUSES = {Cause.PROVIDER_DOWN: 503, Cause.BAD_ANSWER: 502, Cause.STALE: 400}


@login_not_required
@never_cache
@require_GET
def start(request: HttpRequest) -> HttpResponse:
    """Reached by a link: the content security policy lets no form lead to another site."""
    attempt = Attempt(next=_safe_next(request))
    try:
        afresh = AFRESH_COOKIE in request.COOKIES
        address = provider.authorization_address(request, _configuration(), attempt, afresh=afresh)
    except SignOnError as error:
        return _refuse(request, error, attempt.next)
    response = HttpResponseRedirect(address)
    _set_cookie(response, ATTEMPT_COOKIE, signing.dumps(asdict(attempt), salt=ATTEMPT_COOKIE), ATTEMPT_LASTS)
    return response


@login_not_required
@never_cache
@require_GET
def callback(request: HttpRequest) -> HttpResponse:
    configuration, attempt = _configuration(), _attempt(request)
    if attempt is None:
        # Whoever is already in has most likely pressed Back.
        if request.user.is_authenticated:
            return HttpResponseRedirect(settings.LOGIN_REDIRECT_URL)
        return _refuse(request, SignOnError(Cause.STALE, ""), "")
    try:
        if "error" in request.GET or not request.GET.get("code"):
            raise SignOnError(Cause.DENIED, f"{request.GET.get('error')} {request.GET.get('error_description', '')}")
        person = admit(configuration, provider.verified_claims(request, configuration, attempt))
    except SignOnError as error:
        response = _refuse(request, error, attempt.next)
        if error.username:
            ask_afresh(response)
    else:
        sign_ins.sign_in(request, person)
        response = HttpResponseRedirect(attempt.next or settings.LOGIN_REDIRECT_URL)
        response.delete_cookie(AFRESH_COOKIE, _cookie_path())
    response.delete_cookie(ATTEMPT_COOKIE, _cookie_path())
    return response


def ask_afresh(response: HttpResponse) -> None:
    """Or the provider would sign the next person at a shared device in as the last one, whom it still remembers."""
    _set_cookie(response, AFRESH_COOKIE, "1", datetime.timedelta(days=365))


def _configuration() -> Configuration:
    configuration: Configuration | None = settings.OIDC
    if configuration is None:
        raise Http404
    return configuration


def _safe_next(request: HttpRequest) -> str:
    address = request.GET.get("next", "")
    is_ours = url_has_allowed_host_and_scheme(address, request.get_host(), request.is_secure())
    return address if is_ours and len(address) <= LONGEST_NEXT else ""


def _attempt(request: HttpRequest) -> Attempt | None:
    """The one that this browser began, if the provider is answering that one."""
    try:
        kept = signing.loads(request.COOKIES.get(ATTEMPT_COOKIE, ""), salt=ATTEMPT_COOKIE, max_age=ATTEMPT_LASTS)
    except signing.BadSignature:
        return None
    attempt = Attempt(**kept)
    return attempt if constant_time_compare(attempt.state, request.GET.get("state", "")) else None


def _refuse(request: HttpRequest, error: SignOnError, next_address: str) -> HttpResponse:
    sign_ins.log(request, Event.FAILED, Method.OIDC, error.username, error.cause, error.detail)
    status = _STATUSES.get(error.cause, 403)
    return sign_ins.refusal_page(request, status, next=next_address, refusal=_EXPLANATIONS[error.cause])


def _cookie_path() -> str:
    return reverse("accounts:oidc")


def _set_cookie(response: HttpResponse, name: str, value: str, lasts: datetime.timedelta) -> None:
    secure = settings.SESSION_COOKIE_SECURE
    response.set_cookie(name, value, lasts, path=_cookie_path(), secure=secure, httponly=True, samesite="Lax")
