from decimal import Decimal
from fractions import Fraction
from itertools import accumulate, pairwise
from math import ceil

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from regles.physics.profile import Profile, Stretch
from vehicles.reading.faults import InputError


def laid(*pieces):
    """A profile from (length, gradient) pairs."""
    ends = pairwise(accumulate((length for length, _ in pieces), initial=0))
    return Profile(Stretch(start, end, slope) for (start, end), (_, slope) in zip(ends, pieces, strict=True))


def test_a_short_steep_stretch_is_averaged_with_its_steeper_neighbour():
    found = laid((2000, -2), (400, -25), (2000, -10), (1500, 7)).characteristic()
    assert found.fall == Stretch(2000, 3000, -16)
    assert (found.down_permille, found.up_permille) == (16, 7)


def test_the_governing_stretch_may_start_between_two_corners():
    assert laid((2000, -10), (400, -25), (2000, -2)).characteristic().fall == Stretch(1400, 2400, -16)


def test_a_mean_is_rounded_up_to_the_tenth_and_an_exact_tenth_stays():
    assert laid((999, -10), (1, -11)).characteristic().down_permille == Decimal("10.1")
    assert laid((100, Decimal("0.1")), (900, Decimal("0.1"))).characteristic().up_permille == Decimal("0.1")


def test_a_section_shorter_than_the_window_is_averaged_whole_and_has_no_rise():
    found = laid((200, -20), (200, 5)).characteristic()
    assert (found.down_permille, found.up_permille, found.rise) == (Decimal("7.5"), 0, None)


def test_the_window_is_a_setting():
    assert laid((2000, -2), (400, -25), (2000, -10)).characteristic(400).down_permille == 25


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        (Stretch(600, 900, 1), "A gap: no gradient is given from 500 m to 600 m."),
        (Stretch(450, 900, 1), "An overlap: two gradients are given from 450 m to 500 m."),
        (Stretch(500, 500, 1), "not beyond its start"),
    ],
)
def test_a_broken_profile_is_refused_at_the_break(second, cause):
    with pytest.raises(InputError, match=rf"stretches\[1\]: .*{cause}"):
        Profile([Stretch(0, 500, 1), second])


def test_a_part_is_cut_at_its_ends_and_never_reaches_outside():
    profile = laid((1000, -5), (1000, 8), (1000, 2))
    assert profile.between(500, 2000).stretches == (Stretch(500, 1000, -5), Stretch(1000, 2000, 8))
    with pytest.raises(InputError, match="outside the profile"):
        profile.between(500, 3001)


@settings(max_examples=60)
@given(st.lists(st.tuples(st.integers(1, 30), st.integers(-60, 60)), min_size=1, max_size=12), st.integers(1, 80))
def test_it_agrees_with_trying_every_metre_and_swaps_in_the_other_direction(pieces, window):
    metres = [slope for length, slope in pieces for _ in range(length)]
    span = min(window, len(metres))
    means = [Fraction(sum(metres[at : at + span]), span) for at in range(len(metres) - span + 1)]
    down, up = (Decimal(max(0, ceil(10 * mean))) / 10 for mean in (-min(means), max(means)))
    there, back = laid(*pieces).characteristic(window), laid(*pieces).reversed().characteristic(window)
    assert (there.down_permille, there.up_permille) == (down, up) == (back.up_permille, back.down_permille)
