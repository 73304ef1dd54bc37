"""The remedies of a stored train."""

import copy
from functools import cache

from bulletin.accounts.models import User
from bulletin.trains.changes import change_train
from bulletin.trains.core.remedying import NO_LONGER_OFFERED, carry_over, harmless_remedies
from bulletin.trains.journeys import Journey, Leg, Lookups, judge, judge_with, leg_of
from bulletin.trains.models import Train
from bulletin.web.conflicts import StaleError
from regles.engine.remedies import Remedy
from vehicles.i18n import Message


def remedies_for(journey: Journey, leg: Leg) -> list[Remedy]:
    """Only those that leave no other leg worse off."""
    lookups = cache(lambda: Lookups([journey.stored]))

    def legs_after(remedy: Remedy) -> list[Leg]:
        trial = copy.deepcopy(journey.stored)
        carry_over(remedy, trial, journey.legs, leg)
        return judge_with(trial, lookups()).legs

    return harmless_remedies(journey.legs, leg, legs_after)


def apply_remedy(
    user: User | None, train_id: int, revision: int | None, leg_number: int, rank: int, seen: str | None = None
) -> Journey:
    """`rank` counts from 1 in `remedies_for`. `seen` is the leg's fingerprint when they were offered."""

    def edit(train: Train) -> Message:
        journey = judge(train)
        leg = leg_of(journey, leg_number)
        offered = remedies_for(journey, leg) if seen in (None, leg.fingerprint) else []
        if not 1 <= rank <= len(offered):
            raise StaleError(NO_LONGER_OFFERED)
        carry_over(offered[rank - 1], train, journey.legs, leg)
        return Message("remedy applied: {remedy}", remedy=offered[rank - 1].summary)

    return change_train(user, train_id, revision, edit)
