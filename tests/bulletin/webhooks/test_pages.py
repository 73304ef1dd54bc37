import re

import pytest
import time_machine
from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

from bulletin.accounts.roles import Role
from bulletin.journal.models import Entry
from bulletin.webhooks.models import Delivery, Receiver
from bulletin.webhooks.urls import urlpatterns
from tests.bulletin.webhooks.support import deliver
from tests.support.browser import PHONE, assert_accessible
from tests.support.bulletins import issue_tested
from tests.support.people import make_user, signed_in
from tests.support.trains import make_train


@pytest.fixture
def admin(administrator):
    return signed_in(administrator)


@pytest.fixture
def stuck(receiver, listener):
    """The first of two messages, which the receiver has refused."""
    listener.answers = [500]
    for number in "AB":
        issue_tested(make_train(number=number))
    deliver()
    return Delivery.objects.first()


def act(client, name, row, /, **fields):
    return client.post(reverse(f"webhooks:{name}", args=[row.pk]), fields, follow=True)


def form(address, name="Operations"):
    return {"name": name, "address": address, "language": "en"}


def secret_in(response):
    assert "no-store" in response["Cache-Control"]
    return re.search(r'id="secret" value="([^"]+)"', response.text)[1]


def logged():
    return [entry.text_en for entry in Entry.objects.filter(kind="webhook").order_by("pk")]


def test_only_an_administrator_sees_or_changes_anything(stuck):
    ids = {"receiver_id": stuck.receiver_id, "delivery_id": stuck.pk}
    addresses = [
        reverse(f"webhooks:{route.name}", kwargs={name: ids[name] for name in route.pattern.converters})
        for route in urlpatterns
    ]
    for role in set(Role) - {Role.ADMINISTRATOR}:
        client = signed_in(make_user(role))
        assert {client.generic(method, each).status_code for each in addresses for method in ("GET", "POST")} == {403}
        assert "Webhook" not in client.get("/journal/").text


def test_the_secret_is_shown_once_and_no_key_reaches_a_page_the_journal_or_the_log(admin, listener, caplog):
    secret = secret_in(admin.post("/webhooks/", form(f"{listener.url}?key=hunter2")))
    receiver = Receiver.objects.get()
    listener.answers = [401]
    act(admin, "test", receiver)
    assert listener.calls == []
    deliver()
    assert listener.calls[0].verified(secret)["type"] == "webhook.test"
    assert listener.calls[0].path == "/hook?key=hunter2"
    own = [receiver.get_absolute_url(), f"/webhooks/deliveries/{Delivery.objects.get().pk}/"]
    pages = [admin.get(each).text for each in (*own, f"/webhooks/{receiver.pk}/edit/", "/webhooks/", "/journal/")]
    for text in (*pages[:2], caplog.text):
        assert "HTTP 401" in text
    for text in (*pages, caplog.text, str(Entry.objects.values())):
        assert secret not in text
        assert "hunter2" not in text
    assert logged() == [f"Webhook Operations: added, for {listener.url.removesuffix('/hook')}"]


def test_a_bad_address_or_a_name_in_use_is_refused_at_its_field(admin, receiver, listener):
    for given, field in ((form("ftp://operations.invalid/", "Other"), "address"), (form(listener.url), "name")):
        response = admin.post("/webhooks/", given)
        assert (response.status_code, list(response.context["form"].errors)) == (422, [field])
    assert Receiver.objects.count() == 1


def test_editing_keeps_a_hidden_query_unless_the_address_changes(admin, receiver, listener):
    act(admin, "edit", receiver, **form(f"{listener.url}?key=hunter2"))
    act(admin, "edit", receiver, **form(f"{listener.url}?…", "Renamed"))
    assert "type again" in act(admin, "edit", receiver, **form(f"{listener.url}/other?…")).text
    assert Receiver.objects.values_list("name", "address").get() == ("Renamed", f"{listener.url}?key=hunter2")
    assert logged()[-1] == "Webhook Renamed: formerly Operations"


def test_what_waits_goes_at_once_to_a_corrected_address(admin, stuck, listen):
    other = listen()
    act(admin, "edit", stuck.receiver, **form(other.url))
    deliver()
    assert len(other.calls) == 2


def test_reloading_the_page_of_a_new_secret_does_not_replace_it_again(admin, receiver):
    replaces = re.search(r'name="replaces" value="([^"]+)"', admin.get(f"/webhooks/{receiver.pk}/edit/").text)[1]
    secret = secret_in(act(admin, "rotate-secret", receiver, replaces=replaces))
    assert "Nothing was changed" in act(admin, "rotate-secret", receiver, replaces=replaces).text
    assert Receiver.objects.values_list("secret", "former_secret").get() == (secret, receiver.secret)
    assert logged()[1:] == ["Webhook Operations: new secret"]


def test_retry_now_does_not_wait(admin, stuck, listener):
    assert "Held up" in admin.get("/webhooks/").text
    act(admin, "retry", stuck.receiver)
    deliver()
    assert len(listener.calls) == 3
    assert "Up to date" in admin.get("/webhooks/").text


def test_a_skipped_message_lets_the_next_go_and_is_logged(admin, stuck, listener):
    act(admin, "skip", stuck)
    deliver()
    assert list(Delivery.objects.values_list("state", flat=True)) == ["skipped", "delivered"]
    assert "no longer waiting" in act(admin, "skip", stuck).text
    assert logged()[1:] == ["Webhook Operations: bulletin.issued VIL-000001 skipped"]


def test_pausing_resuming_and_removing_are_logged(admin, stuck):
    for name in ("pause", "pause", "resume", "remove"):
        act(admin, name, stuck.receiver)
    changes = [text.removeprefix("Webhook Operations: ") for text in logged()[1:]]
    assert changes == ["paused", "resumed", "removed; messages not delivered: 2"]
    assert not Delivery.objects.exists()


def test_deliveries_are_found_by_bulletin_or_by_id(admin, stuck):
    for text in ("vil-000001", stuck.message_id):
        assert list(admin.get(stuck.receiver.get_absolute_url(), {"q": text}).context["page"]) == [stuck]


def test_the_page_says_when_nothing_is_sending(admin, receiver, listener):
    def warns():
        return "Check that a worker is running" in admin.get(receiver.get_absolute_url()).text

    issue_tested(make_train())
    with time_machine.travel(timezone.now(), tick=False) as clock:
        assert not warns()
        clock.shift(120)
        assert warns()
        listener.answers = [500]
        deliver()
        assert not warns()
        clock.shift(120)
        assert warns()


@pytest.mark.slow
def test_on_a_phone_a_test_is_sent_and_its_answer_appears(open_page, administrator, listener):
    page = open_page(administrator, PHONE)
    page.goto("/accounts/people/")
    page.get_by_role("link", name="Webhooks").click()
    page.get_by_label("Name").fill("Operations")
    page.get_by_label("Address").fill(f"{listener.url}/{'long' * 30}")
    assert_accessible(page)
    page.get_by_role("button", name="Add the webhook").click()
    secret = page.locator("#secret").input_value()
    page.get_by_role("link", name="See the deliveries").click()
    page.get_by_role("button", name="Send a test").click()
    expect(page.get_by_role("row", name="webhook.test")).to_contain_text("To be sent")
    deliver()
    expect(page.get_by_role("row", name="webhook.test")).to_contain_text("Delivered")
    assert_accessible(page)
    page.get_by_role("link", name="webhook.test").click()
    expect(page.get_by_text(listener.calls[0].id)).to_be_visible()
    assert_accessible(page)
    assert listener.calls[0].verified(secret)["data"]["name"] == "Operations"
