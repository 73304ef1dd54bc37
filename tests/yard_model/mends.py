"""Faults that the product once had, each brought back by taking out its mend."""

from collections.abc import Callable
from types import ModuleType
from typing import NamedTuple

from bulletin.backups import restoring
from bulletin.issued import states
from bulletin.trains import brake_tests, changes, life, sharing
from bulletin.trains.disturbances import consist_of
from regles.engine import paths, resolving


class Mend(NamedTuple):
    module: ModuleType
    function: str
    without_it: Callable
    complaint: str
    """What the machine must then say of a bulletin that reads valid."""
    first_seed: int
    """One that finds it early, to keep the test short. The following ones are tried too."""


def _nothing(*_):
    return None


def _with_no_gap_seen(steps):
    return paths.path_of(steps)._replace(notices=[])


def _renewed_by_any_test(rules, tests, at):
    return (at - tests[-1].at).total_seconds() > 3600 * rules.longest_stand.value


TOO_FAST = "it allows|it meets no index"
MENDS = {
    "a route with a gap": Mend(resolving, "path_of", _with_no_gap_seen, "not a path", 104),
    "a turn-back is no reversal": Mend(paths, "_reverses", _nothing, "after turning back", 659),
    "copied sections miss a later limit": Mend(resolving, "stricter", lambda given, *_: given, TOO_FAST, 111),
    "a late train under yesterday's book": Mend(life, "rules_day", lambda train: train.date, TOO_FAST, 6),
    "a limit that starts at midnight": Mend(life, "days_under_way", lambda train: (train.date,) * 2, TOO_FAST, 111),
    "a bulletin never ends": Mend(states, "_has_ended", _nothing, "has ended", 16),
    "a shared wagon isolated in the other train": Mend(sharing, "_doubt_elsewhere", _nothing, "nobody watched", 606),
    "a wagon shunted in and out": Mend(changes, "note_disturbances", _nothing, "pipe was parted", 18),
    "a defect cleared during the walk": Mend(
        brake_tests, "as_shown", lambda leg, _: (consist_of(leg), set()), "nobody watched", 336
    ),
    "a lesser test renews the 24 h": Mend(brake_tests, "_has_lapsed", _renewed_by_any_test, "no complet within", 492),
    "a pick-up tested before the train left": Mend(brake_tests, "is_too_early", _nothing, "nobody watched", 10),
    "a restore revives and repeats": Mend(
        restoring, "allow_for_losses", _nothing, "superseded|given twice|lists other", 212
    ),
}
