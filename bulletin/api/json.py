"""JSON in and out of REST, with exact numbers."""

from collections.abc import Mapping
from typing import IO, Any

from rest_framework.parsers import BaseParser
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request

from regles.engine.document import MOST_BYTES
from vehicles.i18n import Message
from vehicles.reading import exact_json
from vehicles.reading.faults import Fault, InputError, TooLargeError
from vehicles.reading.text import decode


def _read(stream: IO[bytes] | None, most_bytes: int) -> bytes:
    body = stream.read(most_bytes + 1) if stream else b""
    if len(body) > most_bytes:
        raise TooLargeError([Fault("", Message("The body is at most {size} MB.", size=most_bytes // 2**20))])
    return body


def body_of(request: Request, most_bytes: int = MOST_BYTES) -> bytes:
    """The body as it was sent, whatever its content type."""
    return _read(request.stream, most_bytes)


class ExactParser(BaseParser):
    media_type = "application/json"

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        text = decode(_read(stream, MOST_BYTES))
        data = exact_json.parse(text)
        if repeats := exact_json.repeated_keys(text):
            raise InputError(repeats)
        return data


class ExactRenderer(BaseRenderer):
    media_type = "application/json"
    format = "json"
    charset = None

    def render(
        self, data: Any, accepted_media_type: str | None = None, renderer_context: Mapping[str, Any] | None = None
    ) -> bytes:
        return b"" if data is None else exact_json.dumps(data)
