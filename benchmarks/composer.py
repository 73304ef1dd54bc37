"""An edit of a 60-vehicle train in the composer, from the request to the last byte of the new page parts.

The requests are those that htmx sends, to a real `bulletin serve` on SQLite. The vehicles come from the register.
"""

import re
import secrets
import time
from collections.abc import Iterator
from http.client import HTTPConnection
from random import Random
from statistics import median
from urllib.parse import urlencode

from benchmarks.support.agent import CSRF_TOKEN, VEHICLES, agent_at_a_train
from benchmarks.support.figures import Figure, percentile
from benchmarks.support.server import server
from benchmarks.support.site import scratch_site

EDITS, WARM_UP = 300, 20
DEVICE = "d" * 32


def _page(connection: HTTPConnection, cookies: str, path: str, form: dict[str, str] | None = None) -> str:
    headers = {"Cookie": cookies, "Content-Type": "application/x-www-form-urlencoded", "X-CSRFToken": CSRF_TOKEN}
    if form:
        connection.request("POST", path, urlencode(form), {**headers, "HX-Request": "true"})
    else:
        connection.request("GET", path, headers=headers)
    response = connection.getresponse()
    page = response.read().decode()
    if response.status != 200:
        raise RuntimeError(f"{response.status}: {page}")
    return page


def measure() -> Iterator[Figure]:
    random, times = Random(1), []
    with scratch_site(postgres=False), server() as connection:
        cookies, address = agent_at_a_train(random)
        page = _page(connection, cookies, address)
        for _ in range(WARM_UP + EDITS):
            buttons = re.findall(r'value="((?:up|down|isolate|restore):\d+)"', page)
            form = {"do": random.choice(buttons), "revision": re.findall(r'name="revision" value="(\d+)"', page)[0]}
            form |= {"device": DEVICE, "change": secrets.token_hex(16)}
            start = time.perf_counter()
            page = _page(connection, cookies, f"{address}act/", form)
            times.append(1000 * (time.perf_counter() - start))
    yield Figure(f"moving or isolating one of {VEHICLES} vehicles: median", median(times[WARM_UP:]), "ms")
    yield Figure("  95th percentile", percentile(times[WARM_UP:], 95), "ms", at_most=100)
