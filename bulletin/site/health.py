"""Whether the site can work. These addresses are open, so a stranger learns only up or down."""

import logging

from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError, InterfaceError, connection, transaction
from django.http import HttpRequest, JsonResponse
from django.views.decorators.http import require_safe

from bulletin.accounts.models import Yard
from bulletin.accounts.tokens import bearer_secret, live_token
from bulletin.api.problems import RETRY_AFTER_SECONDS
from bulletin.timetables.health import nightly_state
from bulletin.timetables.heartbeats import take_pulse
from bulletin.web.databases import is_outage

GOOD_STATES = {"ok", "none", "made-up"}

logger = logging.getLogger(__name__)


@login_not_required
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    """Up while the database can be read. Not down for a busy writer: a restart would cut its import short."""
    try:
        Yard.objects.exists()
    except (DatabaseError, InterfaceError) as error:
        return _database_down(error)
    return _answer(True)


@login_not_required
@require_safe
def readyz(request: HttpRequest) -> JsonResponse:
    """Up while the database, the broker, a worker and the scheduler all answer, and the last nightly run took place."""
    secret = bearer_secret(request)
    try:
        is_known = request.user.is_authenticated or bool(secret and live_token(secret))
        database, nightly = _database_state(), nightly_state()
    except (DatabaseError, InterfaceError) as error:
        return _database_down(error)
    pulse = take_pulse()
    parts = {
        "database": database,
        "broker": pulse.broker,
        "worker": pulse.state_of("worker"),
        "scheduler": pulse.state_of("scheduler"),
        "nightly_run": nightly.state,
    }
    return _answer(GOOD_STATES.issuperset(parts.values()), **parts if is_known else {})


def _database_state() -> str:
    Yard.objects.exists()
    if connection.vendor == "sqlite":
        try:
            # A transaction starts by taking SQLite's one write lock.
            with transaction.atomic():
                pass
        except DatabaseError as error:
            if not is_outage(error):
                raise
            return "busy"
    return "ok"


def _database_down(error: Exception) -> JsonResponse:
    logger.error("The database is down: %s", error)
    return _answer(False)


def _answer(is_up: bool, /, **parts: str) -> JsonResponse:
    if is_up:
        return JsonResponse({"status": "ok", **parts})
    return JsonResponse({"status": "down", **parts}, status=503, headers={"Retry-After": str(RETRY_AFTER_SECONDS)})
