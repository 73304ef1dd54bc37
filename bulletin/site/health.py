"""Whether the site can work. These addresses are open, so a stranger learns only up or down."""

from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError, InterfaceError, connection
from django.http import HttpRequest, JsonResponse
from django.views.decorators.http import require_safe

from bulletin.accounts.tokens import bearer_secret, live_token
from bulletin.timetables.health import broker_state, nightly_state


@login_not_required
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    """Up while bulletins can be issued, which needs the database alone."""
    try:
        _ask_database()
    except (DatabaseError, InterfaceError):
        return _answer(False)
    return _answer(True)


@login_not_required
@require_safe
def readyz(request: HttpRequest) -> JsonResponse:
    """Up while the database and the broker answer, and the last nightly run took place."""
    secret = bearer_secret(request)
    try:
        is_known = request.user.is_authenticated or bool(secret and live_token(secret))
        _ask_database()
        parts = {"database": "ok", "broker": broker_state(), "nightly_run": nightly_state().state}
    except (DatabaseError, InterfaceError):
        return _answer(False)
    return _answer({"down", "missed"}.isdisjoint(parts.values()), **parts if is_known else {})


def _ask_database() -> None:
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1")


def _answer(is_up: bool, /, **parts: str) -> JsonResponse:
    return JsonResponse({"status": "ok" if is_up else "down", **parts}, status=200 if is_up else 503)
