"""A yard's train that crosses into another network."""

import datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from bulletin.books import retiring
from bulletin.issued import verifying
from bulletin.issued.issuing import issue
from bulletin.trains import changes
from bulletin.trains.journeys import judge_many
from bulletin.trains.models import Train
from bulletin.trains.records import TrainRecord
from bulletin.trains.remedies import apply_remedy, remedies_for
from bulletin.web.conflicts import ConflictError
from tests.bulletin.books.builders import text_of
from tests.support.bulletins import amend, issue_tested, state
from tests.support.crossing import CZECH, IN_P, both_bulletins, front_page, now, regimes
from tests.support.forms import as_drawn
from tests.support.people import signed_in
from tests.support.railway import store_beyond, store_border, store_network, store_route
from tests.support.rest import send
from tests.support.trains import consist, make_train, other_consist, pass_test, train_data
from vehicles.reading.faults import InputError
from vehicles.reading.validation import validate


@pytest.fixture
def border(railway):
    store_border()


@pytest.fixture
def crossing(border):
    return make_train(route="abroad", speed_kmh=100)


def test_it_gets_a_leg_and_a_bulletin_for_each_book_on_one_test(crossing):
    legs = now(crossing).legs
    assert [(leg.name, leg.train.book.id, leg.train.category) for leg in legs] == [
        ("Amont → Clairval", "rfn", "MA100"),
        ("Clairval → Hradec", "cz-173-1995", "freight"),
    ]
    first, second = both_bulletins(crossing)
    assert (state(first), state(second), regimes(crossing)) == ("valid", "valid", [{"G"}, {"G"}])
    assert "This leg ends at the border before Clairval – Hradec" in front_page(first)
    assert list(verifying.faults()) == []


def test_the_czech_bulletin_carries_the_record_that_the_decree_asks_for(border):
    long_wagon = {"declared": {"length_m": 49.5}}
    vehicles = consist(10, **{f"w{rank}": long_wagon for rank in range(1, 11)})
    train = make_train(
        route="home", vehicles=vehicles, borders=[{"before": 2, "rulebook": "rfn", "category": "MA80"}], **CZECH
    )
    page = front_page(issue_tested(train))
    # 610 t of 890 t are 68 %, and 67 % after the κ of 515 m.
    for words in (
        "Train 04712",
        "Braking P",
        "cz-173-1995 v1 (from an official text)",
        "not certified",
        "Axles 44 Length 515 m",
        "Total mass 890 t Braked weight 610 t % after κ 67 %",
        "Brakes cut in 11, of which 11 in P",
        "Length factor κ 0.99 % required 37 %",
        ": brake test. Applied by Driver",
        "Place: Villeneuve.",
        "leaves it to the operator: the mixing of G and P, unbraked vehicles in a row, holding a standing train",
    ):
        assert words in page


def test_a_train_in_both_modes_has_each_need_beside_the_percentage_that_meets_it(border):
    store_beyond(speed_kmh=90, down_permille=8, stopping_distance_m=1000)
    store_route("inland", "C-H")
    vehicles = consist(10, **{f"w{rank}": {"declared": {"length_m": 66}} for rank in range(1, 11)})
    vehicles[0]["regime"] = "G"
    page = front_page(issue_tested(make_train(route="inland", vehicles=vehicles, **CZECH)))
    # 590 t of 890 t are 66 %, and 60 % after the κ of 680 m in P.
    assert "for P % after κ 60 % Length factor κ 0.91 % required 46 %" in page
    assert "for G % after κ 66 % Length factor κ 1 % required 60 %" in page


def test_only_the_books_own_kind_of_test_is_offered_or_taken(border, agent):
    store_route("inland", "C-H")
    train = make_train(route="inland", **CZECH)
    pass_test(train)
    dialog = signed_in(agent).get(f"/trains/{train.pk}/brake-test/").text
    assert (dialog.count('name="kind"'), "essai" in dialog) == (1, False)
    with pytest.raises(InputError, match="cz-173-1995 knows only these tests: complet"):
        pass_test(train, "continuite")


def test_what_is_turned_at_the_border_is_on_both_bulletins_and_both_setting_lists(border, api):
    train = make_train(route="abroad", braking="G", borders=IN_P)
    order = "Before Clairval – Hradec, the handles must be reset. Turn the regime handle to P: vehicles 1 to 6."
    first, second = both_bulletins(train)
    assert regimes(train) == [{"G"}, {"P"}]
    assert [order in front_page(each) for each in (first, second)] == [True, True]
    for leg in (1, 2):
        listed = send(api, "GET", f"trains/{train.pk}/legs/{leg}/settings/", Accept_Language="en").json()
        assert listed["at_borders"] == [order]
    assert list(verifying.faults()) == []
    amend(train, borders=[])
    assert (state(first), state(second)) == ("outdated", "outdated")


def test_the_agent_at_the_origin_sees_that_it_fails_further_on(crossing, agent):
    store_beyond(max_length_m=80)
    page = text_of(signed_in(agent).get(crossing.get_absolute_url()))
    assert "From Clairval, under cz-173-1995, the train may not go on." in page
    assert "90 m, where 80 m is the most" in page
    assert "may not go on" in signed_in(agent).get(f"/trains/{crossing.pk}/issue/").text
    assert now(crossing).verdict == "refused"


