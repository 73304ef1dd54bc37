"""One setting of the handles for every book on the way, where there is one.

The train may set out as its own book prescribes, or as a later book does. At each later leg it keeps its handles, or
turns them as that leg's book prescribes. Of all these ways it takes the one that clears the legs, the earliest first;
then the one with the fewest stops to turn handles; then the fastest.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from regles.engine.borders.options import Option, Stage
from regles.engine.borders.wording import notices_at_departure, notices_between, turns_between
from regles.engine.train import Notice, Train


class SetLeg(NamedTuple):
    train: Train
    """With its handles stated where its own book wouldn't prescribe them, and notices of what to turn."""
    choice: str
    """For `Stage.settled`, once the train runs so."""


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
        SetLeg(replace(train, notices=[*train.notices, *told]), option.name)
        for train, told, option in zip(trains, notices, best, strict=True)
    ]


def _ways_to_set_out(stages: Sequence[Stage]) -> list[Option]:
    first = stages[0]
    borrowed = {
        option.name: option
        for stage in stages[1:]
        if stage.train.book is not first.train.book
        for later in stage.own_options
        for option in _set_like(later, first, source=f"as {stage.train.book.id} {stage.train.category} {later.name}")
    }
    return _open_to(first, list(borrowed.values()))


def _way_on(stage: Stage, before: Option) -> Option:
    kept = list(_set_like(before, stage, source="kept", on_arrival=True))
    return min(
        _open_to(stage, kept), key=lambda option: (option.errors, bool(turns_between(before, option)), -option.pace)
    )


def _set_like(other: Option, stage: Stage, source: str, on_arrival: bool = False) -> Iterator[Option]:
    """A leg that states G doesn't take the handles of a P train, nor the reverse."""
    if not stage.train.braking or (stage.brakings[0] == "G") == other.is_in_g:
        yield from stage.options_set_as(other.handles_on_arrival if on_arrival else other.handles, source)


def _open_to(stage: Stage, borrowed: list[Option]) -> list[Option]:
    """Its own and these; but a leg that already runs keeps its setting."""
    options = [*stage.own_options, *borrowed]
    return [option for option in options if option.name == stage.settled] or options


def _stops_to_turn(way: Sequence[Option]) -> int:
    return sum(bool(turns_between(before, after)) for before, after in pairwise(way))


def _rank(way: Sequence[Option]) -> tuple[list[bool], int, int, int]:
    refused = [option.assessment.verdict == "refused" for option in way]
    return refused, sum(option.errors for option in way), _stops_to_turn(way), -sum(option.pace for option in way)
