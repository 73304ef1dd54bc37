"""The system's Chromium, on a live server."""

import shutil

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.support.gate import Gate
from tests.support.people import signed_in

DESKTOP = {"width": 1280, "height": 900}
PHONE = {"width": 390, "height": 844}
PATIENCE_MS = 30_000

expect.set_options(timeout=PATIENCE_MS)


def launch_options():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        pytest.skip("Chromium is not installed")
    return {"executable_path": path, "args": ["--disable-gpu", "--disable-quic"]}


def watch_for_errors(page, errors):
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("console", lambda line: "Content Security Policy" in line.text and errors.append(line.text))


@pytest.fixture(scope="session")
def browser():
    options = launch_options()
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(**options)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def gate(live_server):
    server = live_server.thread.httpd
    server.set_app(Gate(server.get_app()))
    return server.get_app()


@pytest.fixture
def open_page(browser, live_server, gate, transactional_db):
    """`open_page(user)` gives a page, signed in, on which `goto` takes a path. A script error fails the test."""
    contexts, errors = [], []

    def opened(user=None, viewport=DESKTOP, language="en", theme="light"):
        # A service worker would hide requests from `page.route`. The `phone` fixture has one.
        shown = {"viewport": viewport, "locale": language, "color_scheme": theme}
        context = browser.new_context(base_url=live_server.url, service_workers="block", **shown)
        context.set_default_timeout(PATIENCE_MS)
        contexts.append(context)
        if user:
            session = signed_in(user).cookies["sessionid"].value
            context.add_cookies([{"name": "sessionid", "value": session, "url": live_server.url}])
        page = context.new_page()
        watch_for_errors(page, errors)
        return page

    with gate:
        yield opened
        for context in contexts:
            context.close()
    assert errors == []


def assert_accessible(page):
    """No serious finding of axe, and nothing wider than the screen."""
    found = Axe().run(page).response["violations"]
    serious = [
        (each["id"], [node["html"][:160] for node in each["nodes"][:3]])
        for each in found
        if each["impact"] in ("serious", "critical")
    ]
    assert serious == [], page.url
    assert page.evaluate("document.documentElement.scrollWidth - innerWidth") <= 0, page.url
