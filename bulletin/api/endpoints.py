"""One declaration that both reads an endpoint's input and describes it, so that the schema stays true."""

import textwrap
from collections.abc import Callable, Iterable, Sequence
from contextlib import nullcontext
from functools import wraps
from http import HTTPStatus
from typing import Any

from django.db import transaction
from django.http.response import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, OpenApiResponse, extend_schema
from pydantic import BaseModel
from rest_framework.request import Request
from rest_framework.views import APIView

from bulletin.accounts.models import User
from bulletin.api import etags, idempotency, problems
from bulletin.api.json import body_of
from bulletin.api.queries import query_parameters, read_query
from regles.engine.document import MOST_BYTES
from vehicles.reading.fields import Strict
from vehicles.reading.validation import read_json

Handler = Callable[..., HttpResponseBase]
Content = type[BaseModel] | str
"""A model for JSON, or the media type of a file."""

ANY_FILE = "application/octet-stream"
_REPLAYED = "`true` on the answer to a retry, and absent from the first."

RETRY_AFTER = OpenApiParameter("Retry-After", int, OpenApiParameter.HEADER, description="Seconds.", response=[429, 503])


class Call(Request):
    user: User


class NoQuery(Strict):
    pass


def answer_header(
    name: str, description: str, statuses: Sequence[int], choices: Sequence[str] | None = None
) -> OpenApiParameter:
    return OpenApiParameter(
        name, str, OpenApiParameter.HEADER, description=description, enum=choices, response=statuses
    )


def endpoint(
    *,
    returns: Content | Sequence[Content] | None,
    status: int | Sequence[int] = 200,
    query: type[BaseModel] | None = None,
    body: type[BaseModel] | None = None,
    accepts: Sequence[Content] = (),
    example: object = None,
    most_bytes: int = MOST_BYTES,
    etag: bool = False,
    if_match: bool = False,
    idempotent: bool = False,
    renew: idempotency.Renew | None = None,
    headers: Sequence[OpenApiParameter] = (),
    errors: Iterable[int] = (),
) -> Callable[[Handler], Handler]:
    """Declare a method of an `APIView`. It is given `query` and `body`, validated, as keyword arguments.

    `accepts` describes a body that the method reads itself, with `json.body_of(request, most_bytes)`.
    `etag` declares ETag; a method that changes a thing then runs in a transaction, and must check If-Match.
    `if_match` is for a creation that depends on the version of something else, as a brake test on its train.
    `renew` brings the answer to a retry up to date.
    `headers` describes those that the method puts on its answer.
    `errors` adds statuses, such as 409, to those that follow from the rest.
    """

    def declare(method: Handler) -> Handler:
        conditional = if_match or (etag and method.__name__ != "get" and status != 201)

        @wraps(method)
        def answer(view: APIView, request: Call, **arguments: Any) -> HttpResponseBase:
            given_query = read_query(query or NoQuery, request.query_params)
            if query:
                arguments["query"] = given_query
            # Before any lock is taken: a slow sender must not hold one.
            sent = body_of(request, most_bytes) if body or accepts else b""

            def work() -> HttpResponseBase:
                if body:
                    arguments["body"] = read_json(body, sent)
                with transaction.atomic() if conditional else nullcontext():
                    return method(view, request, **arguments)

            return idempotency.once(request, request.user, sent, work, renew) if idempotent else work()

        statuses = [status] if isinstance(status, int) else list(status)
        parameters = [*query_parameters(query or NoQuery), RETRY_AFTER, *headers]
        refusals = {400, 401, 403, 404, 429, 503, *errors}
        if body or accepts:
            refusals.add(413)
        if etag and returns:
            parameters.append(etags.response_header(statuses))
        if conditional:
            parameters.append(etags.IF_MATCH)
            refusals.add(412)
        if idempotent:
            parameters += [idempotency.PARAMETER, answer_header("Idempotent-Replayed", _REPLAYED, statuses)]
            refusals |= {409, 422}
        summary, _, description = (method.__doc__ or "").strip().partition("\n")
        describe = extend_schema(
            summary=summary,
            description=textwrap.dedent(description).strip(),
            parameters=parameters,
            request=_by_media_type([body] if body else accepts) or None,
            responses=_responses(statuses, returns, refusals),
            examples=[OpenApiExample("Example", example, request_only=True)] if example else None,
        )
        return describe(answer)

    return declare


def _responses(
    statuses: list[int], returns: Content | Sequence[Content] | None, refusals: set[int]
) -> dict[Any, OpenApiResponse]:
    kinds = _by_media_type([returns] if isinstance(returns, (str, type)) else returns or [])
    responses: dict[Any, OpenApiResponse] = {}
    for status in statuses:
        for media_type, shape in (kinds or {"": None}).items():
            responses[(status, media_type) if shape else status] = OpenApiResponse(shape, HTTPStatus(status).phrase)
    for status in sorted(refusals):
        meaning = problems.MEANINGS[status]
        responses[status, problems.CONTENT_TYPE] = OpenApiResponse({"$ref": problems.Problem}, meaning)
    return responses


def _by_media_type(contents: Sequence[Content]) -> dict[str, Any]:
    """A model stands as its own reference until `schema.finish` names it."""
    # Generators of clients skip the types that they don't know, and take the first of the rest. All know this one.
    if contents and all(isinstance(each, str) for each in contents):
        contents = [ANY_FILE, *contents]
    return dict(
        (each, OpenApiTypes.BINARY) if isinstance(each, str) else ("application/json", {"$ref": each})
        for each in contents
    )
