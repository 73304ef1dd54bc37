"""The first four tests hold the published vectors of ERTMSFormalSpecs."""

import pytest

from regles.physics.catalogue import CALCULATIONS
from regles.physics.conversion import Brake
from vehicles.reading.faults import InputError

TRAIN = {"percent": 97, "braking": "P", "length_m": 444, "speed_kmh": 100, "down_permille": 0}


def converted(**changes):
    return CALCULATIONS["etcs-conversion"].run(**TRAIN | changes).figures


def test_the_limit_speed():
    assert converted(percent=147).limit_kmh == pytest.approx(142.6303, abs=1e-4)


@pytest.mark.parametrize(
    ("speed_kmh", "expected"),
    [(142.63, 1.1785), (142.64, 0.93314), (150, 0.93314), (150.01, 0.87154), (180, 0.87154), (180.01, 0.84585)],
)
def test_the_deceleration_below_the_limit_speed_and_in_each_band_above(speed_kmh, expected):
    assert converted(percent=147, speed_kmh=speed_kmh).deceleration_ms2 == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(("braking", "length_m", "seconds"), [("P", 500, 6.55), ("P", 1200, 23.12), ("G", 600, 13.8)])
def test_emergency_build_up_times(braking, length_m, seconds):
    assert converted(braking=braking, length_m=length_m).build_up_s == pytest.approx(seconds)


@pytest.mark.parametrize(("braking", "length_m"), [("P", 400), ("G", 300)])
def test_service_build_up_times(braking, length_m):
    assert converted(braking=braking, length_m=length_m).service_build_up_s == pytest.approx(14.08)


@pytest.mark.parametrize(
    ("speed_kmh", "expected"), [(100, 0.37605), (100.01, 0.409775), (120, 0.409775), (120.01, 0.328475)]
)
def test_the_two_lowest_bands(speed_kmh, expected):
    assert converted(percent=50, speed_kmh=speed_kmh).deceleration_ms2 == pytest.approx(expected)


@pytest.mark.parametrize(
    ("braking", "length_m", "emergency_s", "service_s"),
    [
        ("P", 300, 2.3 + 0.17 * 16, 3 + 2.77 * 3),
        ("P", 401, 2.3 + 0.17 * 4.01**2, 3 + 2.77 * 4.01),
        ("LL", 900, 2.3 + 0.17 * 81, 3 + 2.77 * 9),
        ("G", 300, 12 + 0.05 * 9, 3 + 2.77 * 4),
        ("G", 900, 12 + 0.05 * 81, 3 + 2.77 * 9),
        ("G", 901, -0.4 + 1.6 * 9.01 + 0.03 * 9.01**2, 10.5 + 0.32 * 9.01 + 0.18 * 9.01**2),
        ("P", 901, -0.4 + 1.6 * 9.01 + 0.03 * 9.01**2, 10.5 + 0.32 * 9.01 + 0.18 * 9.01**2),
    ],
)
def test_the_length_taken_on_both_sides_of_400_and_900_m(braking, length_m, emergency_s, service_s):
    figures = converted(braking=braking, length_m=length_m)
    assert (figures.build_up_s, figures.service_build_up_s) == pytest.approx((emergency_s, service_s))


def test_the_service_brake_counts_at_most_135_percent():
    assert [Brake(percent, False, 400, is_service=True).x for percent in (134, 135, 136)] == [134, 135, 135]


def test_train_40030_stops_in_637_m_and_farther_with_the_safe_values_or_on_a_fall():
    build_up_m, speed_ms = 100 / 3.6 * (2.3 + 0.17 * 4.44**2), 100 / 3.6
    assert round(converted().distance_m) == 637
    assert converted().safe_distance_m == pytest.approx(1.1 * build_up_m + speed_ms**2 / (2 * 0.8035 * 0.7 * 0.9))
    on_a_fall = build_up_m + speed_ms**2 / (2 * (0.8035 - 9.81 * 10 / 1020))
    assert converted(down_permille=10).distance_m == pytest.approx(on_a_fall)


def test_a_stop_from_above_the_limit_speed_goes_through_each_band():
    def metres(higher, lower, deceleration):
        return (higher**2 - lower**2) / 3.6**2 / (2 * deceleration)

    braking_m = metres(160, 150, 0.87154) + metres(150, 142.6303, 0.93314) + metres(142.6303, 0, 1.1785)
    stop = converted(percent=147, length_m=500, speed_kmh=160)
    assert stop.distance_m == pytest.approx(160 / 3.6 * 6.55 + braking_m, abs=0.01)


def test_a_fall_that_outweighs_the_brake_gives_no_distance():
    assert [converted(percent=30, speed_kmh=60, down_permille=each).distance_m is None for each in (31, 32)] == [
        False,
        True,
    ]


@pytest.mark.parametrize(
    ("key", "inside", "outside"),
    [("percent", 30, 29), ("percent", 250, 251), ("speed_kmh", 200, 201), ("length_m", 1500, 1501)],
)
def test_the_model_holds_within_its_range_only(key, inside, outside):
    assert converted(**{key: inside}).distance_m > 0
    with pytest.raises(InputError, match=key):
        converted(**{key: outside})
