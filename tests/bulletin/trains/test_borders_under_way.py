"""Once a train has left, its handles and its networks are facts, whatever would be chosen for it now."""

import pytest
from django.utils import timezone

from bulletin.books import changes as book_changes
from bulletin.books import retiring
from bulletin.books.publishing import Review, publish
from bulletin.issued.issuing import issue, withdraw
from bulletin.issued.running import depart, take_back_departure
from bulletin.trains import incidents
from bulletin.trains.journeys import judge_as_told
from bulletin.trains.models import Train
from bulletin.trains.records import IncidentRecord
from tests.support.bulletins import amend, issue_tested, state
from tests.support.crossing import CZECH, IN_P, both_bulletins, front_page, now, regimes
from tests.support.railway import (
    locomotive_number,
    store_beyond,
    store_border,
    store_network,
    store_route,
    store_section,
    wagon_number,
)
from tests.support.trains import consist, make_train, other_consist


@pytest.fixture(autouse=True)
def border(railway):
    store_border()


@pytest.fixture
def crossing():
    return make_train(route="abroad", speed_kmh=100)


def isolate(train, wagon, section):
    return incidents.declare(None, train.pk, None, IncidentRecord(vehicle=wagon_number(wagon), section=section))


def answer(train, wagon, section):
    outcome = isolate(train, wagon, section).outcomes["en"]
    return outcome["kind"], [row["speed_kmh"] for row in outcome["sections"]]


def left(train):
    issue_tested(train)
    depart(None, train.pk)
    return train


def to_turn(leg):
    return [found.message.render("en") for found in leg.assessment.findings if found.code == "settings-change"]


def test_once_it_has_left_a_failed_brake_turns_no_handle_on_paper():
    # With a brake lost, the train has 56 % in G and 60 % in P.
    store_beyond(required_percent=58)
    train = make_train(route="abroad", category="MA80")
    first, second = both_bulletins(train)
    depart(None, train.pk)
    assert (state(first), state(second)) == ("valid", "valid")
    isolate(train, 2, section=3)
    assert (regimes(train), now(train).verdict) == ([{"G"}, {"G"}], "refused")
    at_rest = make_train(number="2", route="abroad", category="MA80", vehicles=Train.objects.get(pk=train.pk).entries())
    assert (regimes(at_rest), now(at_rest).verdict != "refused") == ([{"P"}, {"P"}], True)


def test_withdrawing_a_later_legs_bulletin_lets_its_handles_be_chosen_anew(crossing):
    second = both_bulletins(crossing)[1]
    depart(None, crossing.pk)
    # The train has 67 % in G and 71 % in P.
    store_beyond(required_percent=70)
    assert (regimes(crossing), now(crossing).verdict) == ([{"G"}, {"G"}], "refused")
    withdraw(None, second.pk, "To be turned")
    assert (regimes(crossing), now(crossing).verdict) == ([{"G"}, {"P"}], "compliant")


def test_an_incident_before_the_border_warns_of_what_fails_beyond_it():
    store_beyond(required_percent=62)
    train = make_train(route="abroad", category="MA80")
    both_bulletins(train)
    outcome = isolate(train, 2, section=1).outcomes["en"]
    assert outcome["kind"] == "continue"
    assert outcome["caution"].startswith("This holds only as far as Clairval.")


def new_czech_version():
    draft = book_changes.copy_book(None, "cz-173-1995")
    book_changes.set_figures(None, draft, {"percentages.categories.freight.speed": 70})
    publish(None, draft, timezone.localdate(), accepted_remarks=Review(draft).remarks_key)


def test_a_train_under_way_keeps_the_later_book_too(crossing):
    second = both_bulletins(crossing)[1]
    depart(None, crossing.pk)
    new_czech_version()
    assert (state(second), now(crossing).legs[1].train.book.version) == ("valid", "1")


def test_leaving_revives_no_bulletin_that_a_new_version_had_outdated(crossing):
    second = both_bulletins(crossing)[1]
    new_czech_version()
    depart(None, crossing.pk)
    assert (state(second), now(crossing).legs[1].assessment.speed_kmh) == ("outdated", 70)


def test_a_train_that_gains_a_border_on_the_way_is_told_to_turn_its_handles():
    # It left in G, with 67 %. In P it has 71 %.
    store_beyond(required_percent=70)
    train = left(make_train(route="flat"))
    amend(train, route="abroad")
    assert regimes(train) == [{"G"}, {"P"}]
    assert "Turn the regime handle to P" in front_page(issue(None, train.pk, 2, settings_confirmed=True))


