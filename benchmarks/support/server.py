"""A real `bulletin serve` on the benchmark's site."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http.client import HTTPConnection


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


@contextmanager
def server() -> Iterator[HTTPConnection]:
    """One kept connection to it."""
    port = free_port()
    command = [sys.executable, "-m", "bulletin", "serve", "--port", str(port)]
    process = subprocess.Popen(command, stderr=subprocess.DEVNULL, env={**os.environ, "REDIS_URL": ""})
    connection = HTTPConnection("127.0.0.1", port)
    try:
        while connection.sock is None:
            if process.poll() is not None:
                raise RuntimeError("The server did not start.")
            time.sleep(0.1)
            with suppress(ConnectionRefusedError):
                connection.connect()
        yield connection
    finally:
        process.kill()
        process.wait()
