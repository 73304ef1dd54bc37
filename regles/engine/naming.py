"""How a finding names the vehicles that it is about."""

from bisect import bisect_left
from collections.abc import Iterable
from functools import cached_property
from itertools import groupby

from regles.engine.train import Train, Vehicle
from vehicles import numbers
from vehicles.i18n import Message

MOST_NAMED = 5


class Naming:
    """Positions count from 1 at the head of the train as it was listed."""

    def __init__(self, train: Train) -> None:
        self.train = train

    @cached_property
    def _locomotives(self) -> list[int]:
        """Their positions."""
        return [
            position
            for position, vehicle in enumerate(self.train.vehicles, start=1)
            if isinstance(vehicle, Vehicle) and vehicle.markings.kind == "locomotive"
        ]

    def name(self, position: int) -> Message:
        """As the yard says it: vehicle 28 (wagon 25), with its number."""
        vehicle = self.train.vehicles[position - 1]
        number = numbers.display(vehicle.number)
        if not isinstance(vehicle, Vehicle):
            return Message("vehicle {position}, no. {number}", position=position, number=number)
        if vehicle.markings.kind == "locomotive":
            return Message("vehicle {position} (locomotive), no. {number}", position=position, number=number)
        rank = position - bisect_left(self._locomotives, position)
        if vehicle.markings.kind == "wagon":
            return Message(
                "vehicle {position} (wagon {rank}), no. {number}", position=position, rank=rank, number=number
            )
        return Message("vehicle {position} (hauled {rank}), no. {number}", position=position, rank=rank, number=number)

    def every(self, positions: Iterable[int]) -> Message:
        """All of them, for someone who must go to each: by name if they are few, else as vehicles 3, 7 to 12."""
        listed = sorted(positions)
        if len(listed) <= 2:
            return self.names(listed)
        spans: list[object] = []
        for _, pairs in groupby(enumerate(listed), lambda pair: pair[1] - pair[0]):
            run = [position for _, position in pairs]
            spans += [Message("{low} to {high}", low=run[0], high=run[-1])] if len(run) > 2 else run
        return Message("vehicles {positions}", positions=spans)

    def names(self, positions: Iterable[int]) -> Message:
        """The first few by name, and how many more there are."""
        first, *others = sorted(positions)
        names = self.name(first)
        for position in others[: MOST_NAMED - 1]:
            names = Message("{first}; {second}", first=names, second=self.name(position))
        if len(others) >= MOST_NAMED:
            return Message("{names} and {count} more", names=names, count=len(others) + 1 - MOST_NAMED)
        return names
