import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from bulletin.accounts.models import SignInEvent
from tests.support.browser import PHONE, assert_accessible


@pytest.mark.slow
def test_an_agent_signs_in_again_from_the_walk_and_signs_out(open_page, provider, configure, live_server, train):
    def sign_in_as(subject):
        page.get_by_role("link", name="Use my company account").click()
        page.get_by_placeholder("sub").fill(subject)
        page.get_by_role("button", name="Authorize").click()

    configure(**provider.register(live_server.url))
    provider.knows("stranger", groups=[])
    provider.knows("u1", groups=["vil"], name="Zoé Le Gall")
    page = open_page(viewport=PHONE)
    page.goto(f"/trains/{train.pk}/")
    sign_in_as("stranger")
    expect(page.get_by_role("alert")).to_contain_text("None of your groups")
    assert_accessible(page)
    sign_in_as("u1")
    expect(page.locator("body")).to_have_attribute("data-user-name", "Zoé Le Gall")

    walk = f"{live_server.url}/walk/en/#/trains/{train.pk}/0/list"
    page.goto(walk)
    expect(page.locator("h1")).to_have_text(train.number)
    Session.objects.all().delete()
    page.reload()
    page.locator("#sign-in").click()
    sign_in_as("u1")
    expect(page).to_have_url(walk)
    expect(page.locator("h1")).to_have_text(train.number)

    # From a page at rest: one that is still storing trains gives a script error when its store is erased.
    page.goto("/accounts/password/")
    page.evaluate("sending.sync()")
    page.get_by_text("More", exact=True).click()
    page.get_by_role("button", name="Sign out").click()
    page.get_by_role("link", name="Use my company account").click()
    expect(page.get_by_placeholder("sub")).to_be_visible()
    assert provider.asked["prompt"] == "login"
    events = SignInEvent.objects.order_by("pk").values_list("event", flat=True)
    assert list(events) == ["failed", "signed-in", "signed-in", "signed-out"]
