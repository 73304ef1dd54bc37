import json
import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bulletin.bench.drawing import BOTTOM, LEFT, RIGHT, TOP, draw
from regles.physics.catalogue import CALCULATIONS
from tests.support.bench import answer, refused
from tests.support.processes import ROOT
from vehicles.rating.calculation import Quantity, Step, slots
from vehicles.reading.faults import InputError

each_calculation = pytest.mark.parametrize("name", CALCULATIONS)
AS_PYTHON = str.maketrans({"×": "*", "÷": "/", "−": "-", "²": "**2", "³": "**3", "^": "**", "√": "sqrt", ";": ","})


def evaluated(step):
    filled = re.sub(r"\{([^}]+)\}", lambda found: f"({step.figures[found[1]]!r})", step.formula)
    # The bench takes 99.99999999999997 for 100 before it rounds, since the difference is only binary noise.
    rounding = {"floor": lambda value: math.floor(round(value, 9)), "ceil": lambda value: math.ceil(round(value, 9))}
    return eval(filled.translate(AS_PYTHON), {"sqrt": math.sqrt, **rounding})


def values(slot):
    if slot.kind in ("number", "whole"):
        low, high = slot.label.within
        inside = st.integers(low, high) if slot.kind == "whole" else st.floats(low, high)
        return st.sampled_from([low, high]) | inside
    if slot.kind in ("flag", "choice"):
        return st.sampled_from(slot.options or [True, False])
    columns = {column.key: values(column) for column in slot.columns}
    item = {"rows": st.fixed_dictionaries(columns), "pairs": st.tuples(*columns.values()), "numbers": columns.get("")}
    return st.lists(item[slot.kind], min_size=1, max_size=5)


@each_calculation
@settings(max_examples=25)
@given(data=st.data())
def test_any_input_in_range_is_answered_truly_or_refused_in_words(name, data):
    calculation = CALCULATIONS[name]
    changed = data.draw(st.lists(st.sampled_from([slot for slot in slots(calculation.inputs) if slot.key != "traces"])))
    try:
        found = answer(name, **{slot.key: data.draw(values(slot)) for slot in changed})
    except InputError as error:
        faults = error.faults
    else:
        faults = ()
        json.dumps(calculation.as_dict(found, "fr"), allow_nan=False)
        for step in found.working.lines:
            if isinstance(step, Step):
                assert evaluated(step) == pytest.approx(step.value, abs=1e-6), step.render("en")
        for stroke in draw(found.plot, "en").strokes if found.plot else ():
            assert all(LEFT <= x <= RIGHT and TOP <= y <= BOTTOM for x, y in stroke.points)
    assert all(fault.render("fr") != fault.render("en") for fault in faults)


@each_calculation
def test_a_value_outside_its_range_is_refused_with_the_range(name):
    for slot in slots(CALCULATIONS[name].inputs):
        if isinstance(slot.label, Quantity):
            for value in (slot.label.within[1] + 1, float("nan"), 10**400, True, "5"):
                cause = refused(name, **{slot.key: value})
                assert cause.startswith(f"{slot.key}: ")
                assert f"from {slot.label.span}" in cause


def test_the_working_shows_the_formula_then_its_figures_in_the_readers_language():
    step = answer("stopping-distance", down_permille=-2.5).working.lines[-1]
    assert step.render("fr") == (
        "L = 4,24 × V² ÷ (1000 × f1 × λ + 0,0006 × V² + 3 − i)"
        " = 4,24 × 120² ÷ (1000 × 0,1 × 0,545 + 0,0006 × 120² + 3 − (−2,5)) = 889,51 m"
    )


def test_the_manual_names_every_calculation():
    manual = (ROOT / "docs" / "bench.md").read_text(encoding="utf-8")
    assert [name for name in CALCULATIONS if f"| `{name}` |" not in manual] == []
