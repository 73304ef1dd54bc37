"""Idempotency-Key: a retry gets the first answer, and the work is done once."""

import datetime
import hashlib
import re
from collections.abc import Callable
from typing import Any, cast

import orjson
from django.db import transaction
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response

from bulletin.accounts.models import User
from bulletin.api.json import ExactRenderer
from bulletin.api.models import KeptAnswer
from bulletin.api.problems import problem
from vehicles.i18n import Message
from vehicles.reading.faults import refusal

HEADER = "Idempotency-Key"
KEPT_FOR = datetime.timedelta(days=7)
_KEY = re.compile(r"^[!-~]{1,200}$")

PARAMETER = OpenApiParameter(
    HEADER,
    str,
    OpenApiParameter.HEADER,
    pattern=_KEY.pattern,
    description=f"Yours to choose, such as a UUID. For {KEPT_FOR.days} days, a retry gets the first answer.",
)


Renew = Callable[[Any], object]
"""From the first answer, the same thing as it is now: for an answer that must not be repeated once it is untrue."""


def once(
    request: Request, user: User, body: bytes, work: Callable[[], HttpResponseBase], renew: Renew | None = None
) -> HttpResponseBase:
    """The key is stored with the work or not at all, so a request that was refused can be mended and sent again."""
    key = request.headers.get(HEADER)
    if key is None:
        return work()
    if not _KEY.fullmatch(key):
        raise refusal(Message("Expected 1 to 200 ASCII characters with no space."), HEADER)
    digest = hashlib.sha256(f"{request.method} {request.get_full_path()}\n".encode())
    digest.update(body)
    sha256 = digest.hexdigest()
    KeptAnswer.objects.filter(at__lt=timezone.now() - KEPT_FOR).delete()
    with transaction.atomic():
        # A retry that comes meanwhile waits here, on the unique index, until the first has ended.
        kept, is_first = KeptAnswer.objects.get_or_create(user=user, key=key, defaults={"request_sha256": sha256})
        if is_first:
            response = work()
            _keep(kept, response)
            return response
    if kept.request_sha256 != sha256:
        return problem(422, _("This Idempotency-Key was used for another request."))
    answer = ExactRenderer().render(renew(orjson.loads(bytes(kept.body)))) if renew else bytes(kept.body)
    return HttpResponse(answer, status=kept.status, headers={**kept.headers, "Idempotent-Replayed": "true"})


def _keep(kept: KeptAnswer, response: HttpResponseBase) -> None:
    kept.status, kept.headers = response.status_code, dict(response.items())
    if isinstance(response, Response):
        kept.headers["Content-Type"] = ExactRenderer.media_type
        kept.body = ExactRenderer().render(response.data)
    else:
        kept.body = cast(HttpResponse, response).content
    kept.save()
