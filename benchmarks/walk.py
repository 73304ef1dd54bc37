"""The walk on a device with no network: its first download, its start from the cache, and a tap on 60 vehicles.

Chromium at a phone's size, against a real `bulletin serve`. It needs `bulletin offline install`.
"""

import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from http.client import HTTPConnection
from pathlib import Path
from random import Random
from statistics import median

from playwright.sync_api import BrowserContext, Page, Playwright, sync_playwright

from benchmarks.support.agent import VEHICLES, agent_at_a_train
from benchmarks.support.figures import Figure, percentile
from benchmarks.support.server import server
from benchmarks.support.site import scratch_site

STARTS, TAPS, WARM_UP = 5, 100, 5
RUNTIME_DIR = Path(os.environ.get("BULLETIN_RUNTIME_DIR") or ".data/runtime").resolve()

# The time from the start of the navigation to the entry form, and to the first verdict of the engine.
_WATCH_START = """document.addEventListener("train-changed", () => {
  if (train.view) window.entryMs ??= performance.now();
  if (train.isJudged) window.verdictMs ??= performance.now();
})"""
# From the tap, by way of the disk and the worker, to the frame after the braked weight has changed.
_TAP = """(row) => new Promise((resolve) => {
  window.confirm = () => true;
  const start = performance.now();
  const painted = () => requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
  new MutationObserver((_changes, observer) => { observer.disconnect(); painted(); })
    .observe(document.getElementById("total-braked"), { childList: true });
  document.querySelector(`#rows li:nth-child(${row}) > button`).click();
})"""
_IS_COMPILED = """async () => {
  const [name] = await caches.keys();
  return Boolean(name && await caches.match(`/walk/compiled/${name.replace("bulletin-", "")}/site.zip`));
}"""


def _download_mb(connection: HTTPConnection, cookies: str) -> float:
    """As sent: all that the device keeps, with its trains and vehicles."""
    from bulletin.walk import release

    addresses = [*release.app_addresses(), *(release.engine_addresses() or {}).values()]
    sizes = []
    for address in [*addresses, "/service-worker.js", "/walk/board/", "/walk/stock/"]:
        connection.request("GET", address, headers={"Cookie": cookies, "Accept-Encoding": "gzip"})
        response = connection.getresponse()
        sizes.append(len(response.read()))
        if response.status != 200:
            raise RuntimeError(f"{address}: {response.status}")
    return sum(sizes) / 1e6


def _phone(playwright: Playwright, profile: str) -> BrowserContext:
    context = playwright.chromium.launch_persistent_context(
        profile, executable_path=shutil.which("chromium"), viewport={"width": 390, "height": 844}
    )
    context.add_init_script(_WATCH_START)
    return context


def _install(phone: BrowserContext, site: str, cookies: str) -> None:
    pairs = [cookie.split("=") for cookie in cookies.split("; ")]
    phone.add_cookies([{"name": name, "value": value, "url": site} for name, value in pairs])
    phone.pages[0].goto(site)
    while not phone.pages[0].evaluate(_IS_COMPILED):
        time.sleep(0.2)


def _start(phone: BrowserContext, address: str) -> Page:
    phone.set_offline(True)
    page = phone.pages[0]
    page.goto(address)
    page.locator("#verdict.provisional").wait_for()
    return page


def measure() -> Iterator[Figure]:
    os.environ["BULLETIN_RUNTIME_DIR"] = str(RUNTIME_DIR)
    random, entry_ms, verdict_ms = Random(1), [], []
    with scratch_site(postgres=False), tempfile.TemporaryDirectory() as profile:
        from bulletin.walk import release

        if not release.has_runtime():
            raise SystemExit(f"No runtime in {RUNTIME_DIR}: run `bulletin offline install`.")
        cookies, path = agent_at_a_train(random)
        with sync_playwright() as playwright:
            with server() as connection, _phone(playwright, profile) as phone:
                site = f"http://127.0.0.1:{connection.port}"
                yield Figure("the first download", _download_mb(connection, cookies), "MB", at_most=12)
                _install(phone, site, cookies)
            # The server is gone, and each start is that of a new browser.
            for _ in range(STARTS):
                with _phone(playwright, profile) as phone:
                    page = _start(phone, site + path)
                    entry_ms.append(page.evaluate("entryMs"))
                    verdict_ms.append(page.evaluate("verdictMs"))
            with _phone(playwright, profile) as phone:
                page = _start(phone, site + path)
                rows = page.evaluate("train.view.cards.filter((card) => card.regime).map((card) => card.position)")
                taps = [page.evaluate(_TAP, random.choice(rows)) for _ in range(WARM_UP + TAPS)][WARM_UP:]
    yield Figure("a start from the cache, to entry: median", median(entry_ms) / 1000, "s")
    yield Figure("  to the first verdict: median", median(verdict_ms) / 1000, "s")
    yield Figure(f"  the slowest of {STARTS}", max(verdict_ms) / 1000, "s", at_most=5)
    yield Figure(f"isolating one of {VEHICLES} vehicles or putting it back, to its verdict: median", median(taps), "ms")
    yield Figure("  95th percentile", percentile(taps, 95), "ms", at_most=100)
