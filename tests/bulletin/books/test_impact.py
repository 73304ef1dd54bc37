from html import unescape
from re import search

import pytest

from bulletin.books import changes, impact
from bulletin.books.views import impact as impact_page
from tests.bulletin.books.builders import MA100_PERCENT, add_case, address, in_days, published, stored, text_of, tight
from tests.support.timetables import plan, store_plans


@pytest.fixture
def timetable(railway):
    """Two trains braked to 59 %, one to 66 %, and one under the other book."""
    today = {"first_day": in_days(0).isoformat()}
    other = plan("4", rulebook="sncf-1947", category="marchandises", **today)
    store_plans(plan("1", vehicles=tight(), **today), plan("2", **today), plan("3", vehicles=tight(), **today), other)


@pytest.fixture
def raised(draft, timetable):
    changes.set_figures(None, draft, {MA100_PERCENT: 60})
    return draft


def compare(draft, **stretch):
    return impact.compare(draft, stored(draft), impact.Stretch(**stretch))


@pytest.fixture(autouse=True)
def _whatever_the_load(monkeypatch):
    monkeypatch.setattr(impact, "SLICE_S", 600)


def test_trains_that_fall_are_listed_with_the_reason(raised):
    found = compare(raised, days=1)
    assert (found.compared, found.rest) == (3, None)
    assert [(each.plan.number, each.before.speed_kmh, each.after.speed_kmh) for each in found.changes] == [
        ("1", 100, 90),
        ("3", 100, 90),
    ]
    assert "60 % × 990 t → 594 t needed, 590 t available" in str(found.changes[0].reasons[0])


def test_each_day_is_compared_with_the_version_in_force_on_it(draft, timetable):
    published(60, days=1)
    found = compare(draft, days=2).changes
    assert [(each.day, each.is_worse) for each in found] == [(in_days(1), False)] * 2
    assert str(found[0].reasons[0]).startswith("No longer: Runs as MA90")


def test_a_train_whose_category_is_removed_can_no_longer_be_judged(draft, timetable):
    store_plans(plan("5", category="ME120", date=in_days(0).isoformat()))
    changes.remove_category(None, draft, "ME120")
    [found] = compare(draft, days=1).changes
    assert (found.plan.number, found.after.verdict, found.is_worse) == ("5", None, True)
    assert 'no category "ME120"' in str(found.reasons[0])


def test_a_new_book_is_tried_on_the_trains_of_the_one_it_was_copied_from(timetable):
    draft = changes.copy_book(None, "rfn", new_id="own")
    changes.set_figures(None, draft, {MA100_PERCENT: 60})
    assert len(compare(draft, days=1).changes) == 2


def test_slices_cover_each_train_once_and_the_page_counts_what_it_does_not_list(manager, raised, monkeypatch):
    monkeypatch.setattr(impact, "SLICE_S", -1)
    monkeypatch.setattr(impact_page, "MOST_LISTED", 3)

    def follow(query):
        listed = []
        while query:
            context = manager.get(address(raised, f"impact/{query}")).context
            listed += [(each.day, each.plan.number) for each in context["changes"]]
            query = context["following"]
        return listed, context

    listed, last = follow("?days=2")
    assert last["tally"] == {"compared": 6, "worse": 4, "better": 0}
    assert len(listed) == 3
    assert listed + follow(last["unlisted"])[0] == [(in_days(day), number) for day in (0, 1) for number in "13"]


def test_a_comparison_stops_if_the_draft_changes(manager, raised, monkeypatch):
    monkeypatch.setattr(impact, "SLICE_S", -1)
    following = unescape(search(r'hx-get="([^"]+)"', manager.get(address(raised, "impact/")).content.decode())[1])
    add_case(raised)
    assert "changed during the comparison" in text_of(manager.get(following))


@pytest.mark.parametrize("query", ["days=400", "first_day=9999-12-31", "day=0001-01-01", f"after={10**30}"])
def test_absurd_days_are_refused(manager, draft, query):
    assert manager.get(address(draft, f"impact/?{query}")).status_code == 422
