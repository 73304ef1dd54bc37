"""Declared figures, spelled-out markings and the register, joined into one vehicle."""

from dataclasses import fields
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from regles.engine import assess
from regles.engine.joining.accounts import _SAFER
from regles.engine.reading import read_data
from regles.engine.remedies import find_remedies
from regles.rulebooks import ShippedSources
from tests.support.railway import LOCOMOTIVE, WAGON, locomotive_number, wagon_number
from vehicles.markings import Known, Markings
from vehicles.reading.faults import InputError
from vehicles.reading.validation import validate

SECTION = {"name": "A-B", "forfaitaire": True, "down_permille": 5, "up_permille": 5, "speed_kmh": 120}
TODAY = {"tare_kg": 24_000, "gross_kg": 80_000, "length_m": 14.04, "axles": 4, "braked_t": 52, "regime": "G"}
STRANGER = {"load_kg": 56_000, "max_speed_kmh": 100, "declared": TODAY}


def marked(*steps, device="manual", **changes):
    return {**WAGON, "brake": {"device": device, "steps": list(steps)}, **changes} if steps else {**WAGON, **changes}


def document(*wagons, category="MA100"):
    hauled = [{"number": wagon_number(rank), **each} for rank, each in enumerate(wagons, start=1)]
    vehicles = [{"number": locomotive_number(), "markings": LOCOMOTIVE}, *hauled]
    return {"number": "1", "rulebook": "rfn", "category": category, "route": [SECTION], "vehicles": vehicles}


def judge(data, registered=None, defects=()):
    """`registered` are the markings of the first wagon."""

    class Sources(ShippedSources):
        def register(self, keys):
            return {wagon_number(1): Known(registered and validate(Markings, registered), defects)}

    return assess(read_data(data, Sources())[1])


def first(entry, registered=None, defects=()):
    """The mass and braked weight of a train's only wagon, and the findings about it, but for its being the last."""
    assessment = judge(document(entry), registered, defects)
    codes = {each.code for each in assessment.findings if 2 in each.positions} - {"tail-unbraked", "unbraked-run"}
    return assessment.vehicles[1].gross_kg, assessment.vehicles[1].braked_t, codes


def test_todays_figures_are_enough_and_the_kind_follows_from_the_number():
    locomotive = {"gross_kg": 90_000, "length_m": 19.7, "axles": 4, "braked_t": 70, "regime": "G"}
    data = document(STRANGER)
    data["vehicles"][0] = {"number": locomotive_number(), "declared": locomotive, "max_speed_kmh": 140}
    assessment = judge(data)
    assert (assessment.verdict, assessment.totals()["mass_t"], assessment.braked_t) == ("compliant", 170, 122)


def test_a_vehicle_that_lacks_a_figure_is_unknown_and_the_figure_is_named():
    [finding] = judge(document({"load_kg": 0, "declared": {"tare_kg": 24_000, "axles": 4}})).findings
    assert finding.code == "vehicle-unknown"
    assert "length (m), braked weight (t), top speed (km/h)" in str(finding.message)


@pytest.mark.parametrize("key", ["regime", "gross_kg"])
def test_a_braked_weight_comes_with_its_regime_and_gross_mass(key):
    with pytest.raises(InputError, match=rf"vehicles\[1\].declared.{key}"):
        judge(document({**STRANGER, "declared": {**TODAY, key: None}}))


@pytest.mark.parametrize(
    ("changes", "registered", "expected"),
    [
        ({"load_kg": 60_000}, None, (84_000, 52, set())),
        ({"load_kg": None}, None, (80_000, 52, set())),
        ({"load_kg": 55_000}, None, (79_000, 51, set())),
        ({"load_kg": 54_999}, None, (78_999, 0, {"declared-stale"})),
        ({"regime": "P"}, None, (80_000, 0, {"declared-stale"})),
        ({"load_kg": 0, "brake_state": "isolated"}, None, (24_000, 0, set())),
        ({"load_kg": 0}, WAGON, (24_000, 26, {"figures-differ"})),
        ({"regime": "P"}, marked({"G": 52, "P": 60}, device="fixed"), (80_000, 52, set())),
        ({}, marked({"G": 30}, device="fixed"), (80_000, 30, {"figures-differ"})),
    ],
)
def test_a_declared_braked_weight_does_not_outlive_its_load_or_its_regime(changes, registered, expected):
    assert first({**STRANGER, **changes}, registered) == expected


def test_no_other_regime_is_prescribed_without_asking_for_its_figure():
    data = document(STRANGER, STRANGER, category="ME100")
    assessment = judge(data)
    assert [(each.regime, each.brake_state) for each in assessment.vehicles[1:]] == [("G", "on")] * 2
    assert {"regime-not-allowed", "figure-wanted"} <= {each.code for each in assessment.findings}
    remedies = find_remedies(assessment)
    assert remedies
    assert [judge(each.amend(data)).verdict for each in remedies] == [each.assessment.verdict for each in remedies]


