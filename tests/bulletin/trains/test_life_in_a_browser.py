"""From a test on the wrong train to the arrival, in Chromium."""

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from tests.support.browser import DESKTOP, PHONE, assert_accessible
from tests.support.composer import issue, press, record_test, verdict
from tests.support.trains import pass_test


@pytest.mark.parametrize("viewport", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_a_train_is_tested_again_issued_leaves_and_arrives(open_page, agent, train, viewport):
    pass_test(train)
    page = open_page(agent, viewport)
    page.on("dialog", lambda question: question.accept())
    page.goto(train.get_absolute_url())
    press(page, "Void the last test")
    page.get_by_label("Reason for voiding").fill("Wrong train")
    assert_accessible(page)
    press(page, "Void the test")
    expect(verdict(page)).to_contain_text("Don't leave yet: it needs its brake test")

    record_test(page, "Full test")
    issue(page)
    expect(verdict(page)).to_contain_text("May leave")
    press(page, "The train has left")
    expect(verdict(page)).to_contain_text("Under way")
    assert_accessible(page)

    press(page, "The train has arrived")
    expect(verdict(page)).to_contain_text("Journey ended")
    expect(page.get_by_label("Vehicle number")).to_be_hidden()
    assert_accessible(page)


def test_a_departure_is_said_afterwards(open_page, agent, bulletin):
    page = open_page(agent, PHONE)
    page.goto(bulletin.train.get_absolute_url())
    press(page, "It left earlier")
    page.get_by_label("It left at").fill("2020-01-01T06:00")
    press(page, "Save")
    expect(page.get_by_text("Expected a time between the issue of its bulletin and now.")).to_be_visible()
    assert_accessible(page)
    page.get_by_label("It left at").fill(f"{timezone.localtime():%Y-%m-%dT%H:%M}")
    press(page, "Save")
    expect(verdict(page)).to_contain_text("Under way")
