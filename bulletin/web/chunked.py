"""Bodies that come in chunks, with no declared length. gunicorn hands them over so, and Django takes them for empty."""

import tempfile
from collections.abc import Iterable, Iterator, Mapping
from http import HTTPStatus
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from vehicles.i18n import Message
from vehicles.reading.faults import InputError, refusal

# What waitress allows, and more than any file that a page takes.
MOST_FORM_BYTES = 2**30
BLOCK_BYTES = 2**16


def is_chunked(environ: Mapping[str, Any]) -> bool:
    has_body = environ["REQUEST_METHOD"] not in ("GET", "HEAD")
    return has_body and not environ.get("CONTENT_LENGTH") and bool(environ.get("wsgi.input_terminated"))


def blocks(environ: Mapping[str, Any], most_bytes: int) -> Iterator[bytes]:
    """It reads one byte past the limit, so that the caller can refuse the body."""
    left = most_bytes + 1
    try:
        while left and (block := environ["wsgi.input"].read(min(left, BLOCK_BYTES))):
            left -= len(block)
            yield block
    # The class of the error is the server's own, and differs between releases of gunicorn.
    except Exception:
        raise refusal(Message("The body is cut short, or its chunks are malformed.")) from None


def measuring_forms(application: WSGIApplication) -> WSGIApplication:
    """Django parses no form without its length. REST reads its own bodies, once it knows the caller and the limit."""

    def measured(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if not is_chunked(environ) or environ.get("PATH_INFO", "").startswith("/api/"):
            return application(environ, start_response)
        with tempfile.SpooledTemporaryFile(BLOCK_BYTES) as body:
            try:
                for block in blocks(environ, MOST_FORM_BYTES):
                    body.write(block)
            except InputError as error:
                return _refuse(start_response, HTTPStatus.BAD_REQUEST, error)
            if (length := body.tell()) > MOST_FORM_BYTES:
                message = Message("The body is at most {size} MB.", size=MOST_FORM_BYTES // 2**20)
                return _refuse(start_response, HTTPStatus.REQUEST_ENTITY_TOO_LARGE, message)
            body.seek(0)
            return application(environ | {"wsgi.input": body, "CONTENT_LENGTH": str(length)}, start_response)

    return measured


def _refuse(start_response: StartResponse, status: HTTPStatus, reason: object) -> list[bytes]:
    start_response(f"{status.value} {status.phrase}", [("Content-Type", "text/plain; charset=utf-8")])
    return [str(reason).encode()]
