from django.utils import timezone
from playwright.sync_api import expect

from bulletin.accounts.models import SignInEvent
from bulletin.accounts.tokens import create_token
from tests.support.browser import PHONE, assert_accessible
from tests.support.bulletins import issue_tested


def test_the_administrators_pages_are_accessible_on_a_phone_at_night(open_page, administrator, agent):
    create_token("operations", expires_on=timezone.localdate())
    SignInEvent.objects.create(event="failed", method="oidc", cause="bad-answer", address=":".join(["2001"] * 8))
    page = open_page(administrator, viewport=PHONE, language="fr", theme="dark")
    for address in ("people/", f"people/{agent.pk}/", "yards/", "tokens/", "sign-ins/"):
        page.goto(f"/accounts/{address}")
        assert_accessible(page)


def test_the_language_of_a_bulletins_qr_page_is_switched_without_signing_in(open_page, train):
    page = open_page(viewport=PHONE, language="fr")
    page.goto(f"/b/{issue_tested(train).code}")
    address = page.url
    page.get_by_role("button", name="English").click()
    expect(page.locator("html")).to_have_attribute("lang", "en")
    assert page.url == address


def test_the_rest_reference_is_browsed_and_tried_with_nothing_from_another_site(open_page, reader, live_server):
    page, asked = open_page(reader), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto("/api/v1/docs/")
    page.get_by_role("button", name="Authorize", exact=True).click()
    page.locator(".auth-container input").fill(create_token("trial"))
    page.get_by_role("button", name="Apply credentials").click()
    page.locator(".btn-done").click()
    page.get_by_role("link", name="Access", exact=True).click()
    page.get_by_text("Learn whether the token works").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text("token:trial")
    assert [url for url in asked if not url.startswith((live_server.url, "data:"))] == []
