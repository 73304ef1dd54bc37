import pytest
from django.urls import reverse

from bulletin.lines.records import RouteRecord
from regles.models import Route
from regles.network import Network
from tests.support.forms import as_drawn
from tests.support.people import signed_in
from tests.support.railway import store_route, store_section
from vehicles.reading.faults import InputError

NEW = reverse("lines:new-route")


@pytest.fixture
def client(rules_manager):
    """Amont to Dent by Bourg, or further by Clairval; Est is reached from Dent and never left."""
    store_section("Amont", "Bourg")
    store_section("Bourg", "Dent")
    store_section("Amont", "Clairval", length_m=30_000)
    store_section("Clairval", "Dent")
    store_section("Dent", "Est", reverse_code=None)
    return signed_in(rules_manager)


def steps(code):
    return [
        ("⇄" if step.reverses else "") + step.section for step in RouteRecord.of(Route.objects.get(code=code)).steps
    ]


def find(client, address=NEW, **points):
    return as_drawn(client, client.post(address, as_drawn(client, address) | points))


def test_the_shortest_way_is_found_unless_a_point_asks_for_another(client):
    assert [link.code for link in Network().way_through(["dent", "AMONT"])] == ["D-B", "B-A"]
    assert [link.code for link in Network().way_through(["Amont", "Clairval", "Est"])] == ["A-C", "C-D", "D-E"]


@pytest.mark.parametrize(
    ("points", "fault"),
    [
        (["Est", "Dent"], "No sections lead from Est"),
        (["Amont", "Burg"], 'Did you mean "Bourg"'),
        (["Est"] * 2, "itself"),
    ],
)
def test_a_way_that_does_not_exist_is_refused_at_its_point(client, points, fault):
    with pytest.raises(InputError, match=rf"point\[1\]: .*{fault}"):
        Network().way_through(points)


def test_a_route_is_shown_before_it_is_saved_and_is_named_after_its_ends(client):
    shown = find(client, start="Amont", via1="Clairval", end="Est")
    assert not Route.objects.exists()
    page = client.post(NEW, shown | {"reverses": "2", "save": ""}, follow=True)
    assert (page.context["route"].name, steps("AMO-EST")) == ("Amont → Est", ["A-C", "C-D", "⇄D-E"])
    assert page.text.count('<line class="track') == 3


def test_points_changed_after_the_search_are_searched_again_and_not_saved(client):
    response = client.post(NEW, find(client, start="Amont", end="Est") | {"end": "Clairval", "save": ""})
    assert (as_drawn(client, response)["section"], Route.objects.count()) == (["A-C"], 0)


def test_a_reversal_is_proposed_where_the_way_turns_back_or_another_route_has_one(client):
    assert find(client, start="Amont", via1="Bourg", end="Amont")["reverses"] == ["1"]
    store_route("known", "C-D", "⇄D-B")
    assert find(client, start="Bourg", via1="Dent", end="Clairval")["reverses"] == ["1"]
    assert "reverses" not in find(client, start="Bourg", end="Est")


def test_the_return_route_reverses_at_the_same_point(client):
    store_route("out", "C-A", "A-B", "⇄B-D")
    client.post(NEW, as_drawn(client, f"{NEW}?back=out") | {"code": "back", "save": ""})
    assert steps("back") == ["D-B", "⇄B-A", "A-C"]


def test_one_of_two_parallel_sections_can_be_chosen(client):
    store_section("Amont", "Bourg", code="old", reverse_code=None, length_m=25_000)
    shown = find(client, start="Amont", end="Bourg")
    client.post(NEW, shown | {"section": "old", "save": ""})
    assert (shown["section"], steps("AMO-BOU")) == (["A-B"], ["old"])


def test_a_new_route_never_replaces_another_and_a_stale_edit_is_refused(client):
    store_route("AMO-BOU", "A-C")
    assert client.post(NEW, find(client, start="Amont", end="Bourg") | {"save": ""}).status_code == 409
    edit = reverse("lines:edit-route", args=["AMO-BOU"])
    mine = find(client, edit, end="Dent") | {"save": ""}
    store_route("AMO-BOU", "A-B")
    refused = client.post(edit, mine)
    assert (refused.status_code, steps("AMO-BOU")) == (409, ["A-B"])
    client.post(edit, as_drawn(client, refused) | {"save": ""})
    assert steps("AMO-BOU") == ["A-B", "B-D"]


def test_sections_that_do_not_join_are_refused(client):
    response = client.post(NEW, find(client, start="Amont", end="Dent") | {"section": ["A-B", "C-D"], "save": ""})
    assert ("but the one before ends at Bourg" in response.text, Route.objects.count()) == (True, 0)


def test_the_list_finds_a_route_by_a_point_on_its_way_and_totals_it(client):
    store_route("north", "A-B", "B-D")
    store_route("south", "A-C", "C-D")
    [route] = client.get(reverse("lines:routes"), {"q": "clair"}).context["page"]
    assert (route.code, route.sections, route.length_m) == ("south", 2, 50_000)
    client.post(reverse("lines:remove-route", args=["south"]))
    assert Route.objects.get().code == "north"
