"""The ways in which one leg of a crossing train can be set, each with the engine's judgement of it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from regles.engine.document import Braking
from regles.engine.result import Assessment
from regles.engine.train import Train, UnknownVehicle, Vehicle, ends_turned
from vehicles.markings import Regime

Handles = Mapping[str, Regime | None]
"""The regime of each vehicle that has a brake, by its key. None where the brake is isolated."""


class Setting(NamedTuple):
    """What turns a leg as it was given into that leg as it is set, in a form that can be stored."""

    braking: Braking
    regimes: Mapping[str, tuple[Regime | None, Regime | None]]
    """By vehicle key, where they differ: the regime as given, and as set. None leaves it to the leg's book."""
    isolated: Sequence[str]
    """The keys of the vehicles whose brake it isolates."""


class Option(NamedTuple):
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
    settled: Setting | None = None
    """Where its handles are already set, they are a fact and no longer a choice."""
    may_turn: bool = True
    """False where nobody will turn the handles with which the train arrives."""

    @cached_property
    def own_options(self) -> list[Option]:
        """As its own book prescribes, in each braking that is open to it. The usual one comes first."""
        options = []
        for braking in self.brakings:
            assessment = self.judge(self._braked_in(braking))
            # Regimes that are stated are those at departure. Further on, the handles can be turned.
            if not self.is_first and (freed := _with_odd_regimes_freed(assessment)):
                assessment = self.judge(freed)
            options.append(Option(assessment))
        return options

    @property
    def brakings(self) -> list[Braking]:
        train = self.train
        return [train.method.braking_of(train)] if train.braking else list(train.method.brakings(train.category))

    def options_set_as(self, handles: Handles) -> list[Option]:
        """With the handles of another leg. At departure, a regime that is stated stays as it is."""
        vehicles = [
            each if self.is_first and isinstance(each, Vehicle) and each.regime else _set_to(handles, each)
            for each in self.train.vehicles
        ]
        return [Option(self.judge(replace(self._braked_in(braking), vehicles=vehicles))) for braking in self.brakings]

    def option_of(self, setting: Setting) -> Option:
        vehicles = [_set_again(setting, each) if isinstance(each, Vehicle) else each for each in self.train.vehicles]
        return Option(self.judge(replace(self._braked_in(setting.braking), vehicles=vehicles)))

    def setting_of(self, option: Option, *, every_handle: bool = False) -> Setting:
        """With `every_handle`, nothing is left to the leg's book, so the setting means the same under another."""
        as_set = option.assessment.train
        if every_handle:
            handles = option.handles
            as_set = replace(as_set, vehicles=[_set_to(handles, each) for each in as_set.vehicles])
        pairs = list(zip(self.train.known_vehicles(), as_set.known_vehicles(), strict=True))
        return Setting(
            as_set.method.braking_of(as_set),
            {given.key: (given.regime, now.regime) for given, now in pairs if given.regime != now.regime},
            [given.key for given, now in pairs if given.brake_state != now.brake_state],
        )

    def _braked_in(self, braking: Braking) -> Train:
        train = self.train
        return train if braking == train.method.braking_of(train) else replace(train, braking=braking)


def _set_to(handles: Handles, vehicle: Vehicle | UnknownVehicle) -> Vehicle | UnknownVehicle:
    if not (isinstance(vehicle, Vehicle) and vehicle.key in handles):
        return vehicle
    regime = handles[vehicle.key]
    return replace(vehicle, regime=regime) if regime else replace(vehicle, brake_state="isolated")


def _set_again(setting: Setting, vehicle: Vehicle) -> Vehicle:
    """A regime that someone has stated since then is newer than the setting, and stays."""
    if vehicle.key in setting.isolated:
        vehicle = replace(vehicle, brake_state="isolated")
    if vehicle.key not in setting.regimes:
        return vehicle
    given_then, as_set = setting.regimes[vehicle.key]
    return replace(vehicle, regime=as_set) if vehicle.regime in (given_then, None) else vehicle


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
