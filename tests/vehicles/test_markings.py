from decimal import Decimal

import pytest

from tests.support.railway import LOCOMOTIVE, WAGON
from vehicles.markings import Brake, Markings
from vehicles.reading.faults import InputError
from vehicles.reading.validation import validate

LOADED = {"from_t": 40, "G": 40}


@pytest.mark.parametrize(
    ("device", "steps", "path", "cause"),
    [
        ("fixed", [], "steps", "1 expected, found 0"),
        ("fixed", [{"G": 20}, LOADED], "steps", "1 expected, found 2"),
        ("proportional", [{"G": 20}, LOADED], "steps", "1 expected, found 2"),
        ("manual", [{"G": 20}, LOADED, LOADED, LOADED], "steps", "1 to 3 expected"),
        ("pipe", [{"G": 20}], "steps", "0 expected"),
        ("fixed", [{}], "steps[0]", "at least one of G"),
        ("fixed", [LOADED], "steps[0].from_t", "no change weight"),
        ("manual", [{"G": 20}, {"G": 40}], "steps[1].from_t", "needs its change weight"),
        ("manual", [{"G": 20}, {"from_t": 0, "G": 40}], "steps[1].from_t", "above 0 t"),
        ("manual", [{"G": 20}, LOADED, LOADED], "steps[2].from_t", "above 40 t"),
        ("manual", [{"G": 20, "P": 20}, LOADED], "steps[1]", "the same regimes"),
    ],
)
def test_steps_that_do_not_fit_their_device_are_refused(device, steps, path, cause):
    with pytest.raises(InputError, match=cause) as refused:
        validate(Brake, {"device": device, "steps": steps})
    assert [fault.path for fault in refused.value.faults] == [path]


def test_markings_know_their_regimes_and_levers():
    wagon, locomotive = validate(Markings, WAGON), validate(Markings, LOCOMOTIVE)
    assert (wagon.brake.regimes, wagon.brake.levers) == (["G", "P"], ("empty", "loaded"))
    assert (locomotive.brake.regimes, locomotive.brake.levers) == (["G", "P", "P+E"], ())
    assert [wagon.braked_kg(regime, 1, 80_000) for regime in ("G", "R")] == [52_000, None]


def test_markings_are_exact_and_come_back_as_they_were_given():
    markings = validate(Markings, LOCOMOTIVE)
    assert markings.length_m == Decimal("19.7")
    assert markings.as_data() == LOCOMOTIVE


@pytest.mark.parametrize(
    "change",
    [{"bogies": 1}, {"axles": "4"}, {"units": True}, {"length_m": "14"}, {"brake": ["fixed"]}, {"tare": 24_000}],
)
def test_nothing_is_converted_or_dropped(change):
    with pytest.raises(InputError) as refused:
        validate(Markings, {**WAGON, **change})
    assert [fault.path for fault in refused.value.faults] == list(change)
