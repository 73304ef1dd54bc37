"""What the manual's recipe counts on: a new rule can take any cure, and its figure says which way is stricter."""

import pytest

from regles.engine.codes import Code, Cure
from regles.engine.figures import Stricter
from regles.engine.findings import Breach
from regles.engine.formation import positions_of
from regles.engine.remedies import find_remedies
from regles.engine.remedies.proposals import PLANS
from regles.engine.rules import composition
from regles.engine.rules.composition import CompositionRules
from regles.engine.rules.unbraked_runs import units_of
from tests.support.notation import codes, judged

THREE_UNBRAKED = "loco 100t G=100, 3 × wagon 20t G=20, " + "wagon 10t pipe, wagon 20t G=20, " * 3 + "wagon 20t G=20"


@pytest.fixture
def under_a_new_rule(monkeypatch):
    """At most two unbraked vehicles in the whole train. It borrows a code that has no cure of its own."""

    def breaches(formation, rules):
        if units_of(formation.unbraked) > 2:
            code = Code.MARKINGS_IMPLAUSIBLE
            yield Breach(code, code.heading, rules.tail, positions_of(formation.unbraked))

    def judge(cure, train=THREE_UNBRAKED):
        monkeypatch.setattr(composition, "breaches", breaches)
        monkeypatch.setattr(Code.MARKINGS_IMPLAUSIBLE, "cure", cure)
        assessment = judged(train, composition={"tail": True})
        assert codes(assessment) == {"markings-implausible"}
        return assessment

    return judge


def test_every_cure_has_its_plans():
    assert set(PLANS) == set(Cure)


@pytest.mark.parametrize("cure", Cure, ids=lambda cure: cure.name)
def test_no_cure_breaks_the_search_or_offers_a_refused_train(under_a_new_rule, cure):
    remedies = find_remedies(under_a_new_rule(cure))
    assert [each for each in remedies if each.assessment.verdict == "refused"] == []


def test_the_cure_for_a_limit_sets_off_no_more_than_it_must(under_a_new_rule):
    (remedy,) = find_remedies(under_a_new_rule(Cure.SET_OFF_ENOUGH))
    assert str(remedy.summary) == "Set off: vehicle 9 (wagon 8), no. V9."


def test_that_cure_prefers_one_articulated_vehicle_to_two_others(under_a_new_rule):
    train = THREE_UNBRAKED.replace("pipe", "pipe units=2", 1)
    best, *_ = find_remedies(under_a_new_rule(Cure.SET_OFF_ENOUGH, train))
    assert str(best.summary) == "Set off: vehicle 5 (wagon 4), no. V5."


def test_a_rule_that_the_method_has_too_is_reported_once():
    assessment = judged("loco 100t G=100, wagon 20t pipe", composition={"tail": True})
    assert [finding.code for finding in assessment.findings] == ["tail-unbraked"]


def test_each_figure_of_a_composition_rule_says_which_way_is_stricter():
    figures = {
        name: about for name, about in CompositionRules.model_fields.items() if "Figure" in str(about.annotation)
    }
    assert len(figures) >= 9
    assert [name for name, about in figures.items() if not set(about.metadata) & set(Stricter)] == []