def test_an_incident_beyond_a_border_that_was_gained_counts_the_handles_as_they_left():
    store_beyond(speed_kmh=100)
    train = left(make_train(route="flat"))
    amend(train, route="abroad")
    outcome = isolate(train, 2, section=3).outcomes["en"]
    # In P it would be 95 km/h.
    assert outcome["sections"][0]["speed_kmh"] == 85
    assert "This leg has no valid bulletin. The answer takes the train as braked in G" in outcome["caution"]


def test_a_train_that_loses_its_border_on_the_way_keeps_the_handles_that_were_set_for_it():
    store_route("inland", "H-C")
    store_beyond(speed_kmh=100)
    in_g = [{"before": 2, "rulebook": "sncf-1947", "category": "marchandises"}]
    train = left(make_train(route="home", borders=in_g, **CZECH))
    amend(train, route="inland", borders=[])
    assert (regimes(train), answer(train, 2, section=1)) == ([{"G"}], ("continue", [85]))
    amend(train, braking="P")
    assert regimes(train) == [{"P"}]


@pytest.mark.parametrize("has_left", [True, False])
def test_a_second_failure_is_not_answered_in_a_regime_that_nobody_was_told_to_set(has_left):
    store_beyond(required_percent=64)
    vehicles = consist(6, w4={"load_kg": 0})
    vehicles.insert(1, {"number": locomotive_number(2)})
    train = make_train(route="abroad", category="MA80", braking="G", vehicles=vehicles)
    issue_tested(train)
    if not has_left:
        # With its bulletin outdated, news from the line doesn't mark it as gone.
        amend(train, speed_kmh=75)
    assert answer(train, 2, section=3)[0] == "rescue"
    assert regimes(train) == [{"G"}, {"P"}]
    assert answer(train, 4, section=3)[0] == "rescue"


def test_an_incident_counts_the_handles_as_turned_where_a_bulletin_said_to_turn_them():
    store_beyond(speed_kmh=100)
    train = left(make_train(route="abroad", braking="G", borders=IN_P))
    assert answer(train, 2, section=3) == ("continue", [95])


def test_wagons_set_down_at_the_border_move_no_handle_before_it():
    # At 960 t hauled, the French book wants the locomotive in G, and at 720 t in P.
    express = [{"before": 2, "rulebook": "rfn", "category": "ME100"}]
    train = make_train(route="home", vehicles=consist(12), borders=express, **CZECH)
    both_bulletins(train)
    depart(None, train.pk)
    amend(train, vehicles=consist(12, **{f"w{rank}": {"leaves_after": "H-C"} for rank in (10, 11, 12)}))
    first, second = now(train).legs
    assert [leg.assessment.vehicles[0].regime for leg in (first, second)] == ["G", "P"]
    assert "Turn the regime handle to P" in to_turn(second)[0]
    as_told = judge_as_told(Train.objects.get(pk=train.pk))
    assert [leg.assessment.vehicles[0].regime for leg in as_told.legs] == ["G", "G"]


def test_a_brake_that_is_put_back_on_the_way_counts_again():
    train = make_train(route="abroad", vehicles=consist(12, w3={"brake_state": "isolated"}), category="MA80")
    both_bulletins(train)
    depart(None, train.pk)
    amend(train, vehicles=consist(12))
    assert [leg.assessment.vehicles[3].acts for leg in now(train).legs] == [True, True]


def test_it_leaves_on_its_valid_bulletin_though_a_later_one_was_issued_for_other_handles():
    train = make_train(route="abroad", braking="G")
    first = issue_tested(train)
    amend(train, borders=IN_P)
    issue(None, train.pk, 2, settings_confirmed=True)
    amend(train, borders=[])
    depart(None, train.pk)
    assert (state(first), regimes(train)) == ("valid", [{"G"}, {"G"}])


def test_a_bulletin_that_is_reissued_after_an_incident_is_valid():
    train = make_train(route="abroad", category="ME100", vehicles=consist(12))
    both_bulletins(train)
    isolate(train, 3, section=3)
    assert state(issue(None, train.pk, 2, settings_confirmed=True)) == "valid"


def test_a_later_book_that_is_retired_strands_no_leg_that_has_its_bulletin(crossing):
    both_bulletins(crossing)
    depart(None, crossing.pk)
    retiring.retire(None, "cz-173-1995")
    isolate(crossing, 2, section=3)
    assert state(issue(None, crossing.pk, 2, settings_confirmed=True)) == "valid"


