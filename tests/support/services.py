"""PostgreSQL, Redis and the reference files, each used where present and skipped with a reason elsewhere."""

import os
import shutil
import socket
import subprocess
import time
import uuid
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest
import redis

POSTGRES_SERVER = os.environ.get("TEST_DATABASE_URL") or "postgresql://127.0.0.1/postgres"


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition, what, seconds=90):
    """The first true answer of `condition`."""
    deadline = time.monotonic() + seconds
    while not (answer := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}"
        time.sleep(0.05)
    return answer


@contextmanager
def new_postgres_database():
    try:
        server = psycopg.connect(POSTGRES_SERVER, autocommit=True, connect_timeout=10)
    except psycopg.OperationalError:
        pytest.skip("PostgreSQL can't be reached: set TEST_DATABASE_URL")
    name = f"bulletin_test_{uuid.uuid4().hex[:12]}"
    with server:
        server.execute(f"CREATE DATABASE {name}")
        try:
            yield urlsplit(POSTGRES_SERVER)._replace(path=f"/{name}").geturl()
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def postgres_url():
    """An empty database of this test's own."""
    with new_postgres_database() as url:
        yield url


class RedisServer:
    """A server of the test's own, which it may stop, restart and empty."""

    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.client = redis.Redis.from_url(self.url)

    def start(self):
        command = ["redis-server", "--port", str(self.port), "--bind", "127.0.0.1", "--save", ""]
        self.process = subprocess.Popen(command, cwd=self.folder, stdout=subprocess.DEVNULL)
        wait_for(self._answers, "Redis")

    def stop(self):
        self.process.kill()
        self.process.wait()

    def _answers(self):
        try:
            return self.client.ping()
        except redis.ConnectionError:
            return False


@pytest.fixture
def redis_server(tmp_path):
    if not shutil.which("redis-server"):
        pytest.skip("redis-server is not installed")
    server = RedisServer(tmp_path)
    server.start()
    yield server
    server.stop()


@pytest.fixture(scope="session")
def reference_dir():
    """The folder that holds `public/`: files that other people made, and that stay out of the project."""
    if not (folder := os.environ.get("BULLETIN_REFERENCE_DIR")):
        pytest.skip("BULLETIN_REFERENCE_DIR is not set")
    return Path(folder)
