"""A train document with `borders`: one result, a leg for each book, and one setting of the handles if it can."""

from itertools import product

import pytest

from regles.engine import assess
from regles.engine.incidents import after_isolation
from regles.engine.margin import spare_brakes
from regles.engine.remedies import find_remedies
from tests.support.notation import codes, document, read
from vehicles.reading.faults import InputError

CZECH = {"rulebook": "cz-173-1995", "category": "freight"}
ROUTE = "forfaitaire, 100km/h down=2 stop=1000"
# 100 km/h there needs 60 % in P and 78 % in G.
LIGHT = "loco 100t GP=70, 7 × wagon 100t GP=70"
HEAVY = "loco 100t GP=80, 9 × wagon 100t GP=80"


def crossing(train=LIGHT, category="MA100", route=ROUTE, border=CZECH, **others):
    return document(train, category, route, borders=[{"before": 2, **border}], **others)


def crossed(*arguments, **others):
    return assess(read(crossing(*arguments, **others)))


def from_czechia(train, category, route="100km/h stop=1000, forfaitaire", **others):
    return crossed(train, "freight", route, {"rulebook": "rfn", "category": category}, **others)


def regimes(assessment):
    return ["".join(item.regime if item.acts else "-" for item in leg.vehicles) for leg in assessment.legs]


def said(assessment, code):
    return [found.message.render("en") for found in assessment.findings if found.code == code]


def test_each_section_is_judged_under_its_own_book_and_cites_it():
    result = crossed(braking="P").as_dict("en")
    rows = [(row["rulebook"], row["method"], row["required_percent"]) for row in result["sections"]]
    assert rows == [("rfn", "forfaitaire", 57), ("cz-173-1995", "tables", 60)]
    assert (result["verdict"], result["speed_kmh"], result["rulebook"]["id"]) == ("compliant", 100, "rfn")
    assert [(leg["first_section"], leg["category"]) for leg in result["legs"]] == [(1, "MA100"), (2, "freight")]
    [warning] = result["findings"]
    assert (warning["code"], warning["section"]) == ("left-to-operator", "S2")
    assert "Czech decree" in warning["rule"]


def test_a_train_that_fails_beyond_the_border_is_refused_from_the_start():
    assessment = crossed(route="forfaitaire, 100km/h stop=1000 longest=70")
    assert (assessment.verdict, [row.speed_kmh for row in assessment.sections]) == ("refused", [None, None])
    assert [leg.verdict for leg in assessment.legs] == ["compliant", "refused"]
    assert said(assessment, "too-long") == ["S2. 80 m, where 70 m is the most."]


def test_what_both_books_find_is_said_once():
    assessment = crossed("loco 100t GP=90, wagon 50t GP=50, wagon 20t pipe")
    assert len(said(assessment, "tail-unbraked")) == 1


def test_the_origin_takes_the_braking_that_serves_the_whole_way():
    assessment = crossed()
    assert (regimes(assessment), assessment.speed_kmh) == (["P" * 8] * 2, 100)
    assert "set for every book on the way" in said(assessment, "border")[0]


def test_the_usual_setting_stays_where_it_serves():
    assessment = crossed(HEAVY)
    assert (regimes(assessment), codes(assessment)) == (["G" * 10] * 2, {"left-to-operator"})


def test_a_locomotive_in_g_stays_so_and_the_train_meets_both_modes():
    assessment = crossed(HEAVY, "ME100", border=CZECH | {"braking": "P"})
    assert regimes(assessment) == ["G" + "P" * 9] * 2
    assert (assessment.sections[1].required_percent, "settings-change" in codes(assessment)) == (78, False)


def test_the_origin_sets_what_a_later_book_demands():
    assessment = from_czechia(HEAVY, "ME100")
    assert (regimes(assessment), assessment.verdict) == (["G" + "P" * 9] * 2, "compliant")


def test_a_brake_that_a_later_book_isolates_is_isolated_from_the_start():
    assessment = from_czechia("loco 100t GP=90, wagon 20t G=20, 5 × wagon 100t P=80", "ME100")
    assert regimes(assessment) == ["P-PPPPP"] * 2
    assert "Isolate the brake: vehicle 2" in said(assessment, "border")[0]


def test_keeping_the_handles_may_cost_speed_and_the_way_round_is_given():
    kept = crossed(braking="G")
    assert (regimes(kept), kept.speed_kmh) == (["G" * 8] * 2, 95)
    assert "give this braking for the border" in said(kept, "border")[0]
    turned = crossed(braking="G", border=CZECH | {"braking": "P"})
    assert (regimes(turned), turned.speed_kmh) == (["G" * 8, "P" * 8], 100)


def test_where_no_one_setting_will_do_it_says_what_to_turn():
    # Over 700 m, no brake may be in P under the Czech book; an ME100 may have no wagon in G.
    assessment = crossed("loco 100t 20m GP=90, 10 × wagon 90t 70m GP=80", "ME100")
    assert (regimes(assessment), assessment.verdict) == (["G" + "P" * 10, "G" * 11], "compliant")
    [change] = [found for found in assessment.findings if found.code == "settings-change"]
    assert (change.section, change.positions) == ("S2", list(range(2, 12)))
    assert change.message.render("en").endswith("Turn the regime handle to G: vehicles 2 to 11.")


