import copy
import re
from random import Random

import pytest

from benchmarks.support.trains import faulty_train
from bulletin.formats.remedies import remedies_as_data
from regles.engine import assess
from regles.engine.remedies import find_remedies
from regles.engine.remedies.trial import Trials
from regles.engine.train import Notice
from tests.support.notation import codes, document, judged, read
from vehicles.i18n import Message

LOCO = "loco 100t G=100 P=100"
WAGON = "wagon 50t GP=50"
OFF = "wagon 50t GP=50 isolated"


def offers(train, *arguments, **others):
    """The summaries, with each vehicle as its position."""
    remedies = find_remedies(judged(train, *arguments, **others))
    return [_short(remedy.summary.render("en")) for remedy in remedies]


def _short(summary):
    return re.sub(r"vehicle (\d+)(?: \(.*?\))?, no\. V\d+", r"\1", summary)


def test_an_unbraked_last_wagon_is_swapped_before_it_is_set_off():
    assert offers(f"{LOCO}, 3 × {WAGON}, {OFF}") == ["Swap 4 and 5.", "Set off: 5."]


def test_a_brakesman_is_less_work_than_shunting_where_the_book_counts_him():
    train = f"{LOCO}, 3 × {WAGON}, 2 × {OFF} screw=20"
    assert offers(train, "marchandises") == ["Man the screw brake: 6.", "Put 4 behind 6.", "Set off: 5; 6."]


def test_a_defective_screw_brake_is_never_manned():
    assert "Man" not in str(offers(f"{LOCO}, 3 × {WAGON}, {OFF} screw=20 defect=hand-brake", "marchandises"))


@pytest.mark.parametrize(
    ("train", "first"),
    [
        (f"{LOCO}, wagon 20t manual G=20/40@40 lever=loaded", "Turn the lever to “empty”: 2."),
        (f"{LOCO} set=P, 9 × {WAGON}", "Turn the regime handle to G: 1."),
        (f"{LOCO}, 5 × {WAGON} set=P, 5 × {WAGON}", "Turn the regime handle to G: 2."),
        (f"{LOCO}, 5 × wagon 50t P=50 set=P, 5 × wagon 50t G=50", "Isolate the brake: 2."),
        (f"{LOCO}, wagon 50t G=50 set=R", "Turn the regime handle to G: 2."),
        (f"{LOCO}, wagon 50t P=50 set=R", "Set as in the new setting list: 2."),
        (f"{LOCO} closed, {WAGON}", "Open the cock behind: 1. Then test the continuity."),
        (f"{LOCO}, wagon 20t none, {WAGON}", "Set off: 2."),
        (f"{LOCO}, {WAGON}, {WAGON} no=V2", "Set off: 3."),
        (f"{WAGON}, {WAGON}, {LOCO}", "Put 3 at the head."),
        (f"{LOCO} isolated, {LOCO}, 4 × {WAGON}", "Swap 1 and 2."),
        (f"{LOCO}, 6 × {LOCO} dead, 2 × {WAGON}", "Put 8 behind 1."),
        (f"{LOCO}, 11 × wagon 10t pipe, 4 × {WAGON}", "Swap 12 and 13."),
        (f"{LOCO}, 8 × {WAGON} 100m", "Set off: 9."),
        (f"{LOCO}, {WAGON}, wagon 300t G=20, {WAGON}", "Set off: 3."),
    ],
)
def test_each_fault_has_its_smallest_remedy_first(train, first):
    assert offers(train, "MA80")[0] == first


def test_only_as_many_levers_are_turned_as_are_needed():
    # 220 t of 500 t is 44 %; each lever gains 20 t, and MA80 asks for 235 t.
    (remedy, *_) = find_remedies(judged("loco 100t G=60, 8 × wagon 20t +30t manual G=20/40@40 lever=empty", "MA80"))
    assert list(remedy.settings.values()) == [{"lever": "loaded"}]
    assert remedy.assessment.braked_t == 240


def test_a_restricted_train_is_offered_one_step_up_and_its_full_speed():
    # 240 t of 500 t runs as MA80; MA90 asks for 250 t and MA100 for 285 t.
    remedies = find_remedies(judged("loco 100t G=80, 8 × wagon 20t +30t manual G=20/40@40 lever=empty"))
    assert [(len(each.settings), each.assessment.speed_kmh) for each in remedies[:2]] == [(1, 90), (3, 100)]


