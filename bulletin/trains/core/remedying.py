"""The engine's remedies for one leg, carried over to the whole train."""

import hashlib
from collections.abc import Callable, Sequence
from typing import Any, Protocol

from bulletin.trains.core.entries import amended
from bulletin.trains.core.legs import AnyLeg, section_key
from regles.engine.remedies import Remedy, find_remedies
from regles.engine.result import WORST_FIRST
from vehicles.i18n import Message

NO_LONGER_OFFERED = Message("This remedy is no longer offered, so nothing was done.")


class Composed(Protocol):
    """A stored train, or a device's copy of one. It also has the keys of a train's heading."""

    vehicles: Any
    borders: Any


def harmless_remedies(
    legs: Sequence[AnyLeg], leg: AnyLeg, legs_after: Callable[[Remedy], Sequence[AnyLeg]]
) -> list[Remedy]:
    """Only those that leave no other leg worse off."""
    if len(legs) == 1:
        return find_remedies(leg.assessment)
    before = _standing_by_section(legs)

    def harms_no_leg(remedy: Remedy) -> bool:
        after = _standing_by_section(legs_after(remedy))
        promised = (WORST_FIRST.index(remedy.assessment.verdict), remedy.assessment.speed_kmh or 0)
        mended = range(leg.start, leg.start + len(leg.train.sections))
        return len(after) == len(before) and all(
            now[0] >= 1 and now[1] >= promised[1] if index in mended else now[0] >= min(was[0], 1)
            for index, (was, now) in enumerate(zip(before, after, strict=True))
        )

    return find_remedies(leg.assessment, accept=harms_no_leg)


def name_of(remedy: Remedy) -> str:
    """A device and the server search apart, so a rank would not do."""
    return hashlib.sha256(remedy.summary.render("en").encode()).hexdigest()


def named_remedy(offered: Sequence[Remedy], name: str) -> Remedy | None:
    return next((remedy for remedy in offered if name_of(remedy) == name), None)


def _standing_by_section(legs: Sequence[AnyLeg]) -> list[tuple[int, int]]:
    """For each section, its leg's verdict (0 is refused) and the speed there."""
    return [
        (WORST_FIRST.index(leg.assessment.verdict), row.speed_kmh or 0)
        for leg in legs
        for row in leg.assessment.sections
    ]


def carry_over(remedy: Remedy, train: Composed, legs: Sequence[AnyLeg], leg: AnyLeg) -> None:
    entries = [dict(entry) for entry in train.vehicles]
    for position, keys in remedy.settings.items():
        index = leg.indices[position - 1]
        entries[index] = amended(entries[index], keys)
    kept = [leg.indices[position - 1] for position in remedy.order]
    # The vehicles that stay share out the places that they had, so those of other legs don't move.
    moved = dict(zip((index for index in leg.indices if index in kept), kept, strict=True))
    set_off = set(leg.indices) - set(kept)
    if leg.start:
        previous = legs[leg.number - 2]
        for index in set_off & set(previous.indices):
            entries[index]["leaves_after"] = section_key(previous.train.sections[-1])
            set_off.remove(index)
    train.vehicles = [entries[moved.get(index, index)] for index in range(len(entries)) if index not in set_off]
    if leg.border is None:
        for name, value in remedy.train_changes.items():
            setattr(train, name, value)
    elif remedy.train_changes:
        changed = leg.border.as_entry() | dict(remedy.train_changes)
        others = [entry for entry in train.borders if entry["before"] != changed["before"]]
        train.borders = sorted([*others, changed], key=lambda entry: entry["before"])
