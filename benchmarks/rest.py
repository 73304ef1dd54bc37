"""A check of 40 vehicles by REST, against an authenticated call that does nothing.

Both go to a real `bulletin serve`, in turn, over one kept connection. No train is sent twice.
"""

import json
from collections.abc import Iterator
from functools import partial
from http.client import HTTPConnection
from random import Random
from statistics import median

from benchmarks.support.figures import Figure, percentile, seconds
from benchmarks.support.server import server
from benchmarks.support.site import moved_to_register, scratch_site
from benchmarks.support.trains import Data, sound_train

VEHICLES, SECTIONS = 40, 3
CALLS, WARM_UP = 200, 20


def _call(connection: HTTPConnection, token: str, path: str, body: bytes | None = None) -> None:
    connection.request("POST" if body else "GET", f"/api/v1/{path}", body, {"Authorization": f"Bearer {token}"})
    response = connection.getresponse()
    answer = response.read()
    if response.status != 200 or b"vehicle-unknown" in answer:
        raise RuntimeError(answer.decode())


def measure() -> Iterator[Figure]:
    random = Random(1)

    def trains() -> list[Data]:
        return [sound_train(random, VEHICLES, SECTIONS) for _ in range(WARM_UP + CALLS)]

    with scratch_site(postgres=False), server() as connection:
        from bulletin.accounts.tokens import create_token

        call = partial(_call, connection, create_token("benchmark"))
        for name, documents in (("spelled out", trains()), ("from the register", moved_to_register(trains()))):
            bodies = [json.dumps(document).encode() for document in documents]
            pairs = [(seconds(partial(call, "token/")), seconds(partial(call, "checks/", body))) for body in bodies]
            idle, checks = zip(*pairs[WARM_UP:], strict=True)
            yield Figure("GET token/, which does nothing: median", 1000 * median(idle), "ms")
            yield Figure(f"POST checks/, {VEHICLES} vehicles {name}: median", 1000 * median(checks), "ms")
            yield Figure("  95th percentile", 1000 * percentile(checks, 95), "ms")
            yield Figure("  against the call that does nothing", median(checks) / median(idle), "times", at_most=3)
