"""What holds for every request."""

import logging
import re
import secrets
import time
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin

from bulletin.web import databases, logs

POLICY = "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
LARGEST_ID = 2**63 - 1
PROBE_PATHS = ("/healthz", "/readyz", "/metrics")

Respond = Callable[[HttpRequest], HttpResponse]

_REQUEST_ID = re.compile(r"[\w.-]{8,64}", re.ASCII)
_log = logging.getLogger("bulletin.requests")


def request_id(respond: Respond) -> Respond:
    """A caller's or a proxy's own X-Request-ID is kept, so that their logs and ours can be read together."""

    def middleware(request: HttpRequest) -> HttpResponse:
        given, start = request.headers.get("X-Request-ID", ""), time.perf_counter()
        name = request.META[logs.META_KEY] = given if _REQUEST_ID.fullmatch(given) else secrets.token_hex(8)
        before = logs.request_id.set(name)
        try:
            response = respond(request)
            _log_request(request, response, round(1000 * (time.perf_counter() - start)))
        finally:
            logs.request_id.reset(before)
        response["X-Request-ID"] = name
        return response

    return middleware


def _log_request(request: HttpRequest, response: HttpResponse, milliseconds: int) -> None:
    # Without the query, which may hold a key.
    told = {
        "method": request.method,
        "path": request.path,
        "status_code": response.status_code,
        "duration_ms": milliseconds,
    }
    _log.info("%s %s %s %s ms", *told.values(), extra={**told, "route": route_name(request)})


def route_name(request: HttpRequest) -> str:
    """As `api:trains`. There are only so many, whatever callers ask for."""
    if request.resolver_match:
        return request.resolver_match.view_name
    return "static" if request.path_info.startswith(settings.STATIC_URL) else "unmatched"


def limit_database_waits(respond: Respond) -> Respond:
    def middleware(request: HttpRequest) -> HttpResponse:
        before = databases.wait_seconds.set(settings.DATABASE_WAIT_SECONDS)
        try:
            return respond(request)
        finally:
            databases.wait_seconds.reset(before)

    return middleware


def probes_on_any_host(respond: Respond) -> Respond:
    """A balancer or a scraper calls each node by its own address. These answers make no use of the host's name."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.path_info in PROBE_PATHS:
            request.META["HTTP_HOST"] = "localhost"
        return respond(request)

    return middleware


def safe_headers(respond: Respond) -> Respond:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = respond(request)
        response.setdefault("Content-Security-Policy", POLICY)
        # A verdict that a proxy kept could be out of date, or be shown to someone who is not signed in.
        response.setdefault("Cache-Control", "private, no-cache")
        return response

    return middleware


class SignInRequired(LoginRequiredMiddleware):
    def process_view(self, request: HttpRequest, view_func: Any, view_args: Any, view_kwargs: Any) -> Any:
        # Django reads the session first, so a health check would fail before its view could answer.
        if not getattr(view_func, "login_required", True):
            return None
        return super().process_view(request, view_func, view_args, view_kwargs)

    def handle_no_permission(self, request: HttpRequest, view_func: Any) -> Any:
        # A redirect would swap the sign-in page into a fragment, or pass for the answer to a device's queue.
        if request.headers.get("HX-Request") or request.headers.get("Accept") == "application/json":
            return HttpResponse(status=401)
        return super().handle_no_permission(request, view_func)


class StorableAddresses(MiddlewareMixin):
    """An id or a code that no database could hold names nothing, and would make a query fail."""

    def process_view(self, request: HttpRequest, view: object, args: object, kwargs: dict[str, object]) -> None:
        for value in kwargs.values():
            if (isinstance(value, int) and value > LARGEST_ID) or (isinstance(value, str) and "\0" in value):
                raise Http404
