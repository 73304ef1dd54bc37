"""The machine is worth what it finds. It is the same here as elsewhere, and is told nothing of the fault."""

from collections import Counter

import pytest

from tests.yard_model.mends import MENDS
from tests.yard_model.playing import play
from tests.yard_model.world import BrokenPromiseError

MOST_SEEDS = 100


def search(first_seed):
    for seed in range(first_seed, first_seed + MOST_SEEDS):
        play(seed, Counter(), runs=1, steps=30)


@pytest.mark.slow
@pytest.mark.django_db(transaction=True)
@pytest.mark.usefixtures("_blank_pdfs")
@pytest.mark.parametrize("fault", MENDS)
def test_the_machine_finds(fault, monkeypatch):
    mend = MENDS[fault]
    monkeypatch.setattr(mend.module, mend.function, mend.without_it)
    with pytest.raises(BrokenPromiseError, match=rf"\A.*({mend.complaint})"):
        search(mend.first_seed)