def test_several_faults_get_one_remedy():
    train = f"{LOCO} closed, wagon 20t manual G=20/40@40 lever=loaded, wagon 20t +61t G=50 limit=60t, {WAGON}, {OFF}"
    assert offers(train)[0] == (
        "Set off: 3. Swap 4 and 5. Open the cock behind: 1. Then test the continuity. Turn the lever to “empty”: 2."
    )


def test_both_ends_of_a_train_that_reverses_are_mended():
    (remedy, *_) = find_remedies(
        judged(f"{LOCO}, {OFF}, 4 × {WAGON}, {OFF}", route="forfaitaire, forfaitaire reverses")
    )
    assert remedy.order == [1, 3, 2, 4, 5, 7, 6]
    assert _short(remedy.summary.render("en")) == "Swap 2 and 3. Swap 6 and 7."


def test_strong_wagons_are_brought_into_the_second_half():
    train = "loco 100t G=50, 5 × wagon 100t G=60, 5 × wagon 100t G=20"
    assert offers(train, "marchandises", "up=25")[:2] == ["Put 6 behind 11.", "Swap 6 and 11."]


def test_a_train_set_in_g_may_run_slower_rather_than_turn_every_handle():
    (remedy, *_) = find_remedies(judged(f"{LOCO} set=G, 12 × {WAGON} set=G", "ME120"))
    assert remedy.train_changes == {"category": "MA100", "braking": "G"}
    assert remedy.summary.render("en") == "Run as MA100, at most 100 km/h. Brake the train in G."


def test_wagons_may_run_as_goods_but_passengers_never():
    assert "Run as marchandises" in str(offers(f"{LOCO}, 3 × wagon 20t +20t GP=20", "messageries"))
    assert "Run as" not in str(offers(f"{LOCO}, 3 × coach 40t G=40, coach 40t GP=40", "voyageurs"))


def test_goods_are_never_sent_onto_a_gradient_under_rules_that_ignore_derive():
    train = "loco 100t GP=60, 4 × wagon 100t GP=40, wagon 400t GP=10"
    assert judged(train, "messageries", "up=25").verdict == "restricted"
    assert offers(train, "marchandises", "up=25") == ["Set off: 6."]


def test_a_train_that_has_its_axles_but_fails_arret_loses_its_worst_braked_wagon():
    train = "loco 100t GP=60, 2 × coach 40t GP=30, coach 200t GP=10, 5 × coach 40t GP=30"
    assert "speed-reduced" in codes(judged(train, "voyageurs", "down=25"))
    assert offers(train, "voyageurs", "down=25") == ["Set off: 4."]


def test_a_slow_wagon_is_set_off_but_not_half_the_train():
    assert offers(f"{LOCO}, {WAGON} 60km/h, 7 × {WAGON}") == ["Set off: 2."]
    assert offers(f"{LOCO}, 4 × {WAGON} 60km/h, 4 × {WAGON}") == []


def test_many_wagons_are_not_set_off_where_handles_do():
    train = "loco 100t G=60, 20 × wagon 20t +30t manual G=18/40@40 lever=empty"
    assert all(len(remedy.order) >= 19 for remedy in find_remedies(judged(train, "MA80")))


@pytest.mark.parametrize(
    ("train", "route"),
    [
        (f"{LOCO}, {WAGON}", "forfaitaire"),
        (f"{LOCO}, {WAGON}", "down=25"),
        (f"{LOCO} dead, {WAGON}", "forfaitaire"),
        (f"{LOCO} isolated, 5 × {WAGON}", "forfaitaire"),
        (f"{LOCO}, 3 × {OFF}", "forfaitaire"),
        ("unknown", "forfaitaire"),
        (f"{LOCO}, unknown, {WAGON}", "forfaitaire"),
    ],
)
def test_nothing_is_offered_where_nothing_is_wrong_or_the_yard_cannot_help(train, route):
    assert offers(train, route=route) == []


def test_a_train_is_split_only_where_nothing_else_helps():
    train = f"{LOCO}, 2 × {WAGON}, 3 × {OFF}"
    assert offers(train) == ["Put 3 behind 6."]
    (remedy,) = find_remedies(judged(train), accept=lambda remedy: list(remedy.order) == sorted(remedy.order))
    assert remedy.summary.render("en").startswith("As a last choice, split the train: of 5 hauled vehicles it keeps 2.")


