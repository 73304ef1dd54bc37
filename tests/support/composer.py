"""An agent's gestures in the composer, in a browser."""

from playwright.sync_api import expect

from tests.support.browser import assert_accessible


def verdict(page):
    return page.locator("#verdict")


def rows(page):
    return page.locator(".vehicles li")


def press(page, name, within="body"):
    page.locator(within).get_by_role("button", name=name, exact=True).first.click()


def enter(page, number, load=""):
    page.get_by_label("Vehicle number").focus()
    page.keyboard.type(number)
    page.keyboard.press("Tab")
    page.keyboard.type(f"{load}\n")


def record_test(page, due):
    expect(page.locator("#departure")).to_contain_text(due)
    press(page, "Record the test")
    page.get_by_label("Brake applied by").fill("Driver")
    assert_accessible(page)
    press(page, "Record the test", "dialog")
    expect(page.locator("#issue")).to_be_enabled()


def issue(page):
    page.locator("#issue").click()
    page.get_by_label("I have checked").check()
    expect(page.get_by_text("entered but is not in this list")).to_be_hidden()
    assert_accessible(page)
    page.locator("dialog").get_by_role("button", name="Issue the bulletin").dblclick()
    expect(page.locator("#departure")).to_contain_text("Valid")
