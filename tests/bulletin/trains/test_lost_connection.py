"""No tap is lost in silence, whatever becomes of the connection. In Chromium."""

from playwright.sync_api import expect

from bulletin.trains import edits
from bulletin.trains.changes import change_train
from tests.support.composer import enter, press, rows, verdict
from tests.support.railway import wagon_number
from tests.support.trains import consist, make_train
from vehicles.numbers import display


def isolate(page, *ranks):
    for rank in ranks:
        rows(page).nth(rank).get_by_role("button", name="Isolate").click()


def isolated(train):
    train.refresh_from_db()
    return [rank for rank, entry in enumerate(train.vehicles) if entry.get("brake_state") == "isolated"]


def opened(open_page, agent):
    train, page = make_train(vehicles=consist(10)), open_page(agent)
    page.goto(train.get_absolute_url())
    expect(page.get_by_text("Margin")).to_be_visible()
    return train, page


def test_three_brakes_isolated_with_no_network_all_arrive_in_order(open_page, agent, railway):
    train, page = opened(open_page, agent)
    page.context.set_offline(True)
    isolate(page, 6, 2, 4)
    enter(page, wagon_number(11), "56")
    said = [f"Isolate {display(wagon_number(rank))}" for rank in (6, 2, 4)]
    expect(page.locator("#pending li")).to_have_text([*said, f"{wagon_number(11)} · 56 t"])

    expect(page.locator(".ruling")).to_be_hidden()
    page.context.set_offline(False)
    expect(rows(page)).to_have_count(12)
    expect(verdict(page)).to_contain_text("486 t")
    expect(page.locator("#pending")).to_be_hidden()
    assert isolated(train) == [2, 4, 6]
    logged = [str(step.change) for step in train.undo_steps.order_by("revision")]
    assert [display(wagon_number(rank)) in line for rank, line in zip((6, 2, 4, 11), logged, strict=True)] == [True] * 4


def test_what_was_never_sent_outlasts_its_tab_and_hides_the_verdict(open_page, agent, railway):
    train, page = opened(open_page, agent)
    for path in ("**/act/", "**/changes/*"):
        page.context.route(path, lambda route: route.abort())
    isolate(page, 2, 4)
    expect(page.locator("#pending li")).to_have_count(2)
    later = page.context.new_page()
    page.close()

    later.goto("/bulletins/")
    expect(later.locator("#waiting-changes")).to_contain_text("not sent yet: 2")
    later.goto(train.get_absolute_url())
    expect(later.get_by_text("changes are waiting")).to_be_visible()
    expect(later.locator(".ruling")).to_be_hidden()
    later.context.unroute("**/changes/*")
    expect(verdict(later)).to_contain_text("486 t")
    assert isolated(train) == [2, 4]


def test_a_change_whose_answer_was_lost_is_not_made_twice(open_page, agent, railway):
    train, page = opened(open_page, agent)
    page.route("**/act/", lambda route: (route.fetch(), route.abort()), times=1)
    with page.expect_response("**/changes/*"):
        press(page, f"Move down {display(wagon_number(1))}")
    expect(rows(page).nth(2)).to_contain_text(display(wagon_number(1)))
    expect(page.locator(".ruling")).to_be_visible()
    train.refresh_from_db()
    assert (train.vehicles[2]["number"], train.revision) == (wagon_number(1), 2)


def test_a_tap_that_a_colleagues_change_overtook_is_made_unless_it_clashes(open_page, agent, railway):
    train, page = opened(open_page, agent)
    page.route("**/poll/*", lambda route: route.fulfill(status=204))
    change_train(None, train.pk, None, edits.remove(train.vehicles[9]["id"]))
    with page.expect_response("**/changes/*"):
        isolate(page, 2)
    assert isolated(train) == [2]
    expect(page.get_by_text("nothing was done")).to_be_hidden()

    change_train(None, train.pk, None, edits.remove(train.vehicles[8]["id"]))
    with page.expect_response("**/changes/*"):
        press(page, f"Move down {display(wagon_number(1))}")
    page.unroute("**/poll/*")
    expect(page.locator("#undecided")).to_contain_text(f"{display(wagon_number(8))} removed")
    press(page, "Make it")
    expect(rows(page).nth(2)).to_contain_text(display(wagon_number(1)))
