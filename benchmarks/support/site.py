"""A site on a database that lasts as long as the benchmark."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from urllib.parse import urlsplit

import psycopg

from benchmarks.support.trains import Data
from bulletin.site.opening import open_site

POSTGRES_SERVER = os.environ.get("TEST_DATABASE_URL") or "postgresql://127.0.0.1/postgres"


@contextmanager
def scratch_site(*, postgres: bool) -> Iterator[None]:
    """Start Django on an empty database. Import models only inside; child processes inherit the environment."""
    with ExitStack() as stack:
        os.environ["BULLETIN_DATA_DIR"] = stack.enter_context(tempfile.TemporaryDirectory())
        os.environ["DJANGO_SETTINGS_MODULE"] = "bulletin.settings"
        os.environ["DATABASE_URL"] = stack.enter_context(_scratch_database()) if postgres else ""
        open_site("fr")
        yield


def moved_to_register(trains: list[Data]) -> list[Data]:
    from bulletin.register.changes import VehicleRecord, save_vehicles

    entries = [entry for train in trains for entry in train["vehicles"]]
    markings = {entry["number"]: entry.pop("markings") for entry in entries}
    save_vehicles(None, [VehicleRecord(number=number, markings=each) for number, each in markings.items()])
    return trains


@contextmanager
def _scratch_database() -> Iterator[str]:
    name = f"bulletin_benchmark_{os.getpid()}"
    with psycopg.connect(POSTGRES_SERVER, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        try:
            yield urlsplit(POSTGRES_SERVER)._replace(path=f"/{name}").geturl()
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")
