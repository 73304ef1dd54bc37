"""Which brake test is due, from what has changed in a train since its last one."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Literal, NamedTuple

from regles.engine.book import BrakeTestKind, BrakeTestRules, DueFigure
from vehicles.i18n import Message

Change = Literal[
    "formed",
    "lapsed",
    "added",
    "taken_from_middle",
    "cock_closed",
    "taken_from_head",
    "locomotive_changed",
    "taken_from_rear",
]

# From the most thorough. A test stands for any that follows it, if it also watches that one's vehicles.
TEST_KINDS: dict[BrakeTestKind, Message] = {
    "complet": Message("full test (essai complet)"),
    "partiel": Message("partial test (essai partiel)"),
    "continuite": Message("continuity test (essai de continuité)"),
    "raccordement": Message("coupling test (essai de raccordement)"),
}
CHANGES: dict[Change, Message] = {
    "formed": Message("the train was formed"),
    "lapsed": Message("the last test is too old"),
    "added": Message("vehicles were added or moved, or brakes put back on"),
    "taken_from_middle": Message("vehicles were taken from the middle"),
    "cock_closed": Message("a cock was closed"),
    "taken_from_head": Message("vehicles were taken from the head"),
    "locomotive_changed": Message("a locomotive was changed, added or run round"),
    "taken_from_rear": Message("vehicles were taken from the rear"),
}


class Coupled(NamedTuple):
    """A vehicle as a test sees it."""

    id: int
    """A vehicle that is taken out and put back has a new one."""
    working: bool
    halves_braking: int


@dataclass(frozen=True)
class Due:
    kind: BrakeTestKind
    changes: Sequence[Change]
    positions: Sequence[int]
    """The vehicles whose brakes are watched, from 1 at the head."""

    @property
    def label(self) -> Message:
        return TEST_KINDS[self.kind]

    @property
    def reason(self) -> Message:
        return Message("Due because {changes}.", changes=[CHANGES[change] for change in self.changes])

    @property
    def met_by(self) -> list[BrakeTestKind]:
        kinds = list(TEST_KINDS)
        return kinds[: kinds.index(self.kind) + 1]


def due_test(
    rules: BrakeTestRules, tested: Sequence[Coupled] | None, now: Sequence[Coupled], events: Iterable[Change] = ()
) -> Due | None:
    """`tested` is the train at its last test; `events` are the changes that leave no trace in its order."""
    changes, added = _compare(tested, now) if tested else (["formed"], set())
    kinds = {change: kind for change in (*changes, *events) if (kind := _rule(rules, change).value) != "none"}
    if not kinds:
        return None
    kind = next(kind for kind in TEST_KINDS if kind in kinds.values())
    positions = {position for each in kinds.values() for position in watched(each, now, added)}
    return Due(kind, list(kinds), sorted(positions))


def watched(kind: BrakeTestKind, train: Sequence[Coupled], added: Iterable[int] = ()) -> list[int]:
    if kind == "complet":
        return list(range(1, len(train) + 1))
    braked = [position for position, vehicle in enumerate(train, start=1) if vehicle.halves_braking]
    if kind == "raccordement":
        return [position for position in braked if not train[position - 1].working][:1] or braked[-1:]
    return sorted({*braked[-1:], *(added if kind == "partiel" else ())})


def _rule(rules: BrakeTestRules, change: Change) -> DueFigure:
    figure: DueFigure = getattr(rules, "formed" if change == "lapsed" else change)
    return figure


def _compare(tested: Sequence[Coupled], now: Sequence[Coupled]) -> tuple[list[Change], set[int]]:
    """The changes, and the positions of the vehicles whose brakes no test has seen where they now stand."""
    before = [vehicle for vehicle in tested if not vehicle.working]
    hauled = [(position, vehicle) for position, vehicle in enumerate(now, start=1) if not vehicle.working]
    matcher = SequenceMatcher(a=[each.id for each in before], b=[each.id for _, each in hauled], autojunk=False)
    kept = {b + step: a + step for a, b, size in matcher.get_matching_blocks() for step in range(size)}
    if hauled and not kept:
        return ["formed"], set()
    added = {
        position
        for index, (position, vehicle) in enumerate(hauled)
        if index not in kept or vehicle.halves_braking > before[kept[index]].halves_braking
    }
    first, last = min(kept.values(), default=0), max(kept.values(), default=-1)
    found: dict[Change, object] = {
        "added": added,
        "taken_from_middle": last - first + 1 > len(kept),
        "taken_from_head": first > 0,
        "locomotive_changed": _traction(tested) != _traction(now),
        "taken_from_rear": last < len(before) - 1,
    }
    return [change for change, happened in found.items() if happened], added


def _traction(train: Sequence[Coupled]) -> list[tuple[int, Coupled]]:
    return [(index, vehicle) for index, vehicle in enumerate(train) if vehicle.working]
