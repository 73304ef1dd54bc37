import pytest

from tests.support.bench import answer
from tests.support.railway import LOCOMOTIVE, WAGON
from vehicles.markings import Markings
from vehicles.rating import inscribing
from vehicles.reading.faults import InputError
from vehicles.reading.validation import validate


def inscribed(name, vehicle, step=None, **changes):
    markings = validate(Markings, vehicle)
    return inscribing.inscribed(markings, inscribing.figures(answer(name, **changes).rating, markings, step)).as_data()


def test_a_rating_is_rounded_down_and_changes_only_its_step():
    steps = [{"G": 26, "P": 26}, {"from_t": 44, "G": 51, "P": 51}]
    assert inscribed("block-braked-mass", WAGON, 2) == {**WAGON, "brake": {"device": "manual", "steps": steps}}


def test_a_screw_brake_has_its_own_marking():
    assert inscribed("screw-braked-weight", WAGON, pressure_t=17.9, gross_t=90) == {**WAGON, "hand_brake_t": 29}


def test_binary_noise_costs_no_tonne():
    groups = [{"block_ratio": 0.3, "weight_kg": 100_000}]
    assert answer("locomotive-braked-weight", groups=groups).figures.braked_t < 45
    assert inscribed("locomotive-braked-weight", LOCOMOTIVE, groups=groups)["brake"]["steps"][0]["P"] == 45


def test_both_positions_of_a_goods_brake_are_inscribed_together():
    steps = inscribed("goods-braked-weight", WAGON, loaded_block_kg=2700)["brake"]["steps"]
    assert [(step["G"], step["P"]) for step in steps] == [(16, 26), (24, 52)]


def test_a_rating_gives_no_vehicle_a_regime_that_it_lacks():
    only_p = {**WAGON, "brake": {"device": "fixed", "steps": [{"P": "tare"}]}}
    assert inscribed("block-braked-mass", only_p)["brake"]["steps"] == [{"P": 51}]


@pytest.mark.parametrize(
    ("name", "vehicle", "step", "changes", "cause"),
    [
        ("block-braked-mass", WAGON, None, {}, "which step"),
        ("block-braked-mass", WAGON, 3, {}, "from 1 to 2"),
        ("block-braked-mass", LOCOMOTIVE, 1, {}, "This method is for: wagon"),
        ("block-braked-mass", {**WAGON, "max_speed_kmh": 140}, 1, {}, "up to 120 km/h"),
        ("wagon-trial", WAGON, 1, {}, "tested at 58 t, and on this step the type weighs at most 44 t"),
        ("braked-mass-from-distances", WAGON, 2, {"mass_t": 90.1}, "at most 90 t"),
        ("wagon-trial", {**WAGON, "max_speed_kmh": 140}, 1, {}, "up to 120 km/h"),
        ("block-braked-mass", {**WAGON, "brake": {"device": "pipe"}}, 1, {}, "through pipe"),
        (
            "goods-braked-weight",
            {**WAGON, "brake": {"device": "fixed", "steps": [{"G": 9}]}},
            None,
            {"loaded_block_kg": 2000},
            "must have both",
        ),
    ],
)
def test_a_rating_that_does_not_fit_the_type_is_refused(name, vehicle, step, changes, cause):
    with pytest.raises(InputError, match=cause):
        inscribed(name, vehicle, step, **changes)