def test_regimes_that_are_stated_are_those_at_departure():
    assessment = from_czechia("loco 100t GP=80 set=G, 7 × wagon 100t GP=80 set=G", "ME100")
    assert (regimes(assessment), "settings-change" in codes(assessment)) == (["G" * 8, "P" * 8], True)


def test_a_brake_known_in_one_regime_is_never_counted_in_another():
    data = document("loco 100t GP=90, 5 × wagon 50t GP=50", "freight", "80km/h stop=1000, forfaitaire")
    declared = {"gross_kg": 80_000, "length_m": 14, "axles": 4, "braked_t": 60, "regime": "G", "kind": "wagon"}
    data["vehicles"].append({"number": "W", "declared": declared, "max_speed_kmh": 100})
    assessment = assess(read(data | {"borders": [{"before": 2, "rulebook": "rfn", "category": "ME100"}]}))
    assert (assessment.verdict, assessment.legs[1].vehicles[-1].regime) == ("refused", "G")


@pytest.mark.parametrize(
    ("category", "percent", "wagon_m", "wagons", "odd"),
    list(product(("MA100", "ME100"), (50, 62), (20, 72), (7, 10), ("GP", "G", "P"))),
)
def test_handles_are_turned_only_where_no_setting_of_either_book_passes_both(category, percent, wagon_m, wagons, odd):
    train = f"loco 100t GP={percent}, wagon 100t {odd}={percent}, {wagons} × wagon 100t {wagon_m}m GP={percent}"
    whole = crossed(train, category)

    def alone(name, route, braking, settings=()):
        data = document(train, name, route, braking=braking)
        for entry, item in zip(data["vehicles"], settings, strict=False):
            entry |= {"regime": item.regime, "brake_state": item.brake_state}
        return assess(read(data))

    french, czech = ROUTE.split(", ")
    settings = [alone(category, french, each).vehicles for each in ("G", "P", "LL")]
    settings += [alone("freight", czech, each).vehicles for each in ("G", "P")]
    one_will_do = any(
        alone(category, french, braking, setting).verdict != "refused" != alone("freight", czech, "P", setting).verdict
        for setting, braking in product(settings, ("G", "P", "LL"))
    )
    assert (whole.verdict != "refused" and "settings-change" not in codes(whole)) == one_will_do


@pytest.mark.parametrize("route", ["forfaitaire, reverses stop=1000", "forfaitaire, stop=1000, reverses stop=1000"])
def test_a_reversal_at_or_beyond_the_border_is_judged_under_that_book(route):
    assessment = crossed("loco 100t GP=100, wagon 20t pipe, 3 × wagon 50t GP=50", route=route)
    [error] = [found for found in assessment.findings if found.severity == "error"]
    assert (error.code, list(error.positions), error.book.id) == ("tail-unbraked", [2], "cz-173-1995")
    assert [item.position for item in assessment.after_reversal] == [1, 5, 4, 3, 2]
    assert find_remedies(assessment)[0].assessment.verdict != "refused"


def test_remedies_and_the_margin_hold_for_the_whole_way():
    data = crossing(route="forfaitaire, 100km/h stop=1000 longest=70")
    remedy = find_remedies(assess(read(data)))[0]
    assert assess(read(remedy.amend(data))).verdict == "compliant"
    strong = crossed("loco 100t GP=80, 7 × wagon 100t GP=80", braking="G")
    assert ([spare_brakes(leg) for leg in strong.legs], spare_brakes(strong)) == ([2, 0], 0)


def test_its_own_document_gives_the_same_result():
    train = read(crossing(border=CZECH | {"braking": "G"}))
    assert assess(read(train.as_document())).as_dict() == assess(train).as_dict()
    with pytest.raises(InputError, match="judged under one book"):
        after_isolation(train, [2], 0)


@pytest.mark.parametrize(
    ("borders", "error"),
    [
        ([{"before": 2, "category": "freight"}], r"borders\[0\]\.rulebook: .*required"),
        ([{"before": 2, "rulebook": "cz-173-1995"}], r"borders\[0\]\.category: .*required"),
        ([{"before": 2, **CZECH, "rulebook": "cz"}], r"borders\[0\]\.rulebook: Border before S2\. No rule book"),
        ([{"before": 2, **CZECH, "category": "MA100"}], r"borders\[0\]\.category: Border before S2\..*It has freight"),
        ([{"before": 1, **CZECH}], r"borders\[0\]\.before: .*from 2"),
        ([{"before": 3, **CZECH}], r"borders\[0\]\.before: The route has no section 3"),
        ([{"before": 2, **CZECH}] * 2, r"borders\[1\]\.before: Expected more than 2"),
    ],
)
def test_a_bad_border_is_refused_at_its_place(borders, error):
    with pytest.raises(InputError, match=error):
        read(document(LIGHT, "MA100", ROUTE, borders=borders))
