import pytest

from tests.support.bench import about, answer, figures, refused


def test_eight_blocks_at_1600_kg_give_16_6_tonnes():
    assert figures("goods-braked-weight", blocks=8, block_kg=1600).braked_t == about("16.6")


@pytest.mark.parametrize(("block_kg", "gamma"), [(800, 1.094), (1250, 0.9775), (2000, 0.847), (2700, 0.780)])
def test_gamma_is_read_between_the_rows_of_its_table(block_kg, gamma):
    found = figures("goods-braked-weight", blocks=7, block_kg=block_kg)
    assert found.braked_t == pytest.approx(block_kg * gamma / 100)


def test_a_pressure_measured_standing_counts_nine_eighths():
    standing = figures("goods-braked-weight", block_kg=None, standing_block_kg=1600)
    assert standing == figures("goods-braked-weight", block_kg=1800)


def test_a_vide_charge_wagon_has_a_weight_for_each_position():
    found = answer("goods-braked-weight", block_kg=800, loaded_block_kg=1600)
    assert found.rating.weights_t == (about("10.0"), about("16.6"))
    assert found.figures.loaded_braked_t == about("16.6")


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"block_kg": 2701}, "from 800 to 2,700 kg"),
        ({"block_kg": 1.6}, "looks like tonnes"),
        ({"block_kg": None}, "Give the pressure"),
        ({"standing_block_kg": 1000}, "not both"),
        ({"loaded_block_kg": 1000}, "must press harder"),
    ],
)
def test_a_goods_brake_outside_the_table_is_refused(changes, cause):
    assert cause in refused("goods-braked-weight", **changes)


@pytest.mark.parametrize(
    ("pressure_t", "braked", "marked"), [(20, "33.3", False), (18, "30.0", False), (12, "20.0", True)]
)
def test_a_screw_brake_is_left_unmarked_once_it_reaches_the_full_weight(pressure_t, braked, marked):
    found = answer("screw-braked-weight", pressure_t=pressure_t, gross_t=30)
    assert (found.figures.braked_t, found.figures.marked, bool(found.rating)) == (about(braked), marked, marked)


def test_the_141_and_its_tender_brake_92_024_kg():
    found = figures("locomotive-braked-weight")
    assert (1000 * found.braked_t, found.percent) == (about("92024"), about("65.8"))


def test_a_group_never_counts_more_than_its_weight_and_the_mechanism_adds_14_percent():
    found = figures("locomotive-braked-weight", groups=[{"block_ratio": 0.9, "weight_kg": 60_000}], adhesive_kg=50_000)
    assert found.braked_t == pytest.approx(67)


def test_the_braked_axles_cannot_outweigh_the_locomotive():
    assert "0 to 100,000 kg" in refused("locomotive-braked-weight", total_kg=100_000)


def test_67_tonnes_count_40_in_the_goods_regime():
    assert figures("locomotive-goods-braked-weight", wagon_formula_t=67).braked_t == about("40")


def test_counter_steam_is_worth_a_little_more_than_the_adhesive_weight():
    found = figures("counter-steam", indicated_ratio=0.43, adhesive_t=60)
    assert (found.effort_ratio, found.braked_t / 100, found.practical_t) == (about("0.538"), about("0.645"), 60)
    assert answer("counter-steam", indicated_ratio=0.3).notes


def test_fifteen_coaches_that_stop_in_875_m_brake_48_36_tonnes_each():
    found = figures("passenger-trial", distance_m=875, vehicles=15, vehicle_t=42, locomotive_t=150)
    assert (found.percent, found.train_braked_t, found.braked_t) == (93, about("725.4"), about("48.36"))


@pytest.mark.parametrize(
    ("distance_m", "percent"), [(1000, 80), (950, 85), (901, 89), (900, 90), (860, 95), (820, 100)]
)
def test_a_trials_percentage_is_rounded_down(distance_m, percent):
    assert figures("passenger-trial", distance_m=distance_m).percent == percent


def test_a_trial_outside_the_table_or_not_of_60_axles_is_refused():
    assert "from 820 to 1,000 m" in refused("passenger-trial", distance_m=819)
    assert "60 axles" in refused("passenger-trial", vehicles=14)


@pytest.mark.parametrize(
    ("pressure_t", "speed_kmh", "locks", "usual"), [(8, 0, False, True), (9, 60, False, False), (8.1, 100, True, False)]
)
def test_wheels_lock_above_adhesion_over_friction(pressure_t, speed_kmh, locks, usual):
    found = figures(
        "wheel-lock", pressure_t=pressure_t, weight_t=12, speed_kmh=speed_kmh, adhesion=0.2, block_friction=0.15
    )
    assert (found.locks, found.within_practice) == (locks, usual)
    assert found.adhesion == pytest.approx(0.2 / (1 + speed_kmh / 100))
