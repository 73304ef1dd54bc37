"""A judged train as a brake test sees it. No Django."""

from collections.abc import Iterable, Mapping

from regles.engine import Assessment
from regles.engine.brake_tests import TEST_KINDS, Coupled, Since, due_test
from regles.engine.counting import Counted
from regles.engine.figures import Worded, Wording
from regles.engine.train import run_round
from vehicles.i18n import Message

HALVES_BRAKING = {"on": 2, "half": 1, "isolated": 0}


def coupled(vehicle_id: int, item: Counted) -> Coupled:
    return Coupled(vehicle_id, item.vehicle.working, HALVES_BRAKING[item.brake_state] if item.acts else 0)


def consist_of(ids: Iterable[int], assessment: Assessment) -> list[Coupled]:
    """Empty where a vehicle is unknown."""
    return [coupled(id_, item) for id_, item in zip(ids, assessment.vehicles, strict=False)]


def after_losing(tested: Iterable[Coupled], lost: Since) -> list[Coupled]:
    """One that was uncoupled goes under an id that no vehicle has, so that it counts as added if it comes back."""
    return [
        Coupled(-id_ if id_ in lost.uncoupled else id_, working, min(halves, lost.weakened.get(id_, halves)))
        for id_, working, halves in tested
    ]


def is_one_person(applied_by: str, watched_by: str) -> bool:
    return applied_by.casefold().split() == watched_by.casefold().split()


def name_of_test(kind: str, names: Mapping[str, str]) -> Message:
    """`names` are by language, and empty where the test's book had no name of its own for that kind."""
    return Worded(Wording(**names)) if names else next(name for known, name in TEST_KINDS.items() if known == kind)


def turned(consist: list[Coupled]) -> list[Coupled]:
    return run_round(consist, [vehicle.working for vehicle in consist])


def due_at_reversal(assessment: Assessment) -> Message | None:
    """A reversal within a leg comes after the bulletin, so its test can only be asked for."""
    after = assessment.after_reversal
    if not after:
        return None
    rules = assessment.train.book.brake_tests
    due = due_test(rules, turned(_by_position(assessment.vehicles)), _by_position(after), ["locomotive_changed"])
    if due is None:
        return None
    ranks = sorted(after[position - 1].position for position in due.positions)
    return Message("Due at the reversal: {test}. Brakes to watch, by rank: {ranks}.", test=due.label, ranks=ranks)


def _by_position(counted: Iterable[Counted]) -> list[Coupled]:
    return [coupled(item.position, item) for item in counted]
