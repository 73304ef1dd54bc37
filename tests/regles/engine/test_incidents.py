import pytest

from regles.engine.incidents import after_isolation
from regles.engine.train import Notice
from tests.support.notation import codes, document, read
from vehicles.i18n import Message
from vehicles.reading.faults import InputError

# 600 t braked of 1,000 t.
TRAIN = "loco 100t G=60, 9 × wagon 100t G=60"
TABLES = {
    "stop": [{"speeds_kmh": [80], "rows": [{"permille": 20, "percents": [47]}]}],
    "derive": {
        "rows": [{"permille": 0, "percent": 0}, {"permille": 10, "percent": 24}, {"permille": 20, "percent": 42}]
    },
}


def outcome(positions, start=0, train=TRAIN, category="MA100", route="forfaitaire", tables=None, **others):
    return after_isolation(read(document(train, category, route, **others), tables), positions, start)


def test_the_rest_of_the_route_gets_its_speeds():
    found = outcome([3], 1, route="forfaitaire 40km/h, forfaitaire, forfaitaire 70km/h")
    assert (found.kind, found.speeds_kmh) == ("continue", [90, 70])
    assert [row.section.name for row in found.assessment.sections] == ["S2", "S3"]
    assert "70 km/h" in found.summary.render("en")
    assert found.working[0].render("en").startswith("Runs as MA90")


@pytest.mark.parametrize(("position", "kind"), [(2, "undecided"), (10, "continue")])
def test_an_earlier_reversal_has_changed_which_wagon_is_last(position, kind):
    assert outcome([position], 2, route="forfaitaire, forfaitaire reverses, forfaitaire").kind == kind
    assert outcome([position], 1, route="forfaitaire, forfaitaire reverses").kind == kind


def test_two_reversals_bring_the_listed_order_back():
    assert outcome([2], 2, route="forfaitaire, forfaitaire reverses, forfaitaire reverses").kind == "continue"


def test_a_third_reversal_turns_the_train_again():
    assert outcome([2], 3, route="forfaitaire" + ", forfaitaire reverses" * 3).kind == "undecided"


def test_a_reversal_that_is_still_ahead_has_not_changed_the_order():
    assert outcome([2], 0, route="forfaitaire, forfaitaire reverses").speeds_kmh == [90, None]


def test_a_reversal_that_is_still_ahead_brings_its_own_settings_and_its_other_locomotive():
    route = "forfaitaire, forfaitaire reverses"
    found = outcome([], 0, "loco 100t G=100, 6 × wagon 80t GP=80", route=route, braking="LL")
    assert (found.kind, found.assessment.after_reversal[-1].regime) == ("continue", "P")
    assert outcome([2], 0, "2 × loco 100t G=100, 8 × wagon 100t G=80", route=route).speeds_kmh == [100, None]


def test_after_a_reversal_either_locomotive_may_be_leading():
    train, route = "2 × loco 100t G=100, 8 × wagon 100t G=80", "forfaitaire, forfaitaire reverses"
    assert "head-unbraked" in codes(outcome([2], 1, train, route=route).assessment)
    assert outcome([2], 0, train).kind == "continue"


def test_a_train_that_fails_further_on_runs_that_far_and_no_further():
    found = outcome([2], route="forfaitaire, forfaitaire 60km/h, forfaitaire reverses, forfaitaire")
    assert (found.kind, found.speeds_kmh) == ("rescue", [90, 60, None, None])
    assert "must stop before S3" in found.summary.render("en")


def test_nothing_is_prescribed_anew_on_the_line():
    # The first wagon was isolated at departure, for the allowance of 200 t in P. It stays so.
    train = "loco 100t G=100, 3 × wagon 100t P=100, 6 × wagon 100t G=100"
    assert [item.braked_t for item in outcome([3], train=train).assessment.vehicles[1:4]] == [0, 0, 100]


def test_the_settings_of_the_reversal_hold_after_it():
    found = outcome(
        [], 1, "loco 100t G=100, 6 × wagon 80t GP=80", route="forfaitaire, forfaitaire reverses", braking="LL"
    )
    assert [(item.position, item.regime) for item in found.assessment.vehicles[-2:]] == [(3, "G"), (2, "P")]


@pytest.mark.parametrize(
    ("positions", "route", "kind", "speeds"),
    [
        ([2, 3, 4], "forfaitaire up=20, forfaitaire", "last-resort", [20, None]),  # 420 t for 420 t
        ([2, 3, 4], "forfaitaire up=20 temporary=10", "last-resort", [10]),
        ([2, 3, 4, 5], "forfaitaire up=20", "rescue", [None]),
        ([2, 3, 4, 5], "forfaitaire down=10", "last-resort", [20]),
        ([6, 7, 8], "forfaitaire down=10", "last-resort", [20]),  # 120 t in the second half, for 120 t
        ([6, 7, 8, 9], "forfaitaire down=10", "rescue", [None]),
        (range(1, 11), "forfaitaire", "rescue", [None]),  # nothing is needed on the level, but nothing brakes
    ],
)
def test_the_last_resort_asks_for_the_derive_weight(positions, route, kind, speeds):
    found = outcome(positions, route=route, tables=TABLES)
    assert (found.kind, found.speeds_kmh) == (kind, speeds)
    assert any("Dérive on" in line.render("en") for line in found.working)


