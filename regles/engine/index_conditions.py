"""The conditions of an index, other than its percentage."""

from collections.abc import Sequence
from dataclasses import dataclass

from regles.engine.consist import run_message
from regles.engine.figures import Citation
from regles.engine.judge import Judge
from regles.engine.methods import Index
from vehicles.i18n import Message


@dataclass(slots=True)
class Shortfall:
    """A condition that a train misses. It is an error only where no lower index is met."""

    code: str
    message: Message
    citation: Citation
    positions: Sequence[int] = ()


def shortfalls(index: Index, judge: Judge) -> list[Shortfall]:
    return [
        *_of_braking(index, judge),
        *_of_runs(index, judge),
        *_of_locomotives(index, judge),
        *_of_size(index, judge),
    ]


def _of_braking(index: Index, judge: Judge) -> list[Shortfall]:
    """An index is no fall-back for a train whose braking it doesn't allow."""
    rules = judge.train.book.indices
    if judge.braking in index.brakings or not rules or index is rules.categories[judge.train.category]:
        return []
    message = Message("Not for a train braked in {braking}.", braking=judge.braking)
    return [Shortfall("regime-not-allowed", message, rules.regime)]


def _of_runs(index: Index, judge: Judge) -> list[Shortfall]:
    consist, long_run = judge.consist, index.long_run
    most = long_run.unbraked_run if long_run and judge.makeup.length_m > long_run.above.value else index.unbraked_run
    if consist.run_units <= most.value:
        return []
    return [Shortfall("unbraked-run", run_message(consist, most.value, judge.findings), most, consist.run_positions)]


def _of_locomotives(index: Index, judge: Judge) -> list[Shortfall]:
    vehicles, found = judge.consist.vehicles, []
    at_head = 0
    while at_head < len(vehicles) and vehicles[at_head].vehicle.markings.kind == "locomotive":
        at_head += 1
    most = index.head_locomotives
    if at_head > most.value:
        message = Message("{count} locomotives at the head, where {most} is the most.", count=at_head, most=most.value)
        found.append(
            Shortfall("too-many-locomotives", message, most, sorted(item.position for item in vehicles[:at_head]))
        )
    if index.locomotives_at_head_only and len(vehicles) - judge.makeup.wagons > at_head:
        behind = sorted(item.position for item in vehicles[at_head:] if item.vehicle.markings.kind == "locomotive")
        message = Message("A locomotive is not at the head: {vehicles}.", vehicles=judge.findings.names(behind))
        found.append(Shortfall("too-many-locomotives", message, index.locomotives_at_head_only, behind))
    return found


def _of_size(index: Index, judge: Judge) -> list[Shortfall]:
    makeup, found = judge.makeup, []
    for longest in (index.longest, index.percents[-1].up_to):
        if longest and makeup.length_m > longest.value:
            message = Message("{length} m, where {most} m is the most.", length=makeup.length_m, most=longest.value)
            found.append(Shortfall("too-long", message, longest))
            break
    if hauled := index.hauled:
        limits = (hauled.plain, makeup.hauled_on_bogies and hauled.on_bogies, judge.braking == "LL" and hauled.in_ll)
        most = max((limit for limit in limits if limit), key=lambda limit: limit.value)
        if makeup.hauled_mass_t > most.value:
            message = Message(
                "{mass} t hauled, where {most} t is the most.", mass=makeup.hauled_mass_t, most=most.value
            )
            found.append(Shortfall("too-heavy", message, most))
    if index.fewest_hauled and makeup.wagons < index.fewest_hauled.value:
        message = Message(
            "Hauled vehicles other than locomotives: {count}, where {least} is the least.",
            count=makeup.wagons,
            least=index.fewest_hauled.value,
        )
        found.append(Shortfall("not-covered", message, index.fewest_hauled))
    return found
