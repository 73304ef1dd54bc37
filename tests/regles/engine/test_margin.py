import pytest

from regles.engine.margin import one_failure_slows, spare_brakes
from tests.support.notation import judged


@pytest.mark.parametrize(
    ("train", "category", "route", "spare"),
    [
        # 570 t are needed. The locomotive's brake, though the best, is not among those lost.
        ("loco 100t G=150, 9 × wagon 100t G=60", "MA100", "forfaitaire", 2),
        ("loco 100t G=149, 9 × wagon 100t G=60", "MA100", "forfaitaire", 1),
        ("loco 100t G=90, 9 × wagon 100t G=60", "MA100", "forfaitaire", 1),
        ("loco 100t G=89, 9 × wagon 100t G=60", "MA100", "forfaitaire", 0),
        # The best goes first: 660 t, less 100 t.
        ("loco 100t G=80, wagon 100t G=100, 8 × wagon 100t G=60", "MA100", "forfaitaire", 0),
        # On a line at 80 km/h, MA80's 470 t keep the speed.
        ("loco 100t G=89, 9 × wagon 100t G=60", "MA100", "forfaitaire 80km/h", 2),
        # ME100 falls back to MA100 at the same speed: 630 t, less 60 t.
        ("loco 100t G=90, 9 × wagon 100t P=60", "ME100", "forfaitaire", 1),
        # Already lowered to MA90, which asks for 500 t.
        ("loco 100t G=110, 9 × wagon 100t G=50", "MA100", "forfaitaire", 1),
        # Past the forfait, arrêt still allows 70 km/h down to 199 t.
        ("loco 100t G=50, 10 × wagon 100t G=30", "marchandises", "forfaitaire down=5", 3),
        # Among equals the rearmost are lost, and the second half must keep 130 t of its 250 t.
        ("loco 100t G=50, 10 × wagon 100t G=50", "marchandises", "up=25", 2),
        # The two best could go, but not the two of the second half.
        ("loco 100t G=50, 2 × wagon 250t G=200, 2 × wagon 250t G=150", "marchandises", "up=25", 1),
        ("loco 100t G=50, 2 × wagon 250t G=200, 2 × wagon 250t G=129", "marchandises", "up=25", 0),
        # The weak ones are in the second half only after the reversal.
        ("loco 100t G=50, 2 × wagon 250t G=129, 2 × wagon 250t G=200", "marchandises", "up=25", 1),
        ("loco 100t G=50, 2 × wagon 250t G=129, 2 × wagon 250t G=200", "marchandises", "level, up=25 reverses", 0),
        ("loco 100t G=50, 2 × wagon 250t G=120, 2 × wagon 250t G=115", "marchandises", "level, up=25 reverses", 0),
        # Room to spare on the forfaitaire section says nothing of the other.
        ("loco 100t G=50, 10 × wagon 100t G=40", "marchandises", "forfaitaire, down=20", 0),
        # Lowered to MA100 for its length, and then 1 t short of it.
        ("loco 100t G=89 80m, 9 × wagon 100t P=60 80m", "ME100", "forfaitaire longest=800", 0),
        # At 850 m that is 640 t, more than the 600 t of its own index.
        ("loco 100t G=159 85m, 9 × wagon 100t P=60 85m", "ME100", "forfaitaire longest=850", 0),
        # With a loose tail there is no forfait to fall back on: arrêt within 400 m asks for 460 t.
        (
            "loco 100t G=50, 9 × wagon 100t G=55, wagon 100t pipe screw=9 manned",
            "marchandises",
            "forfaitaire stop=400",
            0,
        ),
        # By axles: 32 of 40, and the coach with most axles goes first.
        ("loco 100t P=90, 10 × coach 40t P=40", "voyageurs", "forfaitaire", 2),
        ("loco 100t P=90, coach 40t P=20 axles=12, 7 × coach 40t P=40", "voyageurs", "forfaitaire", 0),
        # Arrêt asks for 167 t, and the strongest brake goes first, though another coach has more axles.
        ("loco 100t P=77, 10 × coach 40t P=10", "voyageurs", "forfaitaire", 1),
        ("loco 100t P=67, coach 40t P=30 axles=2, 9 × coach 40t P=10", "voyageurs", "forfaitaire", 0),
        ("loco 100t G=100, 2 × wagon 10t G=10", "MA100", "forfaitaire", 2),
        ("loco 100t G=100", "MA100", "forfaitaire", 0),
        ("loco 100t G=10, wagon 100t G=10", "MA100", "forfaitaire", None),
        ("loco 100t G=100, unknown", "MA100", "forfaitaire", None),
    ],
)
def test_the_margin_counts_the_best_hauled_brakes_that_can_be_lost(train, category, route, spare):
    assessment = judged(train, category, route)
    assert spare_brakes(assessment) == spare
    assert one_failure_slows(assessment) == (spare == 0)


@pytest.mark.parametrize(("rear_t", "spare"), [(140, 1), (139, 0)])
def test_under_the_tables_the_second_half_counts_too(rear_t, spare):
    tables = {
        "stop": [{"speeds_kmh": [80], "rows": [{"permille": 0, "percents": [10]}]}],
        "derive": {"rows": [{"permille": 30, "percent": 28}]},
    }
    # 280 t in all, and 140 t in the last two of five vehicles.
    assessment = judged(f"loco 200t G=200, 2 × wagon 200t G=200, 2 × wagon 200t G={rear_t}", "MA80", "up=30", tables)
    assert (spare_brakes(assessment), one_failure_slows(assessment)) == (spare, not spare)


def test_under_the_tables_the_locomotive_counts_in_finding_the_second_half():
    tables = {
        "stop": [{"speeds_kmh": [80], "rows": [{"permille": 0, "percents": [10]}]}],
        "derive": {"rows": [{"permille": 30, "percent": 28}]},
    }
    # The last two of four vehicles need 112 t, so the last but one can't be lost.
    train = "loco 200t G=200, wagon 200t G=200, wagon 200t G=150, wagon 200t G=20"
    assert spare_brakes(judged(train, "MA80", "up=30", tables)) == 0
