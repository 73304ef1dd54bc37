"""The things that may happen to a train before it is cleared, each with the way to take it back by hand."""

import datetime
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from tests.yard_model import agent, records, workshop
from tests.yard_model.physical.stock import Coupled

FEWEST_WAGONS, MOST_WAGONS = 4, 7


class Change(NamedTuple):
    make: Callable[[], None]
    take_back: Callable[[], None]
    undo: Callable[[], None]
    """By the Undo button, where there is one."""


def edit(world, train, makeup):
    if makeup == train.makeup:
        return Change(*[lambda: None] * 3)
    become = partial(agent.change, world, train)
    return Change(partial(become, makeup), partial(become, train.makeup), partial(agent.undo, world, train))


def defect(world, number, kind):
    repair = partial(workshop.repair, world, number)
    return Change(partial(workshop.report_defect, world, number, kind), repair, repair)


def rating(world, number, braked_t):
    as_before = partial(workshop.rate, world, number, world.yard.wagons[number].loaded_braked_t)
    return Change(partial(workshop.rate, world, number, braked_t), as_before, as_before)


def departure_in(world, hours):
    return world.now.replace(second=0, microsecond=0) + datetime.timedelta(hours=hours)


def add_wagon(makeup, position):
    if len(makeup.wagons) == MOST_WAGONS:
        return makeup
    # The last wagon of the register is kept for pick-ups.
    number = next(each for each in reversed(records.WAGONS[:-1]) if each not in makeup.numbers)
    wagons = list(makeup.wagons)
    wagons.insert(len(wagons) if position == -1 else position, Coupled(number))
    return replace(makeup, wagons=tuple(wagons))


def remove_wagon(makeup, position):
    wagons = list(makeup.wagons)
    del wagons[position]
    return makeup if len(wagons) < FEWEST_WAGONS else replace(makeup, wagons=tuple(wagons))


def move_wagon(makeup, position):
    """Past two others at least: when neighbours swap, a list can't tell which of them was shunted."""
    wagons = list(makeup.wagons)
    position %= len(wagons)
    wagons.insert(position - 2 if position >= 2 else position + 2, wagons.pop(position))
    return replace(makeup, wagons=tuple(wagons))


def change_locomotive(makeup, _position):
    following = (records.LOCOMOTIVES.index(makeup.locomotive) + 2) % len(records.LOCOMOTIVES)
    return replace(makeup, locomotive=records.LOCOMOTIVES[following])


def turn_isolating_cock(makeup, position):
    return makeup.with_wagon(position, isolated=not makeup.wagons[position].isolated)


def turn_end_cock(makeup, _position):
    """Behind the second wagon, or wherever one is closed."""
    position = next((index for index, each in enumerate(makeup.wagons) if each.cock_closed), 1)
    return makeup.with_wagon(position, cock_closed=not makeup.wagons[position].cock_closed)


def reload(makeup, position):
    """Round the loads: full, heavy, a tonne under the change weight, at it, and empty."""
    loads_t = [56, 66, 19, 20, 0, 56]
    return makeup.with_wagon(position, load_t=loads_t[loads_t.index(makeup.wagons[position].load_t) + 1])
