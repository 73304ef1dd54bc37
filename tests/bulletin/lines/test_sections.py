import datetime

import pytest
from django.urls import reverse
from django.utils import timezone

from regles import network
from regles.models import LineSection, SpeedLimit
from tests.support.forms import as_drawn
from tests.support.people import signed_in
from tests.support.railway import store_lines, store_route, store_section
from vehicles.reading.faults import InputError

EDIT, NEW = reverse("lines:edit-section", args=["B-C"]), reverse("lines:new-section")
TYPED = {"start": "Dent", "end": "Écluse", "code": "D/E", "reverse_code": "E/D", "speed_kmh": "90"}
GRADIENTS = {"down_permille": "12,5", "up_permille": "0"}


@pytest.fixture
def client(rules_manager):
    store_lines()
    return signed_in(rules_manager)


def add_limit(client, **changed):
    limit = {"speed_kmh": "60", "first_day": "2027-01-12", "last_day": "2027-01-14", **changed}
    return client.post(reverse("lines:add-limit", args=["B-C"]), limit)


def test_a_new_section_is_shown_both_ways_with_its_gradients_swapped(client):
    ways = client.post(NEW, TYPED | GRADIENTS, follow=True).context["ways"]
    assert [(way.code, way.down_permille, way.up_permille) for way in ways] == [("D/E", 12.5, 0), ("E/D", 0, 12.5)]
    assert client.get(reverse("lines:section", args=["E/D"])).context["section"].code == "D/E"
    assert [each.code for each in client.get(reverse("lines:sections"), {"q": "cluse"}).context["page"]] == ["D/E"]


@pytest.mark.parametrize(
    ("changed", "field"),
    [
        ({"up_permille": ""}, "up_permille"),
        ({"down_permille": "61"}, "down_permille"),
        ({"code": "B-A"}, "code"),
        ({"reverse_code": "A-B"}, "reverse_code"),
        ({"code": "A-B"}, "__all__"),
        ({"start": "a\tb"}, "start"),
    ],
)
def test_a_blank_gradient_or_a_code_in_use_is_refused_at_its_field(client, changed, field):
    response = client.post(NEW, TYPED | GRADIENTS | changed)
    assert (list(response.context["form"].errors), LineSection.objects.count()) == ([field], 3)


def test_two_people_never_overwrite_each_other_silently(client):
    mine = as_drawn(client, EDIT)
    client.post(EDIT, mine | {"down_permille": "9"})
    refused = client.post(EDIT, mine | {"speed_kmh": "100"})
    assert (refused.status_code, LineSection.objects.get(code="B-C").down_permille) == (409, 9)
    assert "<del>5</del> → <ins>9</ins>" in refused.text


def test_moving_one_end_cannot_break_a_route_but_a_point_can_be_renamed_everywhere(client):
    renamed = as_drawn(client, EDIT) | {"start": "Bourg-Neuf"}
    assert "break the route" in client.post(EDIT, renamed).context["form"].errors["start"][0]
    client.post(EDIT, renamed | {"renames": "on"})
    assert network.Network().points == ["Amont", "Bourg-Neuf", "Clairval", "Dent"]


def test_a_section_that_a_route_runs_backwards_keeps_that_direction(client):
    store_route("back", "C-B")
    with pytest.raises(InputError, match=r"\[0\].reverse_code: The route \"back\""):
        store_section("Bourg", "Clairval", reverse_code=None)


def test_only_a_section_that_no_route_takes_is_removed(client):
    store_section("Dent", "Est")
    for code in ("D-E", "B-C"):
        client.post(reverse("lines:remove-section", args=[code]))
    assert [each.code for each in LineSection.objects.all()] == ["A-B", "B-C", "C-D"]


def test_the_lowest_limit_applies_both_ways_from_its_first_day_to_its_last(client):
    add_limit(client)
    add_limit(client, speed_kmh="40", first_day="2027-01-14")
    days = [network.sections_by_code(["C-B"], datetime.date(2027, 1, day))["C-B"] for day in range(11, 16)]
    assert [section.temporary_speed_kmh for section in days] == [None, 60, 60, 40, None]


def test_a_limit_of_today_shows_on_its_routes_until_it_is_lifted(client):
    today, route = timezone.localdate(), reverse("lines:route", args=["flat"])
    for _ in range(2):
        add_limit(client, first_day=today, last_day=today + datetime.timedelta(days=1))
    assert "▲ 60 km/h" in client.get(route).text
    assert "Applies today" in client.get(reverse("lines:limits")).text
    client.post(reverse("lines:remove-limit", args=[SpeedLimit.objects.get().pk]))
    assert "▲ 60 km/h" not in client.get(route).text
    assert "Removed the limit of 60 km/h" in client.get(reverse("lines:section", args=["B-C"])).text


@pytest.mark.parametrize(("field", "typed"), [("last_day", "2027-01-11"), ("speed_kmh", "120"), ("first_day", "0000")])
def test_a_limit_that_could_never_apply_is_refused(client, field, typed):
    assert list(add_limit(client, **{field: typed}).context["form"].errors) == [field]


def test_an_agent_reads_lines_and_changes_none(client, agent):
    assert signed_in(agent).get(reverse("lines:section", args=["B-C"])).status_code == 200
    assert [signed_in(agent).post(EDIT).status_code, add_limit(signed_in(agent)).status_code] == [403, 403]
