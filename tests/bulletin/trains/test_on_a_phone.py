"""The composer in one hand, with a train far longer than the screen."""

import pytest
from playwright.sync_api import expect

from tests.support.browser import DESKTOP, PHONE, assert_accessible
from tests.support.composer import enter, press, verdict
from tests.support.railway import wagon_number
from tests.support.trains import consist, make_train

# A vehicle's number is stretched over its whole cell, and a box over its label.
SMALL_TARGETS = """() => [...document.querySelectorAll("#composer :is(a, button, summary, input)")]
    .filter((each) => each.checkVisibility())
    .map((each) => each.matches(".identity button") ? each.parentElement : each.closest("label") ?? each)
    .filter((each) => Math.min(each.offsetWidth, each.offsetHeight) < 44)
    .map((each) => each.outerHTML)"""
IS_UNCOVERED = """(element) => {
    const { left, right, top, bottom } = element.getBoundingClientRect();
    return [top + 4, bottom - 4].every((y) => element.contains(document.elementFromPoint((left + right) / 2, y)));
}"""


@pytest.fixture
def open_train(open_page, agent, railway):
    def opened(viewport=PHONE, language="en", **by_rank):
        page = open_page(agent, viewport, language)
        page.goto(make_train(vehicles=consist(20, **by_rank)).get_absolute_url())
        expect(page.locator("#advice > .stack")).to_be_attached()
        return page

    return opened


def bar(page):
    return page.locator("#next-step")


def under_the_thumb(page, name):
    action = bar(page).get_by_text(name)
    expect(action).to_be_in_viewport(ratio=1)
    expect(verdict(page)).to_be_in_viewport(ratio=1)
    assert action.bounding_box()["y"] > PHONE["height"] - 100
    assert page.evaluate(SMALL_TARGETS) == []
    return action


def test_each_step_from_a_refusal_to_the_pdf_is_under_the_thumb(open_train):
    page = open_train(w20={"brake_state": "isolated"})
    under_the_thumb(page, "See the remedies").click()
    expect(page.locator(".remedy").first).to_be_in_viewport(ratio=1)
    press(page, "Apply")

    under_the_thumb(page, "Record the test").click()
    page.get_by_label("Brake applied by").fill("Driver")
    press(page, "Record the test", "dialog")

    under_the_thumb(page, "Issue the bulletin").click()
    page.get_by_label("I have checked").check()
    press(page, "Issue the bulletin", "dialog")

    pdf = page.request.get(under_the_thumb(page, "Open the PDF").get_attribute("href"))
    assert pdf.body().startswith(b"%PDF")
    assert_accessible(page)


@pytest.mark.parametrize(
    ("language", "of_train", "of_vehicle"),
    [
        ("en", ["Mass", "Length", "Braked"], ["Gross", "Setting", "Braked"]),
        ("fr", ["Masse", "Longueur", "Masse freinée"], ["Masse brute", "Réglage", "Masse freinée"]),
    ],
)
def test_every_figure_has_its_label(open_train, language, of_train, of_vehicle):
    page = open_train(language=language)
    expect(verdict(page).locator("dt")).to_have_text(of_train)
    assert all(label.evaluate(IS_UNCOVERED) for label in verdict(page).locator("dt").all())
    figures = page.locator(".vehicles li").last.locator(".mass, .setting, .braked")
    labels = figures.evaluate_all("(all) => all.map((each) => getComputedStyle(each, '::before').content)")
    assert labels == [f'"{label}"' for label in of_vehicle]
    assert_accessible(page)


def test_the_bar_covers_nothing(open_train):
    page = open_train()
    expect(bar(page)).to_be_visible()
    page.locator(".vehicles [name=selected]").nth(5).check()
    assert page.locator("#selection").evaluate(IS_UNCOVERED)
    # The last card is fetched only once it comes into view.
    page.locator(".colophon").scroll_into_view_if_needed()
    expect(page.get_by_text("these figures change no verdict")).to_be_visible()
    page.evaluate("scrollTo(0, document.body.scrollHeight)")
    assert page.locator(".colophon").evaluate(IS_UNCOVERED)

    # As a keyboard leaves the screen.
    for height in (500, 400):
        page.set_viewport_size(PHONE | {"height": height})
        for field in (page.locator("#entry-number"), page.locator("#entry-load")):
            page.evaluate("scrollTo(0, 0)")
            field.focus()
            assert field.evaluate(IS_UNCOVERED)


def test_the_bar_is_hidden_during_an_outage(open_train):
    page = open_train()
    expect(bar(page)).to_be_visible()
    page.context.set_offline(True)
    enter(page, wagon_number(1), "0")
    expect(page.locator("#outage")).to_be_visible()
    page.locator("#entry-number").blur()
    expect(bar(page)).to_be_hidden()


def test_a_desk_has_no_bar(open_train):
    page = open_train(DESKTOP)
    expect(page.locator("#record-test")).to_be_in_viewport()
    expect(bar(page)).to_be_hidden()
