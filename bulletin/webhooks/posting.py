"""One HTTP request, within a total time.

It uses `http.client`, which follows no redirect and reads no proxy or .netrc, over a socket of our own. That lets us
connect to the very address that was checked, and cut off an answer that comes a byte at a time.
"""

import socket
import ssl
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import cache
from http.client import HTTPConnection, HTTPException
from ipaddress import ip_address
from typing import NamedTuple
from urllib.parse import SplitResult, urlsplit

from bulletin.webhooks.addresses import is_forbidden
from bulletin.webhooks.models import Problem

MOST_BYTES_READ = 64 * 1024


class Answer(NamedTuple):
    status: int | None = None
    problem: Problem | None = None

    @property
    def is_success(self) -> bool:
        return self.status is not None and 200 <= self.status < 300


class _ForbiddenHostError(Exception):
    pass


def post(address: str, headers: Mapping[str, str], body: bytes, deadline: float) -> Answer:
    """`deadline` is on the clock of `time.monotonic`. Nothing is sent after it."""
    try:
        return Answer(status=_exchange(urlsplit(address), headers, body, deadline))
    except (OSError, HTTPException, _ForbiddenHostError) as error:
        return Answer(problem=Problem.TOO_SLOW if time.monotonic() >= deadline else _problem(error))


def _problem(error: Exception) -> Problem:
    """The error's own text is dropped: it may quote the address, or what the receiver sent."""
    match error:
        case _ForbiddenHostError():
            return Problem.FORBIDDEN_HOST
        case socket.gaierror():
            return Problem.UNKNOWN_HOST
        case ssl.SSLCertVerificationError():
            return Problem.CERTIFICATE
        case ssl.SSLError():
            return Problem.TLS
        case TimeoutError():
            return Problem.TOO_SLOW
        case HTTPException():
            return Problem.NOT_HTTP
    return Problem.UNREACHABLE


def _exchange(parts: SplitResult, headers: Mapping[str, str], body: bytes, deadline: float) -> int:
    host, is_secure = parts.hostname or "", parts.scheme == "https"
    port = parts.port or (443 if is_secure else 80)
    with ExitStack() as stack:
        line = stack.enter_context(_connect(host, port, deadline))
        stack.enter_context(_cut_at(deadline, line))
        connection = stack.enter_context(closing(HTTPConnection(host, port)))
        connection.sock = _tls().wrap_socket(line, server_hostname=host) if is_secure else line
        target = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
        connection.request("POST", target, body, {**headers, "Host": parts.netloc, "Connection": "close"})
        response = stack.enter_context(connection.getresponse())
        # Headers that were cut off read as if they had ended.
        _seconds_until(deadline)
        # Only the status counts. The body is read so that the receiver doesn't see its answer refused.
        with suppress(OSError, HTTPException, ValueError):
            response.read(MOST_BYTES_READ)
        return response.status


def _connect(host: str, port: int, deadline: float) -> socket.socket:
    numbers = [str(found[4][0]) for found in socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)]
    if any(is_forbidden(ip_address(number)) for number in numbers):
        raise _ForbiddenHostError
    # Each of a host's addresses has a share of the time, so that a silent one doesn't hide the next.
    for rank, number in enumerate(numbers[:-1]):
        with suppress(OSError):
            return socket.create_connection((number, port), _seconds_until(deadline) / (len(numbers) - rank))
    return socket.create_connection((numbers[-1], port), _seconds_until(deadline))


@contextmanager
def _cut_at(deadline: float, line: socket.socket) -> Iterator[None]:
    """A socket's own time-out starts again with each byte."""
    seconds = _seconds_until(deadline)
    line.settimeout(seconds)
    # A second handle, since TLS takes the first one over.
    with line.dup() as handle:

        def cut() -> None:
            with suppress(OSError):
                handle.shutdown(socket.SHUT_RDWR)

        timer = threading.Timer(seconds, cut)
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()


def _seconds_until(deadline: float) -> float:
    """It raises once the deadline has passed."""
    if (seconds := deadline - time.monotonic()) <= 0:
        raise TimeoutError
    return seconds


@cache
def _tls() -> ssl.SSLContext:
    return ssl.create_default_context()
