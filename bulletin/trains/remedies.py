"""The engine's remedies for one leg, carried over to the whole stored train."""

import copy

from bulletin.accounts.models import User
from bulletin.trains.changes import change_train
from bulletin.trains.journeys import WORST_FIRST, Journey, Leg, Lookups, judge, judge_with, leg_of, section_key
from bulletin.trains.models import Train
from bulletin.web.conflicts import StaleError
from regles.engine.remedies import Remedy, find_remedies
from vehicles.i18n import Message


def remedies_for(journey: Journey, leg: Leg) -> list[Remedy]:
    """Only those that leave no other leg worse off."""
    if len(journey.legs) == 1:
        return find_remedies(leg.assessment)
    lookups, before = Lookups([journey.stored]), _standing_by_section(journey)

    def harms_no_leg(remedy: Remedy) -> bool:
        trial = copy.deepcopy(journey.stored)
        _carry_over(remedy, trial, journey, leg)
        after = _standing_by_section(judge_with(trial, lookups))
        promised = (WORST_FIRST.index(remedy.assessment.verdict), remedy.assessment.speed_kmh or 0)
        mended = range(leg.start, leg.start + len(leg.train.sections))
        return len(after) == len(before) and all(
            now[0] >= 1 and now[1] >= promised[1] if index in mended else now[0] >= min(was[0], 1)
            for index, (was, now) in enumerate(zip(before, after, strict=True))
        )

    return find_remedies(leg.assessment, accept=harms_no_leg)


def apply_remedy(
    user: User | None, train_id: int, revision: int | None, leg_number: int, rank: int, seen: str | None = None
) -> Journey:
    """`rank` counts from 1 in `remedies_for`. `seen` is the leg's fingerprint when they were offered."""

    def edit(train: Train) -> Message:
        journey = judge(train)
        leg = leg_of(journey, leg_number)
        offered = remedies_for(journey, leg) if seen in (None, leg.fingerprint) else []
        if not 1 <= rank <= len(offered):
            raise StaleError(Message("This remedy is no longer offered, so nothing was done."))
        _carry_over(offered[rank - 1], train, journey, leg)
        return Message("remedy applied: {remedy}", remedy=offered[rank - 1].summary)

    return change_train(user, train_id, revision, edit)


def _standing_by_section(journey: Journey) -> list[tuple[int, int]]:
    """For each section, its leg's verdict (0 is refused) and the speed there."""
    return [
        (WORST_FIRST.index(leg.assessment.verdict), row.speed_kmh or 0)
        for leg in journey.legs
        for row in leg.assessment.sections
    ]


def _carry_over(remedy: Remedy, train: Train, journey: Journey, leg: Leg) -> None:
    entries = [dict(entry) for entry in train.vehicles]
    for position, keys in remedy.settings.items():
        index = leg.indices[position - 1]
        entries[index] = {key: value for key, value in {**entries[index], **keys}.items() if value is not None}
    kept = [leg.indices[position - 1] for position in remedy.order]
    # The vehicles that stay share out the places that they had, so those of other legs don't move.
    moved = dict(zip((index for index in leg.indices if index in kept), kept, strict=True))
    set_off = set(leg.indices) - set(kept)
    if leg.start:
        for index in set_off & set(journey.legs[leg.number - 2].indices):
            entries[index]["leaves_after"] = section_key(journey.sections[leg.start - 1])
            set_off.remove(index)
    train.vehicles = [entries[moved.get(index, index)] for index in range(len(entries)) if index not in set_off]
    if leg.border is None:
        for name, value in remedy.train_changes.items():
            setattr(train, name, value)
    elif remedy.train_changes:
        changed = leg.border.as_entry() | dict(remedy.train_changes)
        others = [entry for entry in train.borders if entry["before"] != changed["before"]]
        train.borders = sorted([*others, changed], key=lambda entry: entry["before"])
