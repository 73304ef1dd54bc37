import pytest
from django.urls import reverse

from bulletin.issued.addresses import new_state_url
from tests.support.bulletins import issue_tested
from tests.support.people import signed_in
from tests.support.trains import pass_test


def test_the_public_address_counts_whichever_one_the_request_came_to(settings, rf):
    settings.PUBLIC_URL = settings.SITE_URL = "https://bulletin.example"
    assert new_state_url(rf.post("/", HTTP_HOST="localhost:9000")).startswith("https://bulletin.example/b/")


@pytest.mark.parametrize("public_url", ["", "https://bulletin.example"])
def test_the_agent_is_told_before_and_after_of_a_qr_code_that_no_phone_opens(settings, train, agent, public_url):
    if public_url:
        settings.PUBLIC_URL = settings.SITE_URL = public_url
    client = signed_in(agent)
    pass_test(train)
    dialog = client.get(reverse("trains:issue", args=[train.pk]), headers={"HX-Request": "true"}).text
    assert "Issue the bulletin" in dialog
    page = client.get(issue_tested(train).get_absolute_url()).text
    assert ("will not open on a phone" in dialog) == ("opens only on the server itself" in page) == (not public_url)
