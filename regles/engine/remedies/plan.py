"""What is to be done to a train. Every position here is the one in the train as it was listed."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

from regles.engine.train import Train, Vehicle

# A plan can touch nothing else: no marking, no load, and no brake but to isolate it.
Handle = Literal["lever", "regime", "brake_state", "pipe_closed_behind", "hand_brake_manned"]
Setting = tuple[int, Handle, str | bool | None]
TrainChange = tuple[Literal["category", "braking"], str | None]


@dataclass(frozen=True)
class Plan:
    ranks: tuple[int, ...]
    """Every position in its new order, those that are set off too."""
    off: frozenset[int] = frozenset()
    settings: tuple[Setting, ...] = ()
    train_changes: tuple[TrainChange, ...] = ()

    @cached_property
    def order(self) -> list[int]:
        return [position for position in self.ranks if position not in self.off]

    def setting(self, settings: Iterable[Setting]) -> "Plan":
        merged = {(position, handle): value for position, handle, value in (*self.settings, *settings)}
        return replace(self, settings=tuple((*key, merged[key]) for key in sorted(merged)))

    def setting_off(self, positions: Iterable[int]) -> "Plan":
        off = self.off.union(positions)
        return replace(self, off=off, settings=tuple(each for each in self.settings if each[0] not in off))

    def changing(self, *changes: TrainChange) -> "Plan":
        return replace(self, train_changes=tuple(sorted(dict((*self.train_changes, *changes)).items())))

    def reordered(self, order: Iterable[int]) -> "Plan":
        """The vehicles that stay take this order. Those set off keep their places, should they come back."""
        staying = iter(order)
        return replace(self, ranks=tuple(each if each in self.off else next(staying) for each in self.ranks))

    def smaller(self) -> Iterator["Plan"]:
        """This plan less one of its parts, the most laborious first."""
        for position in sorted(self.off):
            yield replace(self, off=self.off - {position})
        if self.moved:
            yield replace(self, ranks=tuple(sorted(self.ranks)))
        if self.train_changes:
            yield replace(self, train_changes=())
        for index in range(len(self.settings)):
            yield replace(self, settings=self.settings[:index] + self.settings[index + 1 :])

    def handles(self) -> dict[int, dict[str, Any]]:
        by_position: dict[int, dict[str, Any]] = {}
        for position, handle, value in self.settings:
            by_position.setdefault(position, {})[handle] = value
        return by_position

    def apply(self, train: Train) -> Train:
        handles = self.handles()
        vehicles = [train.vehicles[position - 1] for position in self.order]
        if handles:
            vehicles = [
                _with_handles(vehicle, handles[position])
                if position in handles and isinstance(vehicle, Vehicle)
                else vehicle
                for position, vehicle in zip(self.order, vehicles, strict=True)
            ]
        changes: dict[str, Any] = {key: value for key, value in self.train_changes}  # noqa: C416
        return replace(train, vehicles=vehicles, **changes)

    @cached_property
    def moved(self) -> list[int]:
        """The fewest vehicles to shunt for the new order, from its head."""
        staying = _longest_rising(self.order)
        return [position for position in self.order if position not in staying]

    @cached_property
    def swaps(self) -> list[tuple[int, int]]:
        """The new order as exchanges of two vehicles, where it is nothing else and no moves are fewer."""
        taken_by = {old: new for old, new in zip(sorted(self.order), self.order, strict=True) if old != new}
        if any(taken_by[new] != old for old, new in taken_by.items()) or len(taken_by) > 2 * len(self.moved):
            return []
        return [(old, new) for old, new in taken_by.items() if old < new]

    @property
    def cuts(self) -> int:
        """The separate groups of vehicles to set off."""
        return sum(position - 1 not in self.off for position in self.off)


def _with_handles(vehicle: Vehicle, handles: dict[str, Any]) -> Vehicle:
    """A brake that is known in one regime only is left in it: the setting list prescribes no other."""
    turned = replace(vehicle, **handles)
    turned.regime = turned.regime or vehicle.declared_regime
    return turned


def _longest_rising(values: Sequence[int]) -> set[int]:
    ends: list[int] = []
    before: dict[int, int | None] = {}
    for value in values:
        length = bisect_left(ends, value)
        before[value] = ends[length - 1] if length else None
        ends[length : length + 1] = [value]
    rising, last = set(), ends[-1] if ends else None
    while last is not None:
        rising.add(last)
        last = before[last]
    return rising
