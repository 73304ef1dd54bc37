import pytest
from hypothesis import given
from hypothesis import strategies as st

from regles.physics.catalogue import CALCULATIONS
from tests.support.bench import about, answer, figures, refused

NOMINAL = st.sampled_from([100, 120, 140, 160])


def one_block(block, force_kn):
    rigging = {"blocks": 1, "cylinder_kn": 2 * force_kn, "rigging_ratio": 1, "regulator_kn": 0, "efficiency": 0.5}
    return {"block": block, **rigging}


def runs(*distances_m, speed_kmh=100, gradient=0):
    return [{"speed_kmh": speed_kmh, "distance_m": each, "gradient_permille": gradient} for each in distances_m]


def stops(**distances_m):
    return [{"nominal_kmh": int(name[2:]), "distance_m": each} for name, each in distances_m.items()]


@pytest.mark.parametrize(
    ("block", "force_kn", "tonnes"),
    [("Bg", 5, "0.966"), ("Bg", 40, "3.661"), ("Bgu", 5, "0.968"), ("Bgu", 55, "4.608")],
)
def test_the_ends_of_each_k_curve(block, force_kn, tonnes):
    assert figures("block-braked-mass", **one_block(block, force_kn)).braked_t == about(tonnes)


def test_sixteen_bgu_blocks_give_51_88_tonnes():
    rigging = {"cylinder_kn": 43, "rigging_ratio": 11.5, "outer_ratio": 8, "regulator_kn": 2, "efficiency": 0.83}
    assert figures("block-braked-mass", block="Bgu", blocks=16, **rigging).braked_t == about("51.88")


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (one_block("Bg", 40.1), "5 to 40 kN"),
        (one_block("Bgu", 4.9), "5 to 55 kN"),
        ({"efficiency": 0.92}, "to 0.91"),
        ({"wheel_mm": 840}, "920 to 1,000 mm"),
        ({"max_speed_kmh": 140}, "to 120 km/h"),
    ],
)
def test_the_k_factor_is_refused_outside_its_range(changes, cause):
    assert cause in refused("block-braked-mass", **changes)


@pytest.mark.parametrize(
    ("speed", "c", "d"), [(100, 52_840, 10), (120, 83_634, 19), (140, 119_179, 19), (160, 161_280, 19)]
)
def test_lambda_follows_table_s1(speed, c, d):
    assert figures("lambda-from-distance", nominal_kmh=speed, distance_m=1000).lambda_percent == c / 1000 - d


@given(NOMINAL, st.floats(40, 250))
def test_lambda_and_distance_are_inverses(speed, percent):
    distance_m = figures("distance-from-lambda", nominal_kmh=speed, lambda_percent=percent).distance_m
    assert figures("lambda-from-distance", nominal_kmh=speed, distance_m=distance_m).lambda_percent == pytest.approx(
        percent
    )


def test_an_absurdly_short_stop_is_refused_with_the_range():
    assert "outside the range, 203.231 to" in refused("lambda-from-distance", distance_m=150)


def test_the_worked_series_is_accepted():
    measured = [(101.2, 492, 0), (99.1, 468, 1.5), (100.4, 489, -2), (98.7, 471, 0)]
    series = [run for speed, distance, slope in measured for run in runs(distance, speed_kmh=speed, gradient=slope)]
    found = figures("test-series", nominal_kmh=100, rho=1.04, runs=series)
    assert (found.accepted, found.mean_m, found.lambda_percent) == (True, about("480.69"), about("99.92"))


