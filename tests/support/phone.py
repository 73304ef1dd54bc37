"""An agent's phone: a Chromium of its own, whose storage outlives its closing, and an agent's gestures on it."""

import time

import pytest
from playwright.sync_api import expect

from bulletin.walk import runtime
from tests.support.browser import PATIENCE_MS, PHONE, launch_options, watch_for_errors
from tests.support.people import signed_in
from tests.support.services import wait_for


class Phone:
    def __init__(self, chromium, folder, url, gate):
        self._chromium, self._folder, self._url, self._gate = chromium, folder, url, gate
        self.errors, self.questions = [], []
        self.answer = True

    def switch_on(self, language="en"):
        shown = {"viewport": PHONE, "locale": language, "has_touch": True, "offline": self._gate.is_cut}
        self.context = self._chromium.launch_persistent_context(
            self._folder, base_url=self._url, **shown, **launch_options()
        )
        self.context.set_default_timeout(PATIENCE_MS)
        self.page = self.context.pages[0]
        watch_for_errors(self.page, self.errors)
        self.page.on("dialog", self._reply)

    def _reply(self, dialog):
        self.questions.append(dialog.message)
        dialog.accept() if self.answer else dialog.dismiss()

    def switch_off(self):
        self.context.close()

    def sign_in(self, user):
        session = signed_in(user).cookies["sessionid"].value
        cookie = {"name": "sessionid", "value": session, "url": self._url, "expires": time.time() + 3600}
        self.context.add_cookies([cookie])

    def set_coverage(self, has_coverage):
        self._gate.is_cut = not has_coverage
        self.context.set_offline(not has_coverage)

    def open_board(self, *, with_engine=True):
        """And stay there until the device holds all that it needs."""
        self.page.goto("/")
        self.wait_until("navigator.serviceWorker.controller && store.fact('stock-clock')")
        if with_engine:
            self.wait_until("caches.match('/walk/compiled/' + (await caches.keys())[0].slice(9) + '/site.zip')")

    def wait_until(self, expression):
        wait_for(lambda: self.page.evaluate(f"async () => Boolean(await ({expression}))"), expression, 120)

    def wait_for_engine(self):
        self.page.wait_for_url("**/walk/**")
        self.wait_until("typeof train !== 'undefined' && train.isJudged")

    def walk(self, train, tab="list"):
        self.page.goto(f"/walk/en/#/trains/{train.pk}/0/{tab}")
        expect(self.page.locator("h1")).to_have_text(train.number)

    def press(self, name, within="body"):
        self.page.locator(within).get_by_role("button", name=name, exact=True).first.click()

    def tab(self, name):
        self.page.locator("#tabs").get_by_role("link", name=name).click()
        expect(self.page.locator("#tabs [aria-current]")).to_contain_text(name)

    def enter(self, number, load):
        self.page.get_by_label("Vehicle number").fill(number)
        self.page.locator("#entry-load").fill(load)
        self.page.keyboard.press("Enter")

    def tick(self, label, times):
        for _ in range(times):
            self.press(label, "#thumb")

    def row(self, position):
        return self.page.locator("#rows li").nth(position - 1)

    def expect_queue(self, count):
        expect(self.page.locator("#queue-count")).to_have_text(f"{count} to send" if count else "all sent")

    def expect_verdict(self, *texts):
        for text in texts:
            expect(self.page.locator("#verdict")).to_contain_text(text)


@pytest.fixture
def with_runtime(settings):
    if not runtime.is_installed(settings.INSTALLED_RUNTIME):
        pytest.skip("The offline runtime is not installed: `make test` does that where it has npm")
    settings.RUNTIME_DIR = settings.INSTALLED_RUNTIME


@pytest.fixture
def phone(browser, live_server, gate, transactional_db, agent, tmp_path):
    """Switched on, with the agent signed in. A script error fails the test."""
    with gate:
        device = Phone(browser.browser_type, tmp_path / "profile", live_server.url, gate)
        device.switch_on()
        device.sign_in(agent)
        yield device
        device.switch_off()
    assert device.errors == []
