"""A mode is a regime, G or P, whose tables a train must meet. Each has its own length factor, and so its percentage."""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil

from regles.engine.braking.length_factor import LengthFactor, length_factor_of
from regles.engine.document import Braking
from regles.engine.formation import Formation
from regles.engine.methods.by_tables.schema import PercentageRules
from regles.engine.rounding import times_down
from vehicles.i18n import Message
from vehicles.reading.fields import Exact


@dataclass(slots=True)
class Mode:
    braking: Braking
    factor: LengthFactor
    mass_t: int

    def percent_of(self, braked_t: int) -> int:
        """Factor × braked weight ÷ mass × 100, rounded down once."""
        return times_down(self.factor.value, 100 * braked_t) // self.mass_t

    def need_t(self, percent: Exact | None) -> int | None:
        """The least braked weight, before the factor, that gives this percentage. None where no weight would."""
        if percent is None or not self.factor.value:
            return None
        return ceil(ceil(percent) * self.mass_t / (100 * Fraction(self.factor.value)))

    def working(self, braked_t: int, length_m: int) -> Message:
        return Message(
            "In {braking}, the factor for {length} m is {factor}: {factor} × {braked} t ÷ {mass} t → {percent} %.",
            braking=self.braking,
            length=length_m,
            factor=self.factor.value,
            braked=braked_t,
            mass=self.mass_t,
            percent=self.percent_of(braked_t),
        )


def modes_of(formation: Formation, rules: PercentageRules) -> list[Mode]:
    """That of the train's braking; or, under `both_modes`, those of the brakes that act, locomotives included."""
    brakings: set[Braking] = set()
    if rules.both_modes:
        brakings = {"G" if item.regime == "G" else "P" for item in formation.vehicles if item.acts}
    own: Braking = "G" if formation.braking == "G" else "P"
    return [
        Mode(braking, length_factor_of(formation, braking), formation.totals.mass_t)
        for braking in sorted(brakings or {own}, reverse=True)
    ]
