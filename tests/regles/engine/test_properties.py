"""What must hold for any train. The seeds are fixed, so a failure comes back."""

import copy
from random import Random

import pytest

from benchmarks.support.trains import faulty_train, sound_train
from regles.engine import assess
from regles.engine.incidents import after_isolation
from regles.engine.margin import one_failure_slows, spare_brakes
from tests.support.notation import read


def trains(count, seed):
    random = Random(seed)
    for _ in range(count):
        yield random, random.choice([sound_train, faulty_train])(random, random.randint(1, 25))


def with_stated_regimes(data):
    """Or isolating one brake would free the allowance in P for another."""
    for entry, item in zip(data["vehicles"], assess(read(data)).vehicles, strict=True):
        entry |= {"regime": item.regime, "brake_state": item.brake_state}
    return data


def available(assessment):
    return [row.available_t if row.available_axles is None else row.available_axles for row in assessment.sections]


def test_isolating_a_brake_never_raises_the_weight_available_for_stopping():
    lowered = 0
    for random, data in trains(300, seed=1):
        before = assess(read(with_stated_regimes(data)))
        random.choice(data["vehicles"])["brake_state"] = "isolated"
        after = assess(read(data))
        assert after.braked_t <= before.braked_t
        assert all(now <= was for now, was in zip(available(after), available(before), strict=True))
        if before.speed_kmh and after.speed_kmh:
            assert after.speed_kmh <= before.speed_kmh
        lowered += after.braked_t < before.braked_t
    assert lowered > 150


@pytest.mark.parametrize(("key", "most"), [("down_permille", 60), ("speed_kmh", 160)])
def test_a_steeper_or_faster_section_never_lowers_the_need_for_arret(key, most):
    for random, data in trains(60, seed=2):
        section = {**data["route"][0], "forfaitaire": False, "locomotive_surplus": random.random() < 0.5}
        section["stopping_distance_m"] = random.randint(200, 3000)
        values = sorted(random.sample(range(5, most + 1), 12))
        route = [{**section, key: value} for value in values]
        assessment = assess(read({**data, "rulebook": "sncf-1947", "category": "marchandises", "route": route}))
        needs = [row.required_t for row in assessment.sections]
        assert needs == sorted(needs)


def test_a_result_adds_up_and_its_verdict_follows_from_its_findings():
    verdicts = set()
    for _, data in trains(300, seed=3):
        result = assess(read(data)).as_dict()
        totals, severities = result["totals"], {finding["severity"] for finding in result["findings"]}
        assert totals["braked_t"] == sum(row["braked_t"] for row in result["vehicles"])
        assert 0 <= 1000 * totals["mass_t"] - sum(row["mass_kg"] for row in result["vehicles"]) < 1000
        verdict = "refused" if "error" in severities else "restricted" if "restriction" in severities else "compliant"
        assert result["verdict"] == verdict
        speeds = [row["speed_kmh"] for row in result["sections"]]
        assert speeds == [None] * len(speeds) if verdict == "refused" else result["speed_kmh"] == min(speeds)
        if verdict == "compliant":
            assert all(row.get("required_t", 0) <= row.get("available_t", 0) for row in result["sections"])
        verdicts.add(verdict)
    assert len(verdicts) == 3


def test_a_train_written_out_again_gets_the_same_result_and_judging_changes_nothing():
    for _, data in trains(100, seed=4):
        untouched, train = copy.deepcopy(data), read(data)
        result = assess(train).as_dict()
        assert assess(read(train.as_document())).as_dict() == result == assess(train).as_dict()
        assert data == untouched


def test_following_the_setting_list_changes_no_figure():
    for _, data in trains(150, seed=5):
        data["route"] = data["route"][:1]
        prescribed = assess(read(data))
        stated = assess(read(with_stated_regimes(data)))
        assert (stated.braked_t, stated.speed_kmh) == (prescribed.braked_t, prescribed.speed_kmh)


def test_the_quick_answer_on_one_failure_agrees_with_the_margin():
    answers = set()
    for _, data in trains(300, seed=6):
        assessment = assess(read(data))
        answers.add(slows := one_failure_slows(assessment))
        assert slows == (spare_brakes(assessment) == 0)
    assert answers == {True, False}


def test_an_incident_never_lets_a_train_run_faster_and_isolating_nothing_changes_nothing():
    for random, data in trains(200, seed=7):
        train = read(data)
        start, position = random.randrange(len(train.sections)), random.randint(1, len(train.vehicles))
        if (planned := assess(train)).verdict != "refused":
            speeds = [row.speed_kmh for row in planned.sections[start:]]
            assert after_isolation(train, [], start).speeds_kmh == speeds
            after = after_isolation(train, [position], start).speeds_kmh
            assert all((now or 0) <= was for now, was in zip(after, speeds, strict=True))