@pytest.mark.parametrize(
    ("series", "outcome", "lost"),
    [
        (runs(480, 480, 480, 480), "accepted", []),
        (runs(480, 481, 482), "too-few", []),
        (runs(485, 515, 485, 515), "accepted", []),
        (runs(484, 516, 484, 516), "scattered", []),
        (runs(480, 481, 480, 481, 520), "accepted", ["dropped"]),
        (runs(480, 481, 480, 540), "scattered", []),
        (runs(480, 481, 482) + runs(519, speed_kmh=104), "accepted", []),
        (runs(480, 481, 482) + runs(440, speed_kmh=95.9), "too-few", ["off-speed"]),
        (runs(480, 481, 482) + runs(480, gradient=-3), "too-few", ["too-steep"]),
        (runs(480, 481, 480, 481) + runs(600, 600, 600, speed_kmh=110), "accepted", ["off-speed"] * 3),
        (runs(480, 481, 480, 481) + runs(480, 480, gradient=4), "too-many-lost", ["too-steep"] * 2),
        (runs(*[480, 482] * 3, 481) + runs(480, 480, 480, gradient=4), "accepted", ["too-steep"] * 3),
        (runs(*[480, 520] * 5), "inspect", []),
        (runs(*[483, 517] * 5, *[500] * 6), "inspect", []),
    ],
)
def test_a_series_is_judged_by_every_criterion(series, outcome, lost):
    found = figures("test-series", runs=series)
    assert (found.outcome, [run.status for run in found.runs if run.status != "kept"]) == (outcome, lost)
    assert found.accepted == (found.lambda_percent is not None) == (outcome == "accepted")


def test_a_dropped_run_leaves_the_mean():
    assert figures("test-series", runs=runs(480, 481, 480, 481, 520)).mean_m == pytest.approx(480.5)


def test_a_steeper_track_is_allowed_by_exception_and_uphill_lengthens_the_stop():
    found = figures("test-series", runs=runs(480, 480, 480, 480, gradient=4), exceptional_gradient=True)
    assert found.mean_m == pytest.approx(480 * 40_903.2 / (40_903.2 - 4 * 480))


@pytest.mark.parametrize(("vehicle", "rho"), [("coach", 1.04), ("locomotive", 1.15)])
def test_an_unknown_rho_is_the_usual_one_only_when_asked_for(vehicle, rho):
    assert figures("test-series", rho=None, vehicle=vehicle) == figures("test-series", rho=rho)
    assert "Give ρ" in refused("test-series", rho=None)


def test_the_lowest_lambda_counts_and_a_test_never_raises_the_k_factors_value():
    tested = {"mass_t": 50, "stops": stops(at100=480, at120=836.34)}
    assert figures("braked-mass-from-distances", **tested).braked_t == pytest.approx(40.5)
    assert figures("braked-mass-from-distances", **tested, k_factor_t=39).braked_t == 39
    lower = answer("braked-mass-from-distances", **tested, k_factor_t=45)
    assert (lower.figures.braked_t, lower.rating.regimes) == (pytest.approx(40.5), ("G", "P"))
    assert "the reason be found" in str(lower.notes[0])


@pytest.mark.parametrize(("top_speed", "missing"), [(100, "120"), (130, "120, 140"), (160, "120, 140, 160")])
def test_every_speed_that_the_wagon_may_run_is_asked_for(top_speed, missing):
    cause = refused("braked-mass-from-distances", max_speed_kmh=top_speed, stops=stops(at100=480))
    assert cause.endswith(f"missing: {missing}.")


def test_a_mean_is_corrected_for_efficiency_wheels_and_filling():
    tested = {"mean_m": 500, "build_up_s": 1.8, "force_kn": 90, "resistance_kn": 10, "test_efficiency": 0.9}
    tested |= {"service_efficiency": 0.8, "filling_s": None}
    assert figures("mean-correction", **tested).corrected_m == pytest.approx(50 + 450 * 100 / 90)
    worn = figures("mean-correction", **tested, test_wheel_mm=900, half_worn_wheel_mm=800)
    assert worn.corrected_m == pytest.approx(500)
    assert figures("mean-correction", **{**tested, "filling_s": 3.28}).corrected_m == pytest.approx(560)
    assert "both wheel diameters" in refused("mean-correction", test_wheel_mm=900)


def test_a_p10_test_comes_back_to_what_the_k_factor_gives_in_service():
    tested_t = figures("block-braked-mass", efficiency=0.91).braked_t
    assert figures("p10-correction", tested_t=tested_t, test_efficiency=None).braked_t == about("51.88")


