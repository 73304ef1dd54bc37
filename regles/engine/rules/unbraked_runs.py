"""The rule on unbraked vehicles that follow each other."""

from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter

from regles.engine.codes import Code
from regles.engine.counting import Counted
from regles.engine.figures import VehiclesFigure
from regles.engine.findings import Breach
from regles.engine.formation import Formation, positions_of
from regles.engine.naming import Naming
from vehicles.i18n import Message


def unbraked_runs_within(
    formation: Formation, most: VehiclesFigure, code: Code = Code.UNBRAKED_RUN
) -> Iterator[Breach]:
    """At most this many unbraked vehicles follow each other. A vehicle counts as its units."""
    if not formation.unbraked or units_of(formation.unbraked) <= most.value:
        return
    run = longest_unbraked_run(formation.vehicles)
    if units_of(run) > most.value:
        positions = positions_of(run)
        yield Breach(code, too_many_in_a_row(units_of(run), most.value, positions, formation.naming), most, positions)


def too_many_in_a_row(count: int, most: int, positions: list[int], naming: Naming) -> Message:
    return Message(
        "{count} unbraked in a row, where {most} is the most: from {first} to {last}.",
        count=count,
        most=most,
        first=naming.name(positions[0]),
        last=naming.name(positions[-1]),
    )


def longest_unbraked_run(vehicles: list[Counted]) -> list[Counted]:
    """The first, where several are as long."""
    runs = [list(run) for braked_t, run in groupby(vehicles, attrgetter("braked_t")) if not braked_t]
    return max(runs, key=units_of, default=[])


def units_of(vehicles: list[Counted]) -> int:
    return sum([item.vehicle.markings.units for item in vehicles])
