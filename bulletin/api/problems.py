"""Every error as RFC 9457 problem details."""

from http import HTTPStatus
from typing import Any

from rest_framework.response import Response
from rest_framework.views import exception_handler

from bulletin.conflicts import ConflictError, StaleError
from vehicles.i18n import current_language
from vehicles.reading.faults import InputError, TooLargeError

CONTENT_TYPE = "application/problem+json"


def problem(status: int, detail: str, errors: list[dict[str, str]] | None = None) -> Response:
    body = {"type": "about:blank", "title": HTTPStatus(status).phrase, "status": status, "detail": detail}
    return Response({**body, "errors": errors or []}, status, content_type=CONTENT_TYPE)


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, InputError):
        errors = [fault.as_dict(current_language()) for fault in error.faults]
        return problem(413 if isinstance(error, TooLargeError) else 400, str(error.faults[0]), errors)
    if isinstance(error, ConflictError):
        return problem(412 if isinstance(error, StaleError) else 409, str(error.message))
    usual = exception_handler(error, context)
    if usual is None:
        return None
    response = problem(usual.status_code, str(usual.data.get("detail", "")))
    for header in ("WWW-Authenticate", "Retry-After"):
        if header in usual:
            response[header] = usual[header]
    return response