def test_the_test_efficiency_is_capped_and_the_report_says_so():
    def from_static(efficiency):
        return answer("p10-correction", test_efficiency=None, static_efficiency=efficiency)

    assert from_static(0.95).figures == figures("p10-correction", test_efficiency=0.91)
    assert from_static(0.66).figures.braked_t == pytest.approx(55)
    assert "treated as a ceiling" in str(from_static(0.95).notes[0])


def test_a_whole_trial_agrees_with_its_steps_taken_one_by_one():
    measured = CALCULATIONS["wagon-trial"].example["runs"]
    means = {}
    for speed in (100, 120):
        series = [
            {k: v for k, v in run.items() if k != "nominal_kmh"} for run in measured if run["nominal_kmh"] == speed
        ]
        means[f"at{speed}"] = figures("test-series", nominal_kmh=speed, runs=series).mean_m + 0.5 * speed / 3.6
    tested_t = figures("braked-mass-from-distances", stops=stops(**means)).braked_t
    expected = figures("p10-correction", tested_t=tested_t).braked_t
    assert figures("wagon-trial", filling_s=3).braked_t == pytest.approx(expected)


def test_a_poor_efficiency_in_the_test_never_credits_more_than_the_wagon_showed():
    found = figures("wagon-trial", test_efficiency=0.6)
    assert found.braked_t == pytest.approx(58 * found.lambda_percent / 100)


def test_a_trial_with_one_series_not_accepted_gives_no_rating():
    found = answer("wagon-trial", runs=CALCULATIONS["wagon-trial"].example["runs"][:-1])
    assert (found.figures.accepted, found.figures.braked_t, found.rating) == (False, None, None)
    assert "Series at 120 km/h" in str(found.conclusion.text)


def test_a_staged_stop_from_100_takes_484_2_m():
    stages = [{"down_to_kmh": 0, "deceleration_ms2": 0.9}]
    assert figures("staged-stop", speed_kmh=100, build_up_s=2, stages=stages).distance_m == about("484.2")


def test_stages_add_up_and_must_come_down_to_rest():
    fast, slow = {"down_to_kmh": 36, "deceleration_ms2": 0.5}, {"down_to_kmh": 0, "deceleration_ms2": 1}
    assert figures("staged-stop", speed_kmh=72, stages=[fast, slow]).distance_m == pytest.approx(40 + 300 + 50)
    assert figures("staged-stop", stages=[fast, {**slow, "deceleration_ms2": 0}]).distance_m is None
    assert "down to 0" in refused("staged-stop", stages=[fast])
    assert "under 0 km/h" in refused("staged-stop", stages=[slow, fast])


@given(st.floats(40, 160), st.floats(0.3, 1.5), st.sampled_from([0.1, 0.5, 1]))
def test_both_methods_agree_for_a_constant_force(speed_kmh, rate, step_s):
    vehicle = {"mass_t": 50, "rho": 1.04, "resistance_kn": 0, "forces": [[0, 52 * rate]], "step_s": step_s}
    stepped = figures("stepped-stop", speed_kmh=speed_kmh, **vehicle)
    staged = figures("staged-stop", speed_kmh=speed_kmh, stages=[{"down_to_kmh": 0, "deceleration_ms2": rate}])
    # Filling evenly over 4 s stops 2a/3 short of waiting 2 s.
    assert stepped.distance_m == pytest.approx(staged.distance_m - 2 * rate / 3, abs=0.3)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"forces": [[0, 0]], "resistance_kn": 0}, "never stops"),
        ({"forces": [[0, 10]], "down_permille": 30}, "never stops"),
        ({"forces": [[0, 80], [20, 0], [100, 80]], "resistance_kn": 0}, "never stops"),
        ({"forces": [[0, 0.001]], "resistance_kn": 0, "step_s": 1}, "30 minutes"),
    ],
)
def test_a_stepped_stop_always_ends(changes, words):
    found = answer("stepped-stop", **changes)
    assert found.figures.distance_m is None
    assert words in str(found.conclusion.text)


def test_a_stepped_stop_never_guesses_a_force_or_takes_a_long_step():
    assert "cover 0 to 130 km/h" in refused("stepped-stop", speed_kmh=130)
    assert "to 1 s" in refused("stepped-stop", step_s=1.5)
