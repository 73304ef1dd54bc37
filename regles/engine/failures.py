"""What a driver may do if any one brake fails, worked out before the train leaves.

Each brake is isolated in turn, for the whole route, as `incidents` would do it from the first section.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from regles.engine.incidents import isolating
from regles.engine.result import Assessment
from regles.engine.train_data import Etcs, Kvb, TrainData, lowest, train_data

MOST_GROUPS = 4


@dataclass(frozen=True)
class Group:
    """Brakes of which the train may lose any one. Each figure is the lowest that such a loss leaves."""

    positions: list[int]
    speeds_kmh: list[int]
    """For each section."""
    runs_as: str
    """The slowest category on the route."""
    cab: TrainData


@dataclass(frozen=True)
class Failures:
    groups: list[Group]
    """The fastest first."""
    stopping: list[int]
    """The positions of the brakes without which the train can't run its whole route."""


def single_failures(planned: Assessment) -> Failures:
    """For a train under one book that isn't refused."""
    alike: dict[tuple[tuple[int, ...], str | None], list[tuple[int, Assessment]]] = {}
    stopping = []
    for position in sorted({item.position for order in planned.orders for item in order if item.acts}):
        after = isolating(planned, [position], 0).assessment
        if after.verdict == "refused":
            stopping.append(position)
        else:
            speeds_kmh = tuple(row.speed_kmh or 0 for row in after.sections)
            alike.setdefault((speeds_kmh, after.runs_as), []).append((position, after))
    ranked = sorted(map(_group, alike.values()), key=lambda group: (-sum(group.speeds_kmh), _rank(group, planned)))
    # A page has room for a few, so the slowest are given as one.
    if len(ranked) > MOST_GROUPS:
        slowest = {position for group in ranked[MOST_GROUPS - 1 :] for position in group.positions}
        ranked[MOST_GROUPS - 1 :] = [
            _group([loss for losses in alike.values() for loss in losses if loss[0] in slowest])
        ]
    return Failures(ranked, stopping)


def _rank(group: Group, planned: Assessment) -> int:
    return planned.train.method.may_run_as(planned.train.category).index(group.runs_as)


def _group(losses: Sequence[tuple[int, Assessment]]) -> Group:
    results = [after for _, after in losses]
    by_section = zip(*(after.sections for after in results), strict=True)
    cabs = [train_data(after) for after in results]
    etcs, kvb = [each.etcs for each in cabs if each.etcs], [each.kvb for each in cabs if each.kvb]
    return Group(
        sorted(position for position, _ in losses),
        [min(row.speed_kmh or 0 for row in rows) for rows in by_section],
        results[0].train.slowest_category(after.runs_as for after in results),
        TrainData(_lowest_etcs(etcs) if etcs else None, _lowest_kvb(kvb) if kvb else None),
    )


def _lowest_etcs(figures: list[Etcs]) -> Etcs:
    return figures[0]._replace(
        percent=lowest([each.percent for each in figures]), speed_kmh=lowest([each.speed_kmh for each in figures])
    )


def _lowest_kvb(figures: list[Kvb]) -> Kvb:
    return figures[0]._replace(
        speed_kmh=lowest([each.speed_kmh for each in figures]),
        deceleration=lowest([each.deceleration for each in figures]),
    )