@pytest.mark.parametrize(("positions", "warned"), [([10], True), ([2, 3, 4], False)])
def test_the_last_resort_warns_of_an_unbraked_tail(positions, warned):
    found = outcome(positions, route="forfaitaire up=20", tables=TABLES)
    assert found.kind == "last-resort"
    assert ("nothing holds it" in found.working[-1].render("en")) == warned


def test_without_tables_the_last_resort_is_undecided():
    found = outcome([2, 3, 4])
    assert (found.kind, found.speeds_kmh) == ("undecided", [None])


@pytest.mark.parametrize(("speed", "kind", "speeds"), [({"value": 15}, "last-resort", [15]), (None, "rescue", [None])])
def test_the_last_resort_is_the_rule_books(speed, kind, speeds):
    train = read(document(TRAIN), TABLES)
    rules = train.book.indices
    changed = rules.model_copy(update={"last_resort_speed": speed and rules.last_resort_speed.model_copy(update=speed)})
    train.book = train.book.model_copy(update={"indices": changed})
    found = after_isolation(train, [2, 3, 4], 0)
    assert (found.kind, found.speeds_kmh) == (kind, speeds)


def test_the_book_of_1947_slows_a_train_and_has_no_last_resort():
    train = "loco 100t G=50, 10 × wagon 100t G=27"
    assert outcome([2], 0, train, "marchandises", "down=12").speeds_kmh == [60]
    assert outcome([11], 0, train, "marchandises", "down=12").kind == "rescue"


@pytest.mark.parametrize("wagon", ["unknown", "wagon 20t G=200"])
def test_figures_that_cannot_be_trusted_decide_nothing(wagon):
    assert outcome([3], train=f"{TRAIN}, {wagon}", tables=TABLES).kind == "undecided"


@pytest.mark.parametrize(("positions", "start"), [([0], 0), ([11], 0), ([2], -1), ([2], 1)])
def test_a_place_that_the_train_or_route_lacks_is_refused(positions, start):
    with pytest.raises(InputError, match="has no"):
        outcome(positions, start)


def summaries(found):
    return [remedy.summary.render("en") for remedy in found.remedies]


def test_bare_arithmetic_is_given_its_title_as_a_cause():
    assert outcome([2, 3, 4]).summary.render("en").startswith("Braking insufficient. MA80: ")


def test_a_train_that_may_go_on_needs_no_remedy():
    assert not outcome([3]).remedies


def test_after_a_reversal_remedies_mend_the_present_tail_under_its_listed_name():
    found = outcome([2], 1, route="forfaitaire, forfaitaire reverses")
    assert summaries(found) == [
        "Swap vehicle 3 (wagon 2), no. V3 and vehicle 2 (wagon 1), no. V2.",
        "Set off: vehicle 2 (wagon 1), no. V2.",
    ]
    assert found.remedies[1].order == [1, 10, 9, 8, 7, 6, 5, 4, 3]


def test_a_remedy_on_the_line_minds_the_reversal_ahead_and_not_the_sections_behind():
    found = outcome([2], 1, route="down=25, forfaitaire, forfaitaire reverses")
    assert [remedy.order[:3] for remedy in found.remedies] == [[1, 3, 2], [1, 3, 4]]


def test_a_remedy_never_leaves_an_unbraked_locomotive_that_may_be_leading():
    train, route = "2 × loco 100t G=100, 8 × wagon 100t G=80", "forfaitaire, forfaitaire reverses"
    assert summaries(outcome([2], 1, train, route=route)) == ["Set off: vehicle 2 (locomotive), no. V2."]


def test_a_brake_isolated_for_the_allowance_may_take_the_place_of_a_failed_one():
    train = "loco 100t G=60, 3 × wagon 100t P=100, 6 × wagon 100t G=50"
    assert summaries(outcome([3], train=train)) == ["Set as in the new setting list: vehicle 2 (wagon 1), no. V2."]


def test_a_gap_in_the_route_is_the_first_cause_and_has_no_remedy():
    train = read(document(TRAIN))
    train.notices = [Notice("route-broken", Message("Not judged"))]
    found = after_isolation(train, [10], 0)
    assert (found.kind, found.remedies) == ("undecided", [])
    assert found.summary.render("en").startswith("Route with a gap.")


def test_a_train_judged_by_axles_is_slowed_by_the_loss_of_its_strongest_brake():
    train = "loco 100t GP=60, coach 100t GP=140, 12 × coach 40t GP=15"
    before, found = (
        outcome(positions, train=train, category="messageries", route="down=10") for positions in ([], [2])
    )
    assert (found.kind, "speed-reduced" in codes(found.assessment)) == ("continue", True)
    assert found.speeds_kmh < before.speeds_kmh
    assert found.causes
