"""What every way of signing in shares: the sign-in's length, the log, and the clearing of what is past."""

import datetime
import logging

from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.sessions.models import Session
from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from bulletin.accounts.addresses import caller_address
from bulletin.accounts.models import REFUSALS, Cause, Event, Method, SignInEvent, User, people

# Anyone can cause a refusal, so these are bounded apart, and never push a real sign-in out.
MOST_REFUSALS = 10_000
REPEATS_WITHIN = datetime.timedelta(minutes=10)
LONGEST_DETAIL = 500

_log = logging.getLogger("bulletin.sign_ins")


def sign_in(request: HttpRequest, person: User) -> None:
    login(request, person, settings.AUTHENTICATION_BACKENDS[-1])
    # A fixed end: Django would start the count again whenever the session is written to.
    request.session.set_expiry(timezone.now() + datetime.timedelta(seconds=settings.SESSION_COOKIE_AGE))
    log(request, Event.SIGNED_IN, person.method, person.username)


def refusal_page(request: HttpRequest, status: int, **context: object) -> HttpResponse:
    """The sign-in page, for a refusal that its form knows nothing of."""
    form = AuthenticationForm(request, initial={"username": request.POST.get("username", "")})
    context = {"form": form, "has_provider": settings.OIDC is not None, **context}
    return render(request, "accounts/sign_in.html", context, status=status)


def known_username(typed: str) -> str:
    """Empty unless someone has it: people do type their password into that field."""
    return typed if typed.isprintable() and people().filter(username=typed).exists() else ""


def log(
    request: HttpRequest, event: Event, method: Method, username: str, cause: Cause | None = None, detail: str = ""
) -> None:
    """To the server's log and the site's. Only the server's gets `detail`."""
    address = str(caller_address(request) or "")
    facts = {"event": event, "method": method, "username": username, "address": address, "cause": cause or ""}
    line = " ".join(f"{name}={value}" for name, value in facts.items() if value)
    if event not in REFUSALS:
        _log.info("%s", line)
        SignInEvent.objects.create(**facts)
        return
    _log.warning("%s%s", line, f": {detail[:LONGEST_DETAIL]}" if detail else "")
    if not SignInEvent.objects.filter(at__gt=timezone.now() - REPEATS_WITHIN, **facts).update(times=F("times") + 1):
        SignInEvent.objects.create(**facts)
        _drop_oldest_refusals()


def _drop_oldest_refusals() -> None:
    refusals = SignInEvent.objects.filter(event__in=REFUSALS)
    for newest_to_drop in refusals.values_list("pk", flat=True)[MOST_REFUSALS : MOST_REFUSALS + 1]:
        refusals.filter(pk__lte=newest_to_drop).delete()


def clear_expired() -> None:
    """For each tick of the scheduler. With nothing to clear, it is two reads of an index and takes no lock."""
    now = timezone.now()
    sessions = Session.objects.filter(expire_date__lt=now)
    events = SignInEvent.objects.filter(at__lt=now - datetime.timedelta(days=settings.SIGN_IN_LOG_DAYS))
    for past in (sessions, events):
        if past.exists():
            past.delete()
