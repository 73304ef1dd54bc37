import json

import pytest
from django.template.loader import render_to_string
from django.utils import translation

from bulletin.trains.display.physics import figures_for
from regles.engine import assess, read_train
from regles.physics.train import partings, stops
from regles.rulebooks import ShippedSources
from tests.support.railway import LOCOMOTIVE, WAGON

ISOLATED = {"brake_state": "isolated"}


def section(name="A", **figures):
    return {"name": name, "forfaitaire": False, "down_permille": 10, "up_permille": 5, "speed_kmh": 70, **figures}


def assessed(wagons, *route, **head):
    """A locomotive of 90 t braking 70 t, then wagons of 80 t braking 52 t."""
    vehicles = [{"number": "L", "markings": LOCOMOTIVE}]
    vehicles += [{"number": f"W{n}", "load_kg": 56_000, "markings": WAGON, **each} for n, each in enumerate(wagons)]
    train = {"number": "1", "rulebook": "sncf-1947", "category": "marchandises", **head}
    document = {**train, "route": route or [section()], "vehicles": vehicles}
    return assess(read_train(json.dumps(document), ShippedSources()))


def stops_of(assessment):
    return stops(assessment, assessment.makeup)


def shown(assessment):
    return render_to_string("trains/composer/physics.html", {"figures": figures_for(assessment)})


def test_a_stop_is_set_against_the_sections_distance_or_the_books():
    assessment = assessed([{}] * 4, section(), section("B", stopping_distance_m=400))
    first, second = stops_of(assessment)
    assert first.distance_m == pytest.approx(4.24 * 4900 / (100 * 278 / 410 + 2.94 + 3 - 10))
    assert (first.available_m, second.available_m) == (1000, 400)
    page = shown(assessment)
    assert "674 m to spare" in page
    assert "formulas of 1910, not a modern safety case, and they change no verdict" in page


def test_a_speed_reduced_for_the_brakes_is_the_one_stopped_from():
    assessment = assessed([{}] * 4, section(stopping_distance_m=200))
    (stop,) = stops_of(assessment)
    assert stop.speed_kmh == assessment.speed_kmh < 70
    assert not stop.overruns


def test_a_refused_train_is_shown_at_its_planned_speed_and_may_never_stop():
    assessment = assessed([ISOLATED] * 10, section(down_permille=20, temporary_speed_kmh=50), speed_kmh=60)
    (stop,) = stops_of(assessment)
    assert (assessment.verdict, stop.speed_kmh, stop.distance_m) == ("refused", 50, None)
    assert "never stops" in shown(assessment)


def test_a_distance_that_nobody_states_is_not_invented():
    assessment = assessed([{}], section(forfaitaire=True), rulebook="rfn", category="MA80")
    assert stops_of(assessment)[0].available_m is None
    assert "no distance stated" in shown(assessment)


def test_a_modern_book_stops_by_the_conversion_model_and_no_verdict_changes():
    route = section(forfaitaire=True, down_permille=0, speed_kmh=100, stopping_distance_m=1000)
    assessment = assessed([{}] * 4, route, rulebook="rfn", category="MA100")
    # 67 % in G over 76 m: 12.03 s at 100 km/h, then 0.5785 m/s².
    page = shown(assessment)
    assert [
        part for part in ("ETCS conversion model", "1,002", "2 m too far", "1,427 m with the safe") if part not in page
    ] == []
    assert ("already applied" in page, assessment.verdict) == (False, "compliant")


def test_a_train_outside_the_conversion_model_is_given_no_distance():
    page = shown(assessed([ISOLATED] * 10, section(forfaitaire=True), rulebook="rfn", category="MA80"))
    assert ("outside the model" in page, "never stops" in page, "m at most" in page) == (True, False, False)


def test_each_break_is_judged_on_the_steepest_gradient_either_way():
    assessment = assessed([{}, {}, ISOLATED], section(), section("B", up_permille=20))
    (parting,) = partings(assessment)
    assert (parting.section.name, parting.permille) == ("B", 20)
    assert [(each.ahead, each.mass_kg, each.held_t, each.holds) for each in parting.breaks] == [
        (1, 240_000, 104, True),
        (2, 160_000, 52, True),
        (3, 80_000, 0, False),
    ]
    assert parting.breaks[-1].runaway_kmh == pytest.approx((17 / 0.00484) ** 0.5)
    assert "runs away: 60 km/h" in shown(assessment)


def test_a_manned_screw_brake_holds_an_isolated_wagon():
    (parting,) = partings(assessed([{}, {**ISOLATED, "hand_brake_manned": True}]))
    assert (parting.breaks[-1].held_t, parting.breaks[-1].holds) == (20, True)


def test_a_part_that_fails_to_hold_yet_gains_no_speed_is_not_called_safe():
    weak = {**WAGON, "brake": {"device": "fixed", "steps": [{"G": 10}]}}
    assert "may creep away" in shown(assessed([{"markings": weak}], section(down_permille=15)))


def test_after_a_reversal_the_other_end_is_the_rear():
    route = section(), section("B", reverses=True, down_permille=15), section("C", reverses=True, down_permille=12)
    listed, turned = partings(assessed([ISOLATED, {}, {}], *route))
    assert (listed.section.name, turned.section.name) == ("C", "B")
    assert all(each.holds for each in listed.breaks)
    assert [(each.ahead, each.behind) for each in turned.breaks if not each.holds] == [(3, 2)]


def test_a_train_that_reverses_at_once_is_never_judged_as_listed():
    assert [each.turned for each in partings(assessed([{}, {}], section(reverses=True)))] == [True]


def test_a_lone_locomotive_stops_and_has_no_coupling():
    page = shown(assessed([]))
    assert "m to spare" in page
    assert "coupling" not in page


def test_an_unknown_vehicle_leaves_no_figures():
    assert "no figures until" in shown(assessed([{"markings": None}]))


def test_a_sections_name_stays_text_and_figures_follow_the_language():
    with translation.override("fr"):
        page = shown(assessed([{}], section("<b>A</b>", down_permille=12.5)))
    assert "<b>" not in page
    assert "↘ 12,5 ‰" in page


def test_the_largest_train_has_a_row_for_each_section_and_coupling():
    route = [section(f"S{n}", reverses=n == 250) for n in range(500)]
    assert shown(assessed([{}] * 299, *route)).count('<th scope="row">') == 500 + 2 * 299
