"""Every error as RFC 9457 problem details."""

import sys
from collections.abc import Sequence
from http import HTTPStatus
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import DisallowedHost
from django.http import Http404, HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views import defaults
from django.views.decorators.csrf import csrf_exempt
from pydantic import BaseModel, Field
from rest_framework.views import exception_handler

from bulletin.web import databases, logs
from bulletin.web.conflicts import ConflictError, StaleError
from vehicles.i18n import current_language
from vehicles.reading.faults import InputError, TooLargeError

CONTENT_TYPE = "application/problem+json"
RETRY_AFTER_SECONDS = 10
MEANINGS = {
    400: "Bad input: `errors` has each fault with its path.",
    401: "No token, or one that is unknown, expired or revoked.",
    403: "The token's role, scopes or yards don't allow this.",
    404: "There is no such thing.",
    409: "The present state of things rules this out.",
    410: "This is no longer kept.",
    412: "If-Match names a version that is no longer current.",
    413: "The body is too large.",
    415: "The body is of a type that is not read here.",
    422: "The Idempotency-Key was used for another request.",
    429: "Too many calls: wait for the seconds in Retry-After.",
    503: "The database is busy or doesn't answer: wait for the seconds in Retry-After.",
}


class ProblemFault(BaseModel):
    path: str = Field(description="As `vehicles[3].load_kg`, or a row and column; empty for the whole input.")
    message: str


class Problem(BaseModel):
    """RFC 9457. Texts follow Accept-Language: French, or English."""

    type: str
    title: str
    status: int
    detail: str
    errors: list[ProblemFault]


def problem(status: int, detail: str, errors: Sequence[dict[str, str]] = ()) -> HttpResponse:
    faults = [ProblemFault(**error) for error in errors]
    body = Problem(type="about:blank", title=HTTPStatus(status).phrase, status=status, detail=detail, errors=faults)
    return HttpResponse(body.model_dump_json(), CONTENT_TYPE, status)


def handle(error: Exception, context: dict[str, Any]) -> HttpResponse | None:
    if isinstance(error, InputError):
        errors = [fault.as_dict(current_language()) for fault in error.faults]
        return problem(413 if isinstance(error, TooLargeError) else 400, str(error.faults[0]), errors)
    if isinstance(error, ConflictError):
        return problem(412 if isinstance(error, StaleError) else 409, str(error.message))
    if isinstance(error, Http404):
        return problem(404, _("There is nothing at this address."))
    usual = exception_handler(error, context)
    if usual is None:
        return None
    response = problem(usual.status_code, str(usual.data.get("detail", "")))
    for header in ("WWW-Authenticate", "Retry-After"):
        if header in usual:
            response[header] = usual[header]
    return response


def is_rest(request: HttpRequest) -> bool:
    return request.path_info.startswith("/api/")


@csrf_exempt
@login_not_required
def unknown_address(request: HttpRequest) -> HttpResponse:
    """Also where the last slash is missing: a client that followed a redirect would turn its POST into a GET."""
    return problem(404, _("There is no such endpoint. Addresses end in a slash; /api/v1/schema/ lists them."))


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if databases.is_outage(exception):
        return _unavailable(request)
    if isinstance(exception, DisallowedHost):
        detail = _("The site is not served under this name. Its administrator sets that in BULLETIN_PUBLIC_URL.")
    else:
        detail = _("The request is too large, or can't be read.")
    if is_rest(request):
        return problem(400, detail)
    return HttpResponse(detail, "text/plain; charset=utf-8", 400)


def not_found(request: HttpRequest, exception: Http404) -> HttpResponse:
    if is_rest(request):
        return problem(404, _("There is nothing at this address."))
    return defaults.page_not_found(request, exception)


def server_error(request: HttpRequest) -> HttpResponse:
    """Django calls this while it handles the error, whether that came from a view, a template or a middleware."""
    if databases.is_outage(sys.exception()):
        return _unavailable(request)
    if is_rest(request):
        return problem(500, _("The server failed. Its log has the cause, under this answer's X-Request-ID."))
    return HttpResponse(render_to_string("500.html", {"request_id": logs.request_id.get()}), status=500)


def _unavailable(request: HttpRequest) -> HttpResponse:
    if is_rest(request):
        response = problem(503, _("The database is busy or doesn't answer. Try again in a moment."))
    else:
        response = HttpResponse(render_to_string("503.html", {"request_id": logs.request_id.get()}), status=503)
    response["Retry-After"] = RETRY_AFTER_SECONDS
    return response