def test_a_remedy_beyond_the_border_sets_wagons_down_at_the_border(crossing):
    store_beyond(max_length_m=80)
    after = apply_remedy(None, crossing.pk, None, 2, 1)
    assert ([len(leg.indices) for leg in after.legs], after.verdict) == ([6, 5], "compliant")


def test_a_remedy_that_changes_the_braking_changes_it_for_that_border_alone(border):
    store_beyond(required_percent=70)
    train = make_train(route="abroad", speed_kmh=100, braking="G", borders=[IN_P[0] | {"braking": "G"}])
    journey = now(train)
    assert remedies_for(journey, journey.legs[1])[0].summary.render("en").startswith("Brake the train in P.")
    after = apply_remedy(None, train.pk, None, 2, 1)
    assert (after.stored.braking, after.stored.borders, after.verdict) == ("G", IN_P, "compliant")


def test_a_book_off_its_network_is_refused_with_the_place(border):
    with pytest.raises(InputError, match=r"rulebook: .*rfn may not judge on Hradec – Clairval: its network, Net CZ"):
        make_train(route="home")
    with pytest.raises(InputError, match=r"borders\[0\]\.rulebook: .*rfn may not judge on Clairval – Hradec"):
        make_train(route="abroad", borders=[{"before": 3, "rulebook": "rfn", "category": "MA80"}])


def test_a_document_states_its_borders_and_is_told_where_one_lacks(border, api):
    document = {"number": "1", "rulebook": "rfn", "category": "MA100", "route": ["B-C", "C-H"], "vehicles": consist()}
    [error] = send(api, "POST", "checks/", document, Accept_Language="en").json()["errors"]
    assert (error["path"], error["message"][-30:]) == ("route[1]", "Add a border before section 2.")
    result = send(api, "POST", "checks/", document | {"borders": [{"before": 2, **CZECH}]}).json()
    assert [row["rulebook"] for row in result["sections"]] == ["rfn", "cz-173-1995"]
    spelled_out = send(api, "GET", "routes/abroad/sections/").json()
    assert send(api, "POST", "checks/", document | spelled_out).status_code == 400


def test_where_the_network_leaves_a_choice_the_form_asks_once(border, agent):
    client = signed_in(agent)
    typed = {"number": "7", "departure": "2031-01-12T10:00", "route": "home", "category": "cz-173-1995/freight"}
    asked = client.post("/trains/new/", as_drawn(client, "/trains/new/") | typed)
    assert "enters the network Net FR before Clairval – Bourg. Under which book and category?" in asked.text
    assert ("Category from Clairval" in asked.text, Train.objects.count()) == (True, 0)
    assert client.post("/trains/new/", as_drawn(client, asked) | {"border_2": "rfn/MA90"}).status_code == 302
    train = Train.objects.get()
    assert train.borders == [{"before": 2, "rulebook": "rfn", "category": "MA90"}]

    heading = f"/trains/{train.pk}/heading/"
    client.post(heading, as_drawn(client, heading) | {"border_2_braking": "P"})
    assert Train.objects.get().borders[0]["braking"] == "P"
    client.post(heading, as_drawn(client, heading) | {"route": "flat", "category": "rfn/MA100"})
    assert Train.objects.get().borders == []
    assert changes.undo(None, train.pk, None).stored.borders[0]["category"] == "MA90"


def test_a_braking_for_the_border_needs_no_category_where_the_network_gives_one(crossing, agent):
    client, heading = signed_in(agent), f"/trains/{crossing.pk}/heading/"
    client.post(heading, as_drawn(client, heading) | {"braking": "G", "border_3_braking": "P"})
    assert (Train.objects.get().borders, regimes(crossing)) == (IN_P, [{"G"}, {"P"}])


def test_a_network_may_say_how_a_train_enters_and_a_train_comes_home_as_it_left(border):
    store_route("round", "B-C", "C-H", "H-C", "C-B")
    round_trip = make_train(route="round", category="MA90")
    assert [leg.train.category for leg in now(round_trip).legs] == ["MA90", "freight", "MA90"]
    assert [leg.turned for leg in now(round_trip).legs] == [False, False, True]
    store_network("FR", "rfn", entering={"rulebook": "rfn", "category": "MA80"})
    entering = make_train(number="2", route="home", vehicles=other_consist(), **CZECH)
    assert [leg.train.category for leg in now(entering).legs] == ["freight", "MA80"]


def test_a_program_that_knows_no_borders_takes_none_away(border):
    train = make_train(route="abroad", borders=IN_P, required_percent=50)
    replaced = changes.replace_train(None, train.pk, None, validate(TrainRecord, train_data(route="abroad"))).stored
    assert (replaced.borders, replaced.required_percent) == (IN_P, 50)


def test_a_retired_book_beyond_the_border_gives_no_new_bulletin(crossing):
    first = issue_tested(crossing)
    retiring.retire(None, "cz-173-1995")
    assert ([leg.assessment.verdict for leg in now(crossing).legs], state(first)) == (["compliant", "refused"], "valid")
    with pytest.raises(ConflictError, match="retired the rule book cz-173-1995"):
        issue(None, crossing.pk, 2, settings_confirmed=True)


def test_more_crossing_trains_take_no_more_queries(crossing):
    def queries():
        trains = list(Train.objects.all())
        with CaptureQueriesContext(connection) as made:
            judge_many(trains)
        return len(made)

    before = queries()
    make_train(number="2", route="abroad", departure=(crossing.departure + datetime.timedelta(seconds=1)).isoformat())
    assert queries() == before
