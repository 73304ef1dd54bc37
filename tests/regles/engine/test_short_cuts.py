"""Each short cut in reading and joining gives what the long way gives."""

import json

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from regles.engine.document import VehicleEntry
from regles.engine.joining import join
from regles.engine.reading import read_document, read_if_sound
from regles.rulebooks import ShippedSources
from tests.support.notation import document
from tests.support.railway import WAGON
from vehicles.markings import Known, Markings
from vehicles.reading.exact_json import dumps
from vehicles.reading.faults import InputError
from vehicles.reading.validation import validate

WEIGHTS = st.sampled_from([0, 20, 20.0, 20.0004, 24, 26.5, 52, 58, "tare"])


@st.composite
def brakes(draw):
    device = draw(st.sampled_from(["manual", "automatic", "fixed", "proportional", "pipe", "none"]))
    count = {"fixed": 1, "proportional": 1, "pipe": 0, "none": 0}.get(device, draw(st.integers(1, 3)))
    regimes = draw(st.sets(st.sampled_from(["G", "P", "R", "P+E"]), min_size=1, max_size=2))
    steps = [{"from_t": from_t} for from_t in (None, draw(st.sampled_from([10, 40, 44.5])), 70)[:count]]
    for regime in sorted(regimes):
        weights = draw(st.lists(WEIGHTS, min_size=count, max_size=count))
        if draw(st.integers(0, 4)):
            weights.sort(key=lambda weight: WAGON["tare_kg"] / 1000 if weight == "tare" else weight)
        for step, weight in zip(steps, weights, strict=True):
            step[regime] = weight
    return {"device": device, "steps": steps}


ENTRIES = st.fixed_dictionaries(
    {"number": st.just("W 1")},
    optional={
        "load_kg": st.sampled_from([0, 10_000, 25_000, 60_000]),
        "regime": st.sampled_from(["G", "P"]),
        "lever": st.sampled_from(["empty", "part", "loaded"]),
    },
)


@given(brakes(), ENTRIES, st.sampled_from([(), ("half-brake",)]))
@example({"device": "manual", "steps": [{"G": 20.0004}, {"from_t": 40, "G": 24}]}, {"number": "W 1"}, ())
def test_markings_that_repeat_the_register_s_are_joined_as_any_two_accounts(brake, entry, defects):
    markings = {**WAGON, "brake": brake}
    known = Known(validate(Markings, markings), defects)
    # A speed for the load changes nothing here, but has the accounts compared figure by figure.
    quick, slow = (
        join(validate(VehicleEntry, {**entry, "markings": markings, **more}), "W1", known)
        for more in ({}, {"max_speed_kmh": WAGON["max_speed_kmh"]})
    )
    assert (repr(quick[0].as_entry()), repr(quick[1])) == (repr(slow[0].as_entry()), repr(slow[1]))
    assert repr(quick[0].notices) == repr(slow[0].notices)


@given(brakes())
def test_an_entry_with_no_setting_is_joined_as_one_that_states_the_default(brake):
    bare = {"number": "W 1", "load_kg": 0, "markings": {**WAGON, "brake": brake}}
    quick, slow = (join(validate(VehicleEntry, each), "W1", None) for each in (bare, {**bare, "brake_state": "on"}))
    assert repr(quick) == repr(slow)


def with_brake(text):
    data = json.loads(dumps(document("loco 100t G=100, wagon 50t G=50")))
    data["vehicles"][1]["markings"]["brake"] = "BRAKE"
    return json.dumps(data).replace('"BRAKE"', text)


def test_a_remembered_brake_is_not_taken_for_one_that_only_compares_equal():
    texts = {
        figure: with_brake(f'{{"device": "fixed", "steps": [{{"G": {figure}}}]}}') for figure in ("1", "1.0", "true")
    }
    read = [read_if_sound(texts[figure]).vehicles[1].markings.brake for figure in ("1", "1.0", "1")]
    assert [str(brake.steps[0].G) for brake in read] == ["1", "1.0", "1"]
    assert read[0] is read[2]
    with pytest.raises(InputError, match=r"vehicles\[1\].markings.brake.steps\[0\].G"):
        read_document(texts["true"], ShippedSources())


@pytest.mark.parametrize(
    "brake", ["null", "[]", '"fixed"', '{"device": "fixed"}', '{"device": "pipe", "device": "pipe"}']
)
def test_a_brake_that_is_out_of_shape_is_refused_at_its_place(brake):
    with pytest.raises(InputError, match=r"vehicles\[1\].markings.brake"):
        read_document(with_brake(brake), ShippedSources())
