"""The ways in which brake sheets go wrong in the field, as far as the engine is concerned."""

import pytest

from regles.engine import assess
from tests.support.notation import codes, document, judged, read
from vehicles.reading.faults import InputError


@pytest.mark.parametrize(("last_t", "percent"), [(58, 58), (124, 64)])
def test_the_percentage_is_exact_and_rounded_down(last_t, percent):
    assert judged(f"loco 100t G=58, 8 × wagon 100t G=58, wagon 100t G={last_t}").percent == percent


def test_lengths_given_as_floats_add_up_exactly():
    data = document("loco 100t G=100, 24 × wagon 20t G=20")
    for entry, length_m in zip(data["vehicles"], [17.6, *[20.1] * 24], strict=True):
        entry["markings"]["length_m"] = length_m
    assert assess(read(data)).makeup.length_m == 500


def test_a_train_of_80700_kg_weighs_81_t():
    assert judged("loco 80.7t G=70").makeup.mass_t == 81


def test_an_isolated_brake_is_left_out_of_every_count():
    assessment = judged("loco 100t P=100, wagon 80t P=52 isolated, 4 × wagon 80t P=52", "voyageurs")
    assert assessment.braked_t - 100 == 208
    assert assessment.sections[0].available_axles == 16


def test_a_locomotive_is_not_counted_as_a_wagon():
    data = document("3 × loco 90t G=80, 24 × wagon 20t G=20, wagon 20t +61t G=50 limit=60t, 5 × wagon 20t G=20")
    data["vehicles"][27]["number"] = "318048500827"
    result = assess(read(data)).as_dict("en")
    assert result["totals"]["wagons"] == 30
    assert [finding["message"] for finding in result["findings"]] == [
        "A load of 61,000 kg, above its limit of 60,000 kg: vehicle 28 (wagon 25), no. 31 80 4850 082-7."
    ]


def test_a_missing_load_is_not_zero():
    data = document("loco 100t G=100, wagon 20t G=20")
    del data["vehicles"][1]["load_kg"]
    with pytest.raises(InputError, match=r"vehicles\[1\].load_kg: A wagon needs its load"):
        read(data)


def test_a_weighed_load_is_judged_again():
    declared, weighed = (judged(f"loco 100t G=100, 7 × wagon 20t +{load}t G=60") for load in (80, 101.428))
    assert (declared.makeup.mass_t, declared.percent, declared.verdict) == (800, 65, "compliant")
    assert (weighed.makeup.mass_t, weighed.percent, weighed.speed_kmh) == (950, 54, 90)


def test_no_wagon_counts_behind_a_cock_closed_at_the_locomotive():
    assessment = judged("loco 100t G=70 closed, 3 × wagon 20t G=20")
    assert (assessment.braked_t, assessment.verdict) == (70, "refused")


def test_a_reversal_that_puts_an_isolated_wagon_last_is_refused_from_there():
    route = "forfaitaire, forfaitaire reverses"
    (finding,) = judged("loco 100t G=100, wagon 20t G=20 isolated, wagon 20t G=20", route=route).findings
    assert (finding.code, finding.section) == ("tail-unbraked", "S2")
    assert finding.message.render("en").startswith("From the reversal before S2: The last vehicle must be braked")


def test_a_fault_that_both_orders_have_is_told_once():
    train = "loco 100t G=100, wagon 20t manual G=20/40@40 lever=loaded"
    assert [finding.section for finding in judged(train, route="forfaitaire, forfaitaire reverses").findings] == [None]


def test_leading_zeros_are_kept():
    assert judged("loco 100t G=100", number="04712").as_dict()["number"] == "04712"


@pytest.mark.parametrize(("category", "speed_kmh"), [("MA100", 80), ("marchandises", 70)])
def test_a_machine_alone_is_judged(category, speed_kmh):
    assessment = judged("loco 90t G=70 80km/h", category)
    assert assessment.speed_kmh == speed_kmh
    assert codes(assessment) - {"vehicle-speed"} == {"light-engine"}