def test_the_safer_of_each_figure_counts_and_kind_and_axles_are_the_registers():
    spelled = marked(kind="van", axles=6, tare_kg=25_000, length_m=13, units=2, bogies=False, max_speed_kmh=120)
    entry = {"load_kg": 56_000, "markings": spelled | {"max_load_kg": 60_000, "hand_brake_t": 30}}
    assessment = judge(document(entry), WAGON)
    safer = {"tare_kg": 25_000, "units": 2, "max_load_kg": 60_000}
    assert assessment.vehicles[1].vehicle.markings == validate(Markings, WAGON | safer | {"bogies": False})
    [finding] = assessment.findings
    assert "tare (kg): 24,000 in the register, 25,000 in the train" in str(finding.message)


def test_the_brake_is_read_at_the_lower_mass_and_the_higher_counts():
    entry = {"load_kg": 19_500, "declared": {"tare_kg": 25_000}}
    assert first(entry, WAGON) == (44_500, 26, {"figures-differ"})
    assert judge(document(entry), WAGON).vehicles[1].lever == "empty"
    assert first(entry, marked({"G": 72}, device="proportional"))[:2] == (44_500, 43)


def test_a_speed_for_this_load_only_ever_lowers():
    speeds = [judge(document({"load_kg": 0, "max_speed_kmh": speed}), WAGON).speed_kmh for speed in (80, 120)]
    assert speeds == [80, 100]


@pytest.mark.parametrize(
    "wrong", [marked({"G": 52}, {"from_t": 44, "G": 26}), marked({"G": 26}, {"from_t": 24, "G": 52})]
)
def test_markings_that_cannot_be_are_an_error_in_either_account(wrong):
    for entry, registered in [({"markings": wrong}, None), ({}, wrong), ({"markings": wrong}, WAGON)]:
        assert "markings-implausible" in first({"load_kg": 56_000, **entry}, registered)[2]


def test_a_defect_follows_an_unregistered_number_and_two_halves_isolate():
    weights = [first(STRANGER, None, defects)[1] for defects in (["half-brake"], ["half-brake"] * 2, ["brake"])]
    assert weights == [26, 0, 0]
    assert first({**STRANGER, "defects": ["half-brake"]}, None, ["half-brake"])[1] == 26


def test_the_result_gives_dangerous_goods_where_there_are_any():
    rows = judge(document({**STRANGER, "un_numbers": ["1073"], "danger_labels": ["2.2+5.1"]})).as_dict()["vehicles"]
    assert ("un_numbers" in rows[0], rows[1]["un_numbers"], rows[1]["danger_labels"]) == (False, ["1073"], ["2.2+5.1"])


@st.composite
def markings(draw):
    tare_t, device = draw(st.integers(18, 30)), draw(st.sampled_from(["fixed", "proportional", "manual", "automatic"]))
    count = draw(st.integers(2, 3)) if device in ("manual", "automatic") else 1
    weights = sorted(draw(st.lists(st.integers(15, 40), min_size=count, max_size=count)))
    changes = sorted(draw(st.sets(st.integers(31, 70), min_size=count, max_size=count)))
    steps = [{"G": weight, **({"from_t": changes[index]} if index else {})} for index, weight in enumerate(weights)]
    return marked(
        *([{"G": "tare"}] if device == "fixed" and draw(st.booleans()) else steps), device=device, tare_kg=1000 * tare_t
    )


@given(
    markings(), markings(), st.sampled_from([0, *range(1000, 60_000, 1700)]), st.sampled_from([None, "empty", "loaded"])
)
def test_two_accounts_never_count_for_more_than_either_and_spelled_out_give_the_same(one, other, load_kg, lever):
    entry = {"load_kg": load_kg, "lever": lever}
    joined = judge(document({**entry, "markings": one}), other)
    lower_kg = min(one["tare_kg"], other["tare_kg"])
    for account, tare_kg in product((one, other), (lower_kg, None)):
        is_by_tare = account["brake"]["steps"][0]["G"] == "tare"
        alone = {**account, "tare_kg": tare_kg} if tare_kg and not is_by_tare else account
        assert joined.vehicles[1].braked_t <= first({**entry, "markings": alone})[1]
    assert joined.vehicles[1].gross_kg == max(one["tare_kg"], other["tare_kg"]) + load_kg
    again = judge(joined.train.as_document())
    assert (again.verdict, again.as_dict()["vehicles"]) == (joined.verdict, joined.as_dict()["vehicles"])


def test_every_marking_has_a_rule_for_which_account_is_safer():
    """One that had none would be dropped whenever two accounts are joined."""
    assert {*_SAFER, "brake"} == {each.name for each in fields(Markings)}
