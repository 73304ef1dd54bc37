import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from regles.physics import maison
from regles.rulebooks import shipped_books
from tests.support.bench import about, answer, figures, refused


@pytest.mark.parametrize(("permille", "ratio", "metres"), [(5, 0.545, "999"), (5, 2 / 3, "833"), (0, 2 / 3, "780")])
def test_stopping_from_120_follows_the_formula(permille, ratio, metres):
    assert figures("stopping-distance", speed_kmh=120, down_permille=permille, ratio=ratio).distance_m == about(metres)


@pytest.mark.parametrize(("speed_kmh", "permille", "ratio"), [(40, 25, 0.1), (100, 14, 0.05)])
def test_never_stopping_is_an_answer_even_at_a_denominator_of_zero(speed_kmh, permille, ratio):
    found = answer("stopping-distance", speed_kmh=speed_kmh, down_permille=permille, ratio=ratio)
    assert (found.figures.distance_m, found.figures.stops) == (None, False)
    assert "never stops" in str(found.conclusion.text)


def test_a_stop_owed_to_the_air_alone_is_flagged_and_gives_no_slowing_distance():
    weak = {"speed_kmh": 120, "down_permille": 14, "ratio": 0.1}
    assert answer("stopping-distance", **weak).conclusion.tone == "warning"
    assert figures("slowing-distance", **weak, final_kmh=100).distance_m is None


@given(st.floats(10, 200), st.floats(-30, 60), st.floats(0.01, 2.5))
def test_ratio_and_distance_are_inverses(speed_kmh, permille, ratio):
    train = {"speed_kmh": speed_kmh, "down_permille": permille}
    distance_m = figures("stopping-distance", **train, ratio=ratio).distance_m
    assume(distance_m and 1 <= distance_m <= 10_000)
    assert figures("stopping-ratio", **train, distance_m=distance_m).ratio == pytest.approx(ratio)


@given(st.integers(0, 60), st.integers(20, 160), st.integers(200, 3000))
def test_the_bench_and_the_rule_book_agree_to_the_books_rounding(permille, speed_kmh, distance_m):
    book = shipped_books()["sncf-1947"].goods.formulas
    arret = float(book.arret_percent(permille, speed_kmh, distance_m)) - 100 * maison.stopping_ratio(
        speed_kmh, permille, distance_m
    )
    derive = float(book.derive_percent(permille)) - 100 * maison.holding_ratio(permille)
    assert -1e-9 < arret < 0.1
    assert -1e-9 < derive < 0.1


def test_slowing_from_120_to_30_is_0_93_of_the_stop():
    assert figures("slowing-distance", speed_kmh=120, final_kmh=30).share_of_stop == about("0.93")
    assert "0 to 120 km/h" in refused("slowing-distance", speed_kmh=120, final_kmh=130)


def test_a_runaway_reaches_53_1_km_h():
    assert figures("runaway-speed", down_permille=20, ratio=0.10, length_m=2000).speed_kmh == about("53.1")


def test_not_moving_is_an_answer():
    found = answer("runaway-speed", down_permille=10, ratio=0.07)
    assert (found.figures.speed_kmh, found.figures.moves, found.notes) == (0, False, [])
    assert answer("runaway-speed", down_permille=15, ratio=0.125).notes


@pytest.mark.parametrize(("available_t", "holds"), [(42, True), (41.9, False), (None, None)])
def test_a_rake_is_held_by_its_share_of_screw_brakes(available_t, holds):
    found = figures("holding", mass_t=600, down_permille=10, available_t=available_t)
    assert (found.required_t, found.holds) == (pytest.approx(42), holds)


def test_characteristic_gradients_are_means_over_a_kilometre_rounded_up():
    found = figures("characteristic-gradients", length_m=3000, profile=[[0, 0], [500, -20.1], [1000, 4]])
    assert (found.down_permille, found.up_permille) == (10.1, 4)


@pytest.mark.parametrize(
    ("profile", "cause"),
    [
        ([[100, 5]], "profile[0][0]: A gap"),
        ([[0, 5], [900, 1], [900, 2]], "profile[2][0]: Expected more than 900"),
        ([[0, 5], [6000, 1]], "beyond the end"),
        ([[0, 61]], "profile[0][1]: Expected a number from -60 to 60 ‰"),
        ([[0]], "Expected a pair"),
    ],
)
def test_a_broken_profile_is_refused(profile, cause):
    assert cause in refused("characteristic-gradients", profile=profile)


def test_whole_tables_give_the_books_ratios_and_round_each_weight_up():
    found = figures(
        "brake-tables", gradients_permille=[0, 5, 10, 15, 20, 25], speeds_kmh=[50, 70], masses_t=[1000, 333]
    )
    assert [page.rows[0].arret_t for page in found.tables] == [
        [61, 149],
        [111, 199],
        [161, 249],
        [211, 299],
        [280, 374],
        [359, 460],
    ]
    assert [page.derive_percent for page in found.tables] == [0, 1.5, 7, 12.7, 18.9, 25.9]
    assert found.tables[1].rows[1].derive_t == 5
