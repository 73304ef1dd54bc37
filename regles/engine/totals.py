"""What a train adds up to, whatever its order and settings."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from regles.engine.rounding import tonnes_up
from regles.engine.train import Vehicle
from vehicles.line_classes import LineClass, Ranks
from vehicles.reading.fields import Exact


@dataclass(slots=True)
class Loading:
    """What a train asks of the line, under a book that has line classes."""

    hauled: Ranks | None
    """None where nothing is hauled."""
    whole: Ranks
    """With the working locomotives."""
    is_estimate: bool
    """A hauled vehicle has no load table, so its mean axle load stands in."""
    table_speeds_kmh: Mapping[int, int]
    """By position, where a wagon's load table allows less than its top speed."""


@dataclass(slots=True)
class Totals:
    """Hauled means every vehicle but working locomotives."""

    wagons: int
    """Every vehicle but locomotives."""
    axles: int
    hauled_axles: int
    length_m: int
    mass_t: int
    hauled_mass_t: int
    locomotive_mass_t: int
    any_load: bool
    hauled_on_bogies: bool
    slowest_kmh: int
    working_locomotives: int = 0
    heaviest_axle_kg: int = 0
    """A vehicle's gross mass over its axles, rounded up, for the vehicle where that is highest."""
    loading: Loading | None = None

    @property
    def line_class(self) -> LineClass | None:
        """The class that the hauled vehicles need."""
        return self.loading.hauled.line_class if self.loading and self.loading.hauled else None

    def take_loading(self, loading: Loading) -> None:
        self.loading = loading
        self.slowest_kmh = min([self.slowest_kmh, *loading.table_speeds_kmh.values()])

    def speed_of(self, position: int, vehicle: Vehicle) -> int:
        """Its top speed with this load."""
        marked_kmh = vehicle.markings.max_speed_kmh
        return self.loading.table_speeds_kmh.get(position, marked_kmh) if self.loading else marked_kmh


def total_up(vehicles: Sequence[Vehicle]) -> Totals:
    """Masses are summed in kg and lengths exactly, then rounded up to the tonne and the metre."""
    locomotives = working_locomotives = axles = working_axles = mass_kg = working_kg = heaviest_axle_kg = 0
    length_m: Exact = 0
    slowest_kmh = vehicles[0].markings.max_speed_kmh
    any_load, hauled_on_bogies = False, True
    for vehicle in vehicles:
        markings = vehicle.markings
        gross_kg = markings.tare_kg + vehicle.load_kg
        mass_kg += gross_kg
        axles += markings.axles
        length_m += markings.length_m
        if markings.kind == "locomotive":
            locomotives += 1
        if gross_kg > heaviest_axle_kg * markings.axles:
            heaviest_axle_kg = -(-gross_kg // markings.axles)
        if markings.max_speed_kmh < slowest_kmh:
            slowest_kmh = markings.max_speed_kmh
        if not any_load:
            any_load = vehicle.load_kg > 0 or not vehicle.tare_known
        if vehicle.working:
            working_locomotives += 1
            working_kg += gross_kg
            working_axles += markings.axles
        elif not markings.bogies:
            hauled_on_bogies = False
    wagons, hauled_axles = len(vehicles) - locomotives, axles - working_axles
    mass_t, hauled_mass_t = tonnes_up(mass_kg), tonnes_up(mass_kg - working_kg)
    locomotive_mass_t = tonnes_up(working_kg)
    return Totals(
        wagons,
        axles,
        hauled_axles,
        math.ceil(length_m),
        mass_t,
        hauled_mass_t,
        locomotive_mass_t,
        any_load,
        hauled_on_bogies,
        slowest_kmh,
        working_locomotives,
        heaviest_axle_kg,
    )
