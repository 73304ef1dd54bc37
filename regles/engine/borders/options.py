"""The ways in which one leg of a crossing train can be set, each with the engine's judgement of it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from regles.engine.document import Braking
from regles.engine.result import Assessment
from regles.engine.train import Train, Vehicle, ends_turned
from vehicles.markings import Regime

Handles = Mapping[str, Regime | None]
"""The regime of each vehicle that has a brake, by its key. None where the brake is isolated."""


class Setting(NamedTuple):
    """How a leg was set, in a form that can be stored. A brake that was given as isolated is left out."""

    braking: Braking
    borrowed: Handles
    """As in `Option`."""
    handles: Handles


class Option(NamedTuple):
    assessment: Assessment
    borrowed: Handles
    """The handles that it takes from another leg. Empty where its own book prescribes them all."""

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
    settled: Setting | None = None
    """Where its handles are already set, they are a fact and no longer a choice."""
    may_turn: bool = True
    """False where nobody will turn the handles with which the train arrives."""

    @cached_property
    def own_options(self) -> list[Option]:
        """As its own book prescribes, in each braking that is open to it. The usual one comes first."""
        return [self._own(braking) for braking in self.brakings]

    @property
    def brakings(self) -> list[Braking]:
        train = self.train
        return [train.method.braking_of(train)] if train.braking else list(train.method.brakings(train.category))

    def options_set_as(self, handles: Handles) -> list[Option]:
        return [self._set_as(handles, braking) for braking in self.brakings]

    def option_of(self, setting: Setting) -> Option:
        """Set again in the same way. If a change to the train would now move a handle, each is held where it was."""
        option = self._set_as(setting.borrowed, setting.braking) if setting.borrowed else self._own(setting.braking)
        now = self.setting_of(option).handles
        if all(now.get(key, regime) == regime for key, regime in setting.handles.items()):
            return option
        return self._set_as(setting.handles, setting.braking)

    def setting_of(self, option: Option) -> Setting:
        isolated = {each.key for each in self.train.known_vehicles() if each.brake_state == "isolated"}
        borrowed, handles = (
            {key: regime for key, regime in each.items() if key not in isolated}
            for each in (option.borrowed, option.handles)
        )
        return Setting(self.train.method.braking_of(option.assessment.train), borrowed, handles)

    def _own(self, braking: Braking) -> Option:
        assessment = self.judge(self._braked_in(braking))
        # Regimes that are stated are those at departure. Further on, the handles can be turned.
        if not self.is_first and (freed := _with_odd_regimes_freed(assessment)):
            assessment = self.judge(freed)
        return Option(assessment, {})

    def _set_as(self, handles: Handles, braking: Braking) -> Option:
        """At departure, a regime that is stated stays as it is."""
        vehicles = [
            _set_to(handles[each.key], each)
            if isinstance(each, Vehicle) and each.key in handles and not (self.is_first and each.regime)
            else each
            for each in self.train.vehicles
        ]
        return Option(self.judge(replace(self._braked_in(braking), vehicles=vehicles)), handles)

    def _braked_in(self, braking: Braking) -> Train:
        train = self.train
        return train if braking == train.method.braking_of(train) else replace(train, braking=braking)


def _set_to(regime: Regime | None, vehicle: Vehicle) -> Vehicle:
    return replace(vehicle, regime=regime) if regime else replace(vehicle, brake_state="isolated")


def _handles(assessment: Assessment, at_the_end: bool) -> Handles:
    has_turned = at_the_end and ends_turned(assessment.train.sections)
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
