"""The formulas from which the 1947 tables were made, in exact fractions."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Self

from pydantic import Field, model_validator

from regles.engine.figures import (
    Citation,
    Coefficient,
    GradientFigure,
    HigherIsStricter,
    LowerIsStricter,
    ShareFigure,
    SpeedFigure,
)
from regles.engine.tables import require_rising
from vehicles.i18n import Message, phrase
from vehicles.reading.faults import refusal
from vehicles.reading.fields import Exact, Strict

STEEPEST_PERMILLE = 60


class FrictionFall(Strict):
    above: LowerIsStricter[GradientFigure] = Field(title=phrase("Above this gradient"))
    by: HigherIsStricter[Coefficient] = Field(title=phrase("It falls for each ‰ by"))


class Friction(Strict):
    """A coefficient that falls, in straight pieces, as the gradient steepens."""

    level: LowerIsStricter[Coefficient] = Field(title=phrase("On gentle gradients"))
    falls: list[FrictionFall] = Field(max_length=10, title=phrase("On steeper gradients"))

    @model_validator(mode="after")
    def _stays_positive(self) -> Self:
        require_rising([fall.above.value for fall in self.falls], "falls[{}].above.value")
        if self.at(STEEPEST_PERMILLE) <= 0:
            raise refusal(Message("The coefficient must stay above 0 up to {limit} ‰.", limit=STEEPEST_PERMILLE))
        return self

    def at(self, permille: Exact) -> Fraction:
        value, upper = Fraction(self.level.value), Fraction(permille)
        for fall in reversed(self.falls):
            lower = Fraction(fall.above.value)
            if upper > lower:
                value -= Fraction(fall.by.value) * (upper - lower)
                upper = lower
        return value


class Formulas(Strict):
    arret: Citation = Field(title=phrase("Formula for arrêt"))
    derive: Citation = Field(title=phrase("Formula for dérive"))
    inertia: HigherIsStricter[Coefficient] = Field(title=phrase("Factor on V²/L"))
    air_resistance: LowerIsStricter[Coefficient] = Field(title=phrase("Resistance that grows with V²"))
    rolling_resistance: LowerIsStricter[Coefficient] = Field(title=phrase("Resistance at any speed"))
    f1: Friction = Field(title=phrase("Coefficient f1, for arrêt"))
    f2: Friction = Field(title=phrase("Coefficient f2, for dérive"))
    rounding: ShareFigure = Field(title=phrase("A ratio is rounded up to"))
    speed_step: SpeedFigure = Field(title=phrase("Speed is reduced in steps of"))
    lowest_speed: SpeedFigure = Field(title=phrase("Lowest reduced speed"))

    @model_validator(mode="after")
    def _rounds(self) -> Self:
        if not self.rounding.value:
            raise refusal(Message("Expected more than {lower}, found {value}.", lower=0, value=0), "rounding.value")
        return self

    def arret_percent(self, permille: Exact, speed_kmh: int, distance_m: int) -> Decimal:
        """λa in %, from the fall in ‰, the speed in km/h and the stopping distance in m."""
        per_square, at_rest, denominator = self._arret_terms(permille, distance_m)
        return self._rounded(per_square * speed_kmh**2 + at_rest, denominator)

    # Fractions are slow, and a network has few distinct gradients: each is worked out once.
    @cached_property
    def derive_percent(self) -> Callable[[Exact], Decimal]:
        """λd in %, from the gradient in ‰."""
        return lru_cache(maxsize=4096)(self._derive_percent)

    @cached_property
    def _arret_terms(self) -> Callable[[Exact, int], tuple[int, int, int]]:
        return lru_cache(maxsize=16_384)(self._work_out_arret_terms)

    def speeds_below(self, speed_kmh: int) -> Iterable[int]:
        step = self.speed_step.value
        return range((speed_kmh - 1) // step * step, self.lowest_speed.value - 1, -step)

    def _work_out_arret_terms(self, permille: Exact, distance_m: int) -> tuple[int, int, int]:
        """λa as (a·V² + b) ÷ d, in steps of the rounding."""
        friction = self.f1.at(permille)
        push = Fraction(self.inertia.value) / distance_m - Fraction(self.air_resistance.value)
        a, b = self._steps(push, friction), self._steps(self._pull(permille), friction)
        return a.numerator * b.denominator, b.numerator * a.denominator, a.denominator * b.denominator

    def _derive_percent(self, permille: Exact) -> Decimal:
        return self._rounded(*self._steps(self._pull(permille), self.f2.at(permille)).as_integer_ratio())

    def _pull(self, permille: Exact) -> Fraction:
        return Fraction(permille) - Fraction(self.rolling_resistance.value)

    def _steps(self, force_kg_per_t: Fraction, friction: Fraction) -> Fraction:
        return 100 * force_kg_per_t / (1000 * friction) / Fraction(self.rounding.value)

    def _rounded(self, steps: int, denominator: int) -> Decimal:
        return max(-(-steps // denominator), 0) * Decimal(self.rounding.value)
