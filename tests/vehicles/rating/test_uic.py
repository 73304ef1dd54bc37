import pytest

from regles.physics.catalogue import CALCULATIONS
from tests.support.bench import about, figures, refused

COACH, OTHER = {"bogie_coach": True}, {"bogie_coach": False}
WAGON = {"tare_t": 10, "change_load_t": 10}
ADJUSTED, TWO_WAY = {"slack_adjuster": True}, {"plaine_montagne": True}

# The input, the vehicle, then the least and the most that the annex allows.
PASSENGER = [
    ("lowest_pipe_kgcm2", {}, None, 4),
    ("highest_pipe_kgcm2", {}, 6, None),
    ("still_applies_kgcm2", {}, None, 2),
    ("full_depression_kgcm2", {}, 1, 1.5),
    ("full_depression_kgcm2", ADJUSTED, 1.3, 1.6),
    ("loaded_depression_kgcm2", {}, 1, 1.7),
    ("loaded_depression_kgcm2", ADJUSTED, 1.3, 1.6),
    ("stroke_mm", {"rigging_ratio": 9}, 180, None),
    ("filling_s", COACH, 3, 5),
    ("filling_s", OTHER, 4, 8),
    ("loaded_filling_s", OTHER, 4, 9.6),
    ("release_s", {}, 10, 20),
    ("loaded_release_s", {}, 10, 20),
    ("braked_t", WAGON, 9.5, 12),
    ("braked_t", {**WAGON, "changeover": True}, 9.5, None),
    ("loaded_braked_t", WAGON, 19, 24),
    ("change_load_t", {"load_braking": True, "full_load_t": 20}, 5, None),
    ("full_load_t", {"tare_t": 10}, None, 9.99),
    ("overcharge_s", {}, 10, None),
    ("sensitivity_s", {}, None, 6),
    ("insensitivity_kgcm2", {}, 0.3, None),
    ("bleed_minutes", {}, None, 10),
    ("propagation_ms", {}, 150, None),
    ("train_release_s", {}, None, 35),
    ("piped_group", {}, 2, None),
    ("tail_depression_kgcm2", {}, None, 0.5),
    ("smooth_piped_group", {}, 6, None),
    ("inexhaustibility_percent", {}, 85, None),
]
GOODS = [
    ("lowest_pipe_kgcm2", {}, None, 4.5),
    ("highest_pipe_kgcm2", {}, 5.5, None),
    ("propagation_ms", {}, 100, None),
    ("tail_depression_kgcm2", {}, None, 0.5),
    ("full_depression_kgcm2", ADJUSTED, 1, 1.5),
    ("loaded_depression_kgcm2", {}, 1, 1.7),
    ("first_stage_percent", {}, None, 20),
    ("short_filling_s", {}, 28, 60),
    ("long_filling_s", {}, 28, 60),
    ("short_pressure_t", WAGON, 5, 8.5),
    ("long_pressure_t", WAGON, 5, 8.5),
    ("loaded_short_pressure_t", WAGON, 10, 17),
    ("loaded_long_pressure_t", WAGON, 10, 17),
    ("stroke_mm", {"rigging_ratio": 7}, 140, None),
    ("short_release_s", {}, 45, 110),
    ("long_release_s", TWO_WAY, 25, 60),
    ("montagne_short_release_s", TWO_WAY, 45, 110),
    ("montagne_long_release_s", TWO_WAY, 45, 110),
    ("pipe_bore_mm", {}, 25, 30),
    ("hose_bore_mm", {}, 25, 30),
    ("cock_bore_mm", {}, 25, None),
    ("locomotive_filling_s", {}, 60, None),
    ("locomotive_release_s", {}, 50, None),
    ("loaded_train_t", {}, 1500, None),
    ("part_loaded_train_t", {}, 1200, None),
    ("steep_axles", {}, 150, None),
    ("level_axles", {}, 200, None),
    ("piped_group", {}, 15, None),
    ("stop_m", {"stop_speed_kmh": 60, "braking": 0.255}, None, 759.64),
    ("buffer_gap_mm", {}, 100, None),
]


def judged(name, **measured):
    return CALCULATIONS[name].run(**(OTHER if name == "passenger-conformity" else {}) | measured).figures


@pytest.mark.parametrize(
    ("name", "key", "vehicle", "least", "most"),
    [("passenger-conformity", *row) for row in PASSENGER] + [("goods-conformity", *row) for row in GOODS],
)
def test_each_condition_is_met_up_to_its_bound_and_not_beyond(name, key, vehicle, least, most):
    def statuses(value):
        return {check.status for check in judged(name, **vehicle, **{key: value}).checks if check.key == key}

    step = 1 if key.endswith(("group", "axles")) else 0.01
    for bound, beyond in ((least, -step), (most, step)):
        if bound is not None:
            assert statuses(bound) == {"met"}
            assert "not-met" in statuses(bound + beyond)


@pytest.mark.parametrize("name", ["passenger-conformity", "goods-conformity"])
def test_what_is_not_measured_never_conforms(name):
    found = judged(name)
    assert (found.conforms, found.met, found.not_met) == (None, 0, 0)
    assert judged(name, propagation_ms=90).conforms is False


def test_a_pressure_with_no_tare_or_a_stop_with_no_speed_is_not_measured():
    assert judged("goods-conformity", short_pressure_t=8, stop_m=500).met == 0


def test_a_brake_measured_on_every_point_conforms():
    measured = {key: least or most for key, _, least, most in GOODS}
    vehicle = {**WAGON, **TWO_WAY, "load_braking": True, "rigging_ratio": 7, "still_applies_kgcm2": 2}
    assert judged("goods-conformity", **measured, **vehicle, stop_speed_kmh=60, braking=0.255).conforms is True


def test_a_slack_adjuster_lifts_the_condition_on_the_stroke():
    assert "15" not in {check.condition for check in judged("goods-conformity", **ADJUSTED).checks}


def test_a_goods_train_at_60_must_stop_within_738_m():
    found = figures("uic-stop-limit", speed_kmh=60, braking=0.255)
    assert (found.limit_m, found.tolerated_m) == (about("738"), pytest.approx(1.03 * found.limit_m))
    assert [figures("uic-stop-limit", measured_m=each).met for each in (759, 760, None)] == [True, False, None]


def test_the_tolerance_is_at_least_ten_metres_and_the_speed_30_to_60():
    found = figures("uic-stop-limit", speed_kmh=30)
    assert found.tolerated_m == pytest.approx(found.limit_m + 10)
    assert "from 30 to 60 km/h" in refused("uic-stop-limit", speed_kmh=61)
