"""Running the bench's calculations from their worked examples."""

import pytest

from regles.physics.catalogue import CALCULATIONS
from vehicles.reading.faults import InputError


def answer(name, **changes):
    calculation = CALCULATIONS[name]
    return calculation.run(**{**calculation.example, **changes})


def figures(name, **changes):
    return answer(name, **changes).figures


def refused(name, **changes):
    with pytest.raises(InputError) as caught:
        answer(name, **changes)
    return str(caught.value)


def about(printed):
    """Whatever rounds to this figure, as it is printed."""
    return pytest.approx(float(printed), abs=0.5 * 10 ** -len(printed.partition(".")[2]))