def test_a_train_lowered_for_its_mass_loses_its_heaviest_wagon():
    # 1,700 t hauled, where ME120 allows 1,500 t.
    train = "loco 100t GP=100, 3 × wagon 100t GP=90, wagon 200t GP=190, 12 × wagon 100t GP=90"
    assert offers(train, "ME120")[0] == "Set off: 5."


@pytest.mark.parametrize("code", ["route-broken", "book-retired"])
def test_a_fault_of_the_route_or_the_book_costs_no_trial_and_outlives_any(code, monkeypatch):
    train = read(document(f"{LOCO}, 3 × {WAGON}, {OFF}"))
    train.notices = [Notice(code, Message("Not judged"))]
    trials = Trials(assess(train))
    assert trials.judge(trials.start.plan.setting_off([5])).codes == {code}
    monkeypatch.setattr(Trials, "judge", lambda *_: pytest.fail("A plan was tried."))
    assert find_remedies(assess(train)) == []


def test_a_veto_brings_the_next_remedy_forward():
    assessment = judged(f"{LOCO}, 3 × {WAGON}, {OFF}")
    (remedy,) = find_remedies(assessment, 1, accept=lambda remedy: list(remedy.order) == sorted(remedy.order))
    assert remedy.order == [1, 2, 3, 4]
    assert find_remedies(assessment, accept=lambda remedy: False) == []


def test_amending_keeps_what_it_does_not_know_and_leaves_the_original():
    data = document(f"{LOCO} closed, wagon 50t P=50 set=R, {OFF}")
    (remedy, *_) = find_remedies(assess(read(data)))
    data["note"], data["vehicles"][1]["id"] = None, 7
    original = copy.deepcopy(data)
    amended = remedy.amend(data)
    assert data == original
    assert amended["note"] is None
    assert amended["vehicles"][2] == {key: value for key, value in data["vehicles"][1].items() if key != "regime"}


def test_remedies_as_data_are_whole_documents():
    data = document(f"{LOCO}, 3 × {WAGON}, {OFF}")
    first, _ = remedies_as_data(data, assess(read(data)), "fr")
    assert first["summary"].startswith("Permuter le véhicule 4 (wagon 3)")
    assert (first["verdict"], first["speed_kmh"]) == ("compliant", 100)
    assert assess(read(first["train"])).verdict == "compliant"


def test_the_largest_train_gets_its_remedy_within_a_bounded_count_of_trials(monkeypatch):
    train = f"{LOCO} 3m, 150 × wagon 20t +30t manual G=20/40@40 lever=empty 3m, 148 × {OFF} 3m, {WAGON} 3m"
    assessment = judged(train, "marchandises", ", ".join(["down=12"] * 500))
    judged_trains = []
    monkeypatch.setattr(
        "regles.engine.remedies.trial.assess", lambda train: judged_trains.append(train) or assess(train)
    )
    assert find_remedies(assessment)
    assert len(judged_trains) <= Trials(assessment).allowance == 40


def test_any_remedy_is_sound():
    random, refused, helped = Random(8), 0, 0
    for _ in range(250):
        data = faulty_train(random, random.randint(2, 30))
        before = assess(read(data))
        remedies = find_remedies(before)
        refused += before.verdict == "refused"
        helped += before.verdict == "refused" and bool(remedies)
        assert len(remedies) <= 3
        assert [each.work for each in remedies] == sorted(each.work for each in remedies)
        assert [each.amend(data) for each in find_remedies(before)] == [each.amend(data) for each in remedies]
        for remedy in remedies:
            amended = remedy.amend(data)
            after = assess(read(amended))
            assert after.as_dict() == remedy.assessment.as_dict()
            assert after.verdict != "refused"
            gains = [
                now.speed_kmh - (was.speed_kmh or 0) for now, was in zip(after.sections, before.sections, strict=True)
            ]
            assert min(gains) >= 0 < max(gains)
            assert len(set(remedy.order)) == len(remedy.order)
            for position, entry in zip(remedy.order, amended["vehicles"], strict=True):
                was = data["vehicles"][position - 1]
                assert all(entry.get(key) == was.get(key) for key in ("number", "markings", "load_kg", "working"))
                assert entry.get("brake_state") in (was.get("brake_state"), "isolated")
    assert helped > 0.85 * refused > 100
