"""Which brake test is due, from what has changed in a train since its last one."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from typing import Literal, NamedTuple

from regles.engine.book import BrakeTestKind, BrakeTestRules, DueFigure
from regles.engine.figures import Worded
from vehicles.i18n import Message

Change = Literal[
    "formed",
    "lapsed",
    "added",
    "taken_from_middle",
    "parted",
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
    "lapsed": Message("the last full test is too old"),
    "added": Message("vehicles were added or moved, or brakes put back on"),
    "taken_from_middle": Message("vehicles were taken from the middle"),
    "parted": Message("the brake pipe was parted"),
    "cock_closed": Message("a cock was closed"),
    "taken_from_head": Message("vehicles were taken from the head"),
    "locomotive_changed": Message("a locomotive was changed, added or run round"),
    "taken_from_rear": Message("vehicles were taken from the rear"),
}

# The changes that have no figure of their own in a book.
_RULED_AS: dict[Change, Change] = {"lapsed": "formed", "parted": "taken_from_middle"}


class Coupled(NamedTuple):
    """A vehicle as a test sees it."""

    id: int
    """A vehicle that is taken out and put back has a new one."""
    working: bool
    halves_braking: int


class Since(NamedTuple):
    """What a test has lost for good, even if the train is put back as it was."""

    changes: list[Change]
    uncoupled: list[int]
    """The ids of the hauled vehicles that left their place."""
    weakened: dict[int, int]
    """By id, the halves still braking of each vehicle that has lost some."""


@dataclass(frozen=True)
class Due:
    kind: BrakeTestKind
    changes: Sequence[Change]
    positions: Sequence[int]
    """The vehicles whose brakes are watched, from 1 at the head."""
    kinds: Mapping[BrakeTestKind, Message] = field(default_factory=TEST_KINDS.copy, compare=False)
    """Those of its book."""

    @property
    def label(self) -> Message:
        return self.kinds[self.kind]

    @property
    def reason(self) -> Message:
        return Message("Due because {changes}.", changes=[CHANGES[change] for change in self.changes])

    @property
    def met_by(self) -> list[BrakeTestKind]:
        kinds = list(self.kinds)
        return kinds[: kinds.index(self.kind) + 1]


def kinds_of(rules: BrakeTestRules) -> Mapping[BrakeTestKind, Message]:
    """The kinds of test that a book knows, with their names, from the most thorough."""
    if rules.kinds is None:
        return TEST_KINDS
    return {kind: Worded(name) for kind in TEST_KINDS if (name := getattr(rules.kinds, kind))}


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
    return Due(kind, list(kinds), sorted(positions), kinds_of(rules))


def lost_since(tested: Sequence[Coupled], now: Sequence[Coupled]) -> Since:
    """What counts is whether the pipe was parted, not whether the list ends up the same."""
    found = _compare(tested, now)[0]
    changes: list[Change] = [change for change in found if change not in ("added", "taken_from_rear")]
    before, hauled = _hauled(tested), _hauled(now)
    kept = _kept(before, hauled)
    # A vehicle that joins behind all the tested ones parts no pipe of theirs.
    if kept and max(kept) >= len(kept):
        changes.append("parted")
    in_place = set(kept.values())
    halves = {vehicle.id: vehicle.halves_braking for vehicle in tested}
    return Since(
        changes,
        [vehicle.id for index, vehicle in enumerate(before) if index not in in_place],
        {each.id: each.halves_braking for each in now if each.halves_braking < halves.get(each.id, 0)},
    )


def watched(kind: BrakeTestKind, train: Sequence[Coupled], added: Iterable[int] = ()) -> list[int]:
    if kind == "complet":
        return list(range(1, len(train) + 1))
    braked = [position for position, vehicle in enumerate(train, start=1) if vehicle.halves_braking]
    if kind == "raccordement":
        return [position for position in braked if not train[position - 1].working][:1] or braked[-1:]
    return sorted({*braked[-1:], *(added if kind == "partiel" else ())})


def _rule(rules: BrakeTestRules, change: Change) -> DueFigure:
    figure: DueFigure = getattr(rules, _RULED_AS.get(change, change))
    return figure


def _compare(tested: Sequence[Coupled], now: Sequence[Coupled]) -> tuple[list[Change], set[int]]:
    """The changes, and the positions of the vehicles whose brakes no test has seen where they now stand."""
    before = _hauled(tested)
    hauled = [(position, vehicle) for position, vehicle in enumerate(now, start=1) if not vehicle.working]
    kept = _kept(before, _hauled(now))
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


def _hauled(train: Sequence[Coupled]) -> list[Coupled]:
    return [vehicle for vehicle in train if not vehicle.working]


def _kept(before: Sequence[Coupled], now: Sequence[Coupled]) -> dict[int, int]:
    """For each vehicle that has kept its place among the others, its index now and its index before."""
    matcher = SequenceMatcher(a=[each.id for each in before], b=[each.id for each in now], autojunk=False)
    return {b + step: a + step for a, b, size in matcher.get_matching_blocks() for step in range(size)}


def _traction(train: Sequence[Coupled]) -> list[tuple[int, Coupled]]:
    return [(index, vehicle) for index, vehicle in enumerate(train) if vehicle.working]
