"""Seeded damage to a sound file, for a fixed number of rounds."""

import random
from collections import Counter

from vehicles.reading.faults import InputError

SCRAPS = [
    *(each.encode() for each in "\0\n\t\"',;.-=[{#%‰07"),
    *(b"]]", b"1e999", b"nan", b"inf", b"0x7f", b"1979-05-27", b"\xff", b"9" * 30, b"\\ud800"),
]


def damaged(content, dice):
    for _ in range(dice.randint(1, 3)):
        at = dice.randrange(len(content) + 1)
        content = content[:at] + dice.choice([*SCRAPS, content[at - 20 : at]]) + content[at + dice.choice([0, 1, 5]) :]
    return content


def endings(attempt, rounds):
    dice, seen = random.Random(6), Counter()
    for _ in range(rounds):
        try:
            attempt(dice)
        except InputError as error:
            seen["refused"] += all(fault.render("fr") and fault.render("en") for fault in error.faults)
        else:
            seen["read"] += 1
    return seen
