"""ETag and If-Match, so that a writer can't overwrite a change that it hasn't seen."""

import hashlib
import re
from collections.abc import Sequence

from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response

from bulletin.web.conflicts import StaleError
from vehicles.i18n import Message
from vehicles.reading.exact_json import dumps

IF_MATCH = OpenApiParameter(
    "If-Match", str, OpenApiParameter.HEADER, description="The ETag last read. If that is no longer current: 412."
)
NO_REVISION = -1

# A proxy that compresses marks the tag as weak; it still names the same version.
_TAG = re.compile(r'(?:W/)?"([^"]*)"')


def response_header(statuses: Sequence[int]) -> OpenApiParameter:
    return OpenApiParameter("ETag", str, OpenApiParameter.HEADER, description="For If-Match.", response=statuses)


def _tag(version: object) -> str:
    if isinstance(version, int):
        return str(version)
    return hashlib.sha256(dumps(version, sort_keys=True)).hexdigest()[:32]


def _asked(request: Request) -> list[str] | None:
    header = request.headers.get("If-Match", "*").strip()
    return None if header == "*" else _TAG.findall(header) or [header]


def tagged(data: object, status: int = 200, version: object = None) -> Response:
    """`version` is a revision number, or plain data in no language. By default it is the data itself."""
    return Response(data, status, headers={"ETag": f'"{_tag(data if version is None else version)}"'})


def require_match(request: Request, version: object) -> None:
    """Call it with the row locked, and with what `tagged` would be given. None: the thing doesn't exist yet."""
    asked = _asked(request)
    if asked is not None and (version is None or _tag(version) not in asked):
        raise StaleError(Message("This has changed since it was read, so nothing was done. Read it again."))


def seen_revision(request: Request) -> int | None:
    """The revision that If-Match names, for a function that compares it under its own lock."""
    asked = _asked(request)
    if asked is None:
        return None
    return max((int(tag) for tag in asked if re.fullmatch(r"[0-9]{1,18}", tag)), default=NO_REVISION)
