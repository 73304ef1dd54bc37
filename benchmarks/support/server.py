"""A real `bulletin serve` on the benchmark's site."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http.client import HTTPConnection


@contextmanager
def server() -> Iterator[HTTPConnection]:
    """One kept connection to it."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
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
