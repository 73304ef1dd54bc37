"""`make yard`: one seed after another, until the time is up. Its name keeps it out of the other test runs."""

import itertools
import os
import time
from collections import Counter

import pytest

from tests.yard_model.playing import play


@pytest.mark.django_db(transaction=True)
def test_the_promises_hold_for_as_long_as_asked():
    first, minutes = int(os.environ.get("YARD_SEED", "1")), float(os.environ.get("YARD_MINUTES", "5"))
    tally, began = Counter(), time.perf_counter()
    for seed in itertools.count(first):
        try:
            play(seed, tally, runs=8, steps=40)
        finally:
            spent = (time.perf_counter() - began) / 60
            counts = ", ".join(f"{count} {name}" for name, count in tally.items())
            print(f"\nSeeds {first} to {seed}, {spent:.1f} min: {counts}", end="", flush=True)
        if spent >= minutes:
            break
