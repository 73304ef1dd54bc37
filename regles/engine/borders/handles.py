"""One setting of the handles for every book on the way, where there is one.

The train may set out as its own book prescribes, or as a later book does. At each later leg it keeps its handles, or
turns them as that leg's book prescribes. Of all these ways it takes the one that clears the legs, the earliest first;
then the one with the fewest stops to turn handles; then the fastest.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from regles.engine.borders.options import Option, Stage
from regles.engine.borders.wording import notices_at_departure, notices_between, turns_between
from regles.engine.train import Notice, Train


class SetLeg(NamedTuple):
    train: Train
    """With its handles stated where its own book wouldn't prescribe them, and notices of what to turn."""
    option: Option


class _Rank(NamedTuple):
    """Of a way to set every leg. The least is the best."""

    refused_legs: list[bool]
    errors: int
    stops_to_turn: int
    slowness: int


def set_handles(stages: Sequence[Stage]) -> list[SetLeg]:
    ways = []
    for first in _ways_to_set_out(stages):
        way = [first]
        for stage in stages[1:]:
            way.append(_way_on(stage, way[-1]))
        ways.append(way)
        if not _stops_to_turn(way) and all(option.assessment.verdict == "compliant" for option in way):
            break
    best = min(ways, key=_rank)

    notices: list[list[Notice]] = [[] for _ in best]
    notices[0] += notices_at_departure(stages[0], best[0])
    for index, (before, after) in enumerate(pairwise(best)):
        for_before, for_after = notices_between(before, after, stages[index + 1])
        notices[index] += for_before
        notices[index + 1] += for_after
    trains = [option.assessment.train for option in best]
    return [
        SetLeg(replace(train, notices=[*train.notices, *told]), option)
        for option, train, told in zip(best, trains, notices, strict=True)
    ]


def _ways_to_set_out(stages: Sequence[Stage]) -> list[Option]:
    first = stages[0]
    if first.settled:
        return [first.option_of(first.settled)]
    borrowed = [
        option
        for stage in stages[1:]
        if stage.train.book is not first.train.book
        for later in stage.own_options
        if _may_be_set_like(later, first)
        for option in first.options_set_as(later.handles)
    ]
    return [*first.own_options, *borrowed]


def _way_on(stage: Stage, before: Option) -> Option:
    if stage.settled:
        return stage.option_of(stage.settled)
    options = list(stage.own_options) if stage.may_turn else []
    if not stage.may_turn or _may_be_set_like(before, stage):
        options += stage.options_set_as(before.handles_on_arrival)
    return min(options, key=lambda option: (option.errors, bool(turns_between(before, option)), -option.pace))


def _may_be_set_like(other: Option, stage: Stage) -> bool:
    """A leg that states G doesn't take the handles of a P train, nor the reverse."""
    if stage.train.braking is None:
        return True
    return other.is_in_g if stage.train.braking == "G" else not other.is_in_g


def _stops_to_turn(way: Sequence[Option]) -> int:
    return sum(bool(turns_between(before, after)) for before, after in pairwise(way))


def _rank(way: Sequence[Option]) -> _Rank:
    return _Rank(
        refused_legs=[option.assessment.verdict == "refused" for option in way],
        errors=sum(option.errors for option in way),
        stops_to_turn=_stops_to_turn(way),
        slowness=-sum(option.pace for option in way),
    )
