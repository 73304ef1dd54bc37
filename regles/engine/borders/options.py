"""The ways in which one leg of a crossing train can be set, each with the engine's judgement of it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from regles.engine.document import Braking
from regles.engine.result import Assessment
from regles.engine.train import Train, Vehicle
from vehicles.markings import Regime

Handles = Mapping[str, Regime | None]
"""The regime of each vehicle that has a brake, by its key. None where the brake is isolated."""


class Option(NamedTuple):
    name: str
    """Tells it from the leg's other options. A bulletin keeps it, so it must not be reworded."""
    assessment: Assessment

    @property
    def handles(self) -> Handles:
        """At the start of the leg."""
        return _handles(self.assessment, at_the_end=False)

    @property
    def handles_on_arrival(self) -> Handles:
        return _handles(self.assessment, at_the_end=True)

    @property
    def is_in_g(self) -> bool:
        return self.assessment.braking == "G"

    @property
    def errors(self) -> int:
        return len({found.code for found in self.assessment.findings if found.severity == "error"})

    @property
    def pace(self) -> int:
        """To rank options by: the sum of the sections' speeds."""
        return sum(row.speed_kmh or 0 for row in self.assessment.sections)


@dataclass
class Stage:
    """A leg under one book, as it was given. A braking that it states is respected."""

    train: Train
    judge: Callable[[Train], Assessment]
    is_first: bool = False
    settled: str = ""
    """The name of the option in which it already runs, if it does."""

    @cached_property
    def own_options(self) -> list[Option]:
        """As its own book prescribes, in each braking that is open to it. The usual one comes first."""
        options = []
        for braking in self.brakings:
            assessment = self.judge(self._braked_in(braking))
            # Regimes that are stated are those at departure. Further on, the handles can be turned.
            if not self.is_first and (freed := _with_odd_regimes_freed(assessment)):
                assessment = self.judge(freed)
            options.append(Option(f"{braking} own", assessment))
        return options

    @property
    def brakings(self) -> list[Braking]:
        train = self.train
        return [train.method.braking_of(train)] if train.braking else list(train.method.brakings(train.category))

    def options_set_as(self, handles: Handles, source: str) -> Iterator[Option]:
        """With the handles of another leg. At departure, a regime that is stated stays as it is."""
        vehicles = [
            _set_to(handles[each.key], each)
            if isinstance(each, Vehicle) and each.key in handles and not (self.is_first and each.regime)
            else each
            for each in self.train.vehicles
        ]
        for braking in self.brakings:
            yield Option(f"{braking} {source}", self.judge(replace(self._braked_in(braking), vehicles=vehicles)))

    def _braked_in(self, braking: Braking) -> Train:
        train = self.train
        return train if braking == train.method.braking_of(train) else replace(train, braking=braking)


def _set_to(regime: Regime | None, vehicle: Vehicle) -> Vehicle:
    return replace(vehicle, regime=regime) if regime else replace(vehicle, brake_state="isolated")


def _handles(assessment: Assessment, at_the_end: bool) -> Handles:
    has_turned = at_the_end and sum(section.reverses for section in assessment.train.sections) % 2 == 1
    return {
        item.vehicle.key: None if item.brake_state == "isolated" else item.regime
        for item in (has_turned and assessment.after_reversal) or assessment.vehicles
        if item.vehicle.markings.brake.steps
    }


def _with_odd_regimes_freed(assessment: Assessment) -> Train | None:
    """The train with no stated regime where its book asks for the other. A brake known in one regime only keeps it."""
    odd = {
        item.position
        for order in assessment.orders
        for item in order
        if item.vehicle.regime and not item.vehicle.declared_regime and item.is_in_other_regime
    }
    vehicles = [
        replace(each, regime=None) if position in odd and isinstance(each, Vehicle) else each
        for position, each in enumerate(assessment.train.vehicles, start=1)
    ]
    return replace(assessment.train, vehicles=vehicles) if odd else None
