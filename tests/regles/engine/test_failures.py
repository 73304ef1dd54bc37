import pytest

from regles.engine.failures import MOST_GROUPS, single_failures
from regles.engine.incidents import after_isolation
from regles.engine.train_data import train_data
from tests.support.notation import judged

VARIED = "loco 100t GP=80, " + ", ".join(f"wagon 80t GP={weight_t}" for weight_t in range(10, 110, 10))


def test_brakes_are_grouped_by_what_their_loss_leaves():
    # 580 t of 1,000 t: MA100 needs 570 t, MA90 500 t and MA80 470 t.
    train = "loco 100t G=70, wagon 100t G=10, wagon 100t G=11, wagon 100t G=80, wagon 100t G=110, wagon 100t G=111, "
    failures = single_failures(judged(train + "2 × wagon 100t G=47, wagon 100t G=50 isolated, wagon 100t G=94"))
    groups = [(group.positions, group.runs_as, group.speeds_kmh) for group in failures.groups]
    assert groups == [([2], "MA100", [100]), ([3, 4, 7, 8], "MA90", [90]), ([5], "MA80", [80])]
    assert failures.stopping == [1, 6, 10]
    assert [group.cab.etcs.percent for group in failures.groups] == [57, 50, 47]


def test_a_reversal_makes_the_first_wagon_one_that_stops_the_train():
    train = "loco 90t G=90, 6 × wagon 20t G=20"
    assert single_failures(judged(train)).stopping == [1, 7]
    assert single_failures(judged(train, route="forfaitaire, forfaitaire reverses")).stopping == [1, 2, 7]


@pytest.mark.parametrize(
    ("category", "route", "others"),
    [
        ("MA100", "forfaitaire, forfaitaire reverses 80km/h", {}),
        ("ME100", "forfaitaire, forfaitaire reverses", {"braking": "LL"}),
        ("freight", "stop=1000 down=9, stop=700 down=14, stop=400 reverses", {}),
        ("marchandises", "forfaitaire, down=22 stop=500", {}),
        ("messageries", "forfaitaire down=10", {}),
    ],
)
def test_no_order_allows_more_than_a_declared_incident_would_on_any_section(category, route, others):
    planned = judged(VARIED, category, route, **others)
    failures = single_failures(planned)
    assert 0 < len(failures.groups) <= MOST_GROUPS
    listed = [*failures.stopping, *(position for group in failures.groups for position in group.positions)]
    assert sorted(listed) == list(range(1, 12))
    for position in failures.stopping:
        assert after_isolation(planned.train, [position], 0).kind != "continue"
    for group in failures.groups:
        for position, start in ((each, start) for each in group.positions for start in range(len(planned.sections))):
            outcome = after_isolation(planned.train, [position], start)
            assert outcome.kind == "continue"
            assert all(told <= true for told, true in zip(group.speeds_kmh[start:], outcome.speeds_kmh, strict=True))
            assert not group.cab.etcs or group.cab.etcs.percent <= train_data(outcome.assessment).etcs.percent


def test_the_slowest_groups_are_given_as_one():
    planned = judged(VARIED, "freight", "stop=1000 down=9, stop=700 down=14, stop=400, stop=700, stop=400 down=6")
    outcomes = {tuple(after_isolation(planned.train, [position], 0).speeds_kmh) for position in range(2, 11)}
    assert len(outcomes) > MOST_GROUPS == len(single_failures(planned).groups)
