from decimal import Decimal

import pytest

from regles.engine.holding import hold
from tests.support.notation import document, read
from vehicles.reading.faults import InputError

# 300 t. The light wagon holds only its own 10 t.
RAKE = "wagon 90t G=50 screw=15, wagon 100t G=50 screw=21, wagon 10t G=10 screw=30, wagon 100t G=50"
TABLE = {
    "holding": {
        "rows": [{"permille": 5, "percent": 7}, {"permille": 10, "percent": 12}, {"permille": 20, "percent": 16}]
    }
}


def held(gradient, rake=RAKE, category="MA100", tables=TABLE):
    train = read(document(rake, category), tables)
    return hold(train.book, train.vehicles, gradient)


@pytest.mark.parametrize(
    ("gradient", "kind", "positions", "required_t"),
    [
        (5, "holds", [2], 21),
        (Decimal("5.1"), "holds", [1, 2], 36),
        (20, "insufficient", [1, 2, 3], 48),
        (21, "insufficient", [1, 2, 3], None),
    ],
)
def test_the_fewest_screw_brakes_meet_the_holding_table(gradient, kind, positions, required_t):
    found = held(gradient)
    assert (found.kind, found.positions, found.required_t, found.available_t) == (kind, positions, required_t, 46)


@pytest.mark.parametrize(("screw_t", "kind"), [(16, "holds"), (15, "insufficient")])
def test_all_the_screw_brakes_may_just_suffice(screw_t, kind):
    assert held(20, f"wagon 100t G=50 screw={screw_t}").kind == kind


def test_the_load_counts_and_the_need_is_rounded_up():
    # 7 % of 301 t is 21.07 t, and the loaded wagon may hold more than its tare.
    found = held(5, "wagon 10t +90t G=50 screw=21, wagon 200.001t G=50 screw=1")
    assert (found.required_t, found.positions) == (22, [1, 2])


def test_a_rake_has_a_vehicle():
    with pytest.raises(InputError, match="no vehicle"):
        hold(read(document(RAKE)).book, [], 5)


def test_a_defective_screw_brake_never_counts():
    found = held(5, RAKE.replace("screw=21", "screw=21 defect=hand-brake"))
    assert (found.positions, found.available_t) == ([1, 3], 25)


def test_the_formula_for_derive_serves_in_a_book_that_has_it_and_no_table():
    found = held(10, category="marchandises", tables=None)
    assert (found.required_t, found.positions) == (21, [2])
    assert "formula for dérive: 7 % × 300 t → 21 t needed" in found.working[0].render("en")
    assert held(10, category="marchandises").required_t == 36


def test_even_on_the_level_one_brake_is_applied():
    assert held(0, category="marchandises", tables=None).positions == [2]
    assert held(0, "wagon 20t G=20", "marchandises", None).kind == "insufficient"


def test_with_no_rule_or_an_unknown_vehicle_it_is_undecided():
    assert held(5, tables=None).kind == held(5, f"{RAKE}, unknown").kind == "undecided"


@pytest.mark.parametrize("gradient", [-1, 61, Decimal("NaN")])
def test_an_absurd_gradient_is_refused(gradient):
    with pytest.raises(InputError, match="gradient_permille"):
        held(gradient)
