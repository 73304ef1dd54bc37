"""JSON in and out of REST, with exact numbers."""

from collections.abc import Iterable, Mapping
from typing import Any
from weakref import WeakKeyDictionary

from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request

from bulletin.web import chunked
from regles.engine.document import MOST_BYTES
from vehicles.i18n import Message
from vehicles.reading import exact_json
from vehicles.reading.faults import Fault, TooLargeError

_bodies: WeakKeyDictionary[Request, bytes] = WeakKeyDictionary()


def body_of(request: Request, most_bytes: int = MOST_BYTES) -> bytes:
    """The body as it was sent, whatever its content type."""
    if request not in _bodies and chunked.is_chunked(request.META):
        _bodies[request] = b"".join(chunked.blocks(request.META, most_bytes))
    # Django reads no further than the declared length, so such a body is refused before any of it is held.
    length = int(request.META["CONTENT_LENGTH"]) if request.stream else len(_bodies.get(request, b""))
    if length > most_bytes:
        raise TooLargeError([Fault("", Message("The body is at most {size} MB.", size=most_bytes // 2**20))])
    if request not in _bodies:
        _bodies[request] = request.stream.read() if request.stream else b""
    return _bodies[request]


class ExactRenderer(BaseRenderer):
    media_type = "application/json"
    format = "json"
    charset = None

    def render(
        self, data: Any, accepted_media_type: str | None = None, renderer_context: Mapping[str, Any] | None = None
    ) -> bytes:
        return b"" if data is None else exact_json.dumps(data)


class OneAnswer(DefaultContentNegotiation):
    """An address gives one kind of answer, so Accept is not consulted."""

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        renderer = next(iter(renderers))
        return renderer, renderer.media_type