def test_an_earlier_plan_to_cross_does_not_keep_an_inland_train_from_leaving():
    train = make_train(route="abroad", category="ME100", vehicles=consist(12))
    both_bulletins(train)
    amend(train, route="flat", vehicles=consist(12, **{f"w{rank}": {"leaves_after": "A-B"} for rank in (10, 11, 12)}))
    bulletins = both_bulletins(train)
    depart(None, train.pk)
    assert [state(each) for each in bulletins] == ["valid", "valid"]


class TestWhichHandlesAnIncidentCounts:
    """With the second wagon's brake lost beyond the border, the train may go on in P and needs rescue in G."""

    @pytest.fixture(autouse=True)
    def _needs_58(self, border):
        store_beyond(required_percent=58)

    def test_those_of_the_train_that_left_where_a_leg_comes_under_another_book(self):
        store_section("Clairval", "Zaune", code="C-Z", reverse_code="Z-C", network="FR")
        store_route("inland", "A-B", "B-C", "C-Z")
        train = make_train(route="inland", category="MA80", vehicles=consist(6, w6={"leaves_after": "B-C"}))
        both_bulletins(train)
        depart(None, train.pk)
        amend(train, route="abroad")
        assert answer(train, 2, section=3)[0] == "rescue"

    def test_not_those_of_a_bulletin_that_was_outdated_at_departure(self):
        train = make_train(route="abroad", category="MA80", braking="G", borders=IN_P, vehicles=consist(6))
        both_bulletins(train)
        amend(train, borders=[], vehicles=consist(6, w6={"leaves_after": "A-B"}))
        left(train)
        assert answer(train, 2, section=3)[0] == "rescue"

    def test_not_those_of_a_bulletin_that_was_withdrawn(self):
        train = make_train(route="abroad", category="MA80", braking="G")
        both_bulletins(train)
        depart(None, train.pk)
        amend(train, borders=IN_P)
        withdraw(None, issue(None, train.pk, 2, settings_confirmed=True).pk, "Not turned after all")
        assert answer(train, 2, section=3)[0] == "rescue"

    def test_those_that_someone_has_recorded_since(self):
        train = make_train(route="abroad", category="MA80", braking="P")
        both_bulletins(train)
        depart(None, train.pk)
        amend(train, vehicles=[each | {"regime": "G"} for each in consist()])
        assert answer(train, 2, section=3)[0] == "rescue"

    def test_those_of_the_same_border_after_a_diversion(self):
        in_g = {**CZECH, "braking": "G"}
        train = make_train(route="abroad", category="ME100", braking="P", borders=[{"before": 3, **in_g}])
        both_bulletins(train)
        depart(None, train.pk)
        store_section("Bourg", "Épine", code="B-E", reverse_code="E-B", network="FR")
        store_section("Épine", "Clairval", code="E-C", reverse_code="C-E", network="FR")
        store_route("diverted", "A-B", "B-E", "E-C", "C-H")
        amend(train, route="diverted", borders=[{"before": 4, **in_g}])
        assert answer(train, 2, section=4)[0] == "rescue"

    def test_those_of_a_valid_bulletin_with_no_caution(self):
        train = make_train(route="abroad", category="MA80", braking="G", borders=IN_P)
        both_bulletins(train)
        outcome = isolate(train, 2, section=3).outcomes["en"]
        assert (outcome["kind"], outcome["caution"]) == ("continue", None)


def test_a_change_to_a_network_strands_no_train_on_the_line(crossing):
    bulletins = both_bulletins(crossing)
    depart(None, crossing.pk)
    store_network("CZ", "sncf-1947")
    assert [state(each) for each in bulletins] == ["valid", "valid"]
    assert answer(crossing, 2, section=3)[0] == "continue"
    assert take_back_departure(None, crossing.pk).faults


def test_a_section_that_joins_a_network_makes_no_border_for_a_train_on_the_line():
    store_beyond(network=None, forfaitaire=True)
    train = left(make_train(route="abroad"))
    store_beyond()
    assert [leg.train.book.id for leg in now(train).legs] == ["rfn"]
    at_rest = make_train(number="2", route="abroad", vehicles=other_consist())
    assert [leg.train.book.id for leg in now(at_rest).legs] == ["rfn", "cz-173-1995"]
