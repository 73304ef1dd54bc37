import pytest

from tests.support.bench import about, answer, figures, refused


def test_885_tonnes_on_20_permille_leave_48_seconds():
    assert figures("recharge-time", mass_t=885, down_permille=20, held_t=50, swing_kmh=25).seconds == about("48")


@pytest.mark.parametrize(("held_t", "swing"), [(50, "18"), (0, "22")])
def test_the_swing_in_48_seconds_on_16_permille(held_t, swing):
    assert figures("recharge-swing", mass_t=885, down_permille=16, held_t=held_t, seconds=48).swing_kmh == about(swing)


def test_a_train_that_gathers_no_speed_has_all_the_time_needed():
    assert figures("recharge-time", down_permille=3, held_t=0).seconds is None
    assert figures("recharge-swing", down_permille=5).swing_kmh == 0
    assert "0 to 885 t" in refused("recharge-time", held_t=900)


@pytest.mark.parametrize(
    ("permille", "held", "wagons"), [(25, "160", 10), (32, "315", 29), (10, "0", 0), (60, "935", None)]
)
def test_the_wagons_that_must_stay_braked(permille, held, wagons):
    found = figures("wagons-held", mass_t=885, down_permille=permille, swing_kmh=25, seconds=48, engine_t=85, wagon_t=8)
    assert (found.held_t, found.wagons) == (about(held), wagons)


TRACES = [
    {"place": "head", "points": [[0, 0], [1, 8], [2, -3]]},
    {"place": "tail", "points": [[0.5, -1], [1.5, -8.5]]},
]


def test_each_traces_peaks_are_set_against_the_limit():
    found = answer("coupler-forces", traces=TRACES)
    assert [tuple(dict(each).values()) for each in found.figures.peaks] == [
        ("head", 8, 1, 3, 2, True),
        ("tail", 0, None, 8.5, 1.5, False),
    ]
    assert str(found.conclusion.text) == "Over 8 t at: tail."


def test_the_sign_of_a_force_can_be_turned():
    found = figures("coupler-forces", traces=TRACES, positive="tension", limit_t=9)
    assert (found.compression_t, found.tension_t, found.within_limit) == (8.5, 8, True)


def test_time_runs_forward_and_places_differ():
    assert "traces[0].points[1][0]" in refused("coupler-forces", traces=[{"place": "a", "points": [[1, 0], [0, 0]]}])
    assert "Two traces" in refused("coupler-forces", traces=TRACES[:1] * 2)
