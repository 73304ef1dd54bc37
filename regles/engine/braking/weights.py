"""The weights that a train sets against a ratio, and the need that a ratio makes of them."""

from dataclasses import dataclass

from regles.engine.rounding import percent_up
from vehicles.i18n import Message
from vehicles.reading.fields import Exact


@dataclass(slots=True)
class Balance:
    """A mass with its braked weight.

    Only a method that judges the hauled mass gives the locomotives apart. For the others, they are in the mass.
    """

    mass_t: int
    available_t: int
    locomotive_mass_t: int = 0
    locomotive_braked_t: int = 0

    @property
    def percent(self) -> int | None:
        """What is available, of the mass and rounded down. None where nothing is hauled to take it of."""
        return 100 * self.available_t // self.mass_t if self.mass_t else None

    def need(self, percent: Exact, surplus: bool = False) -> int:
        """The percentage of the mass, rounded up, plus what the locomotives lack to reach it on their own mass.

        What they brake beyond it is taken off only with `surplus`.
        """
        for_the_mass = percent_up(percent, self.mass_t)
        if not (self.locomotive_mass_t or self.locomotive_braked_t):
            return for_the_mass
        with_locomotives = percent_up(percent, self.mass_t + self.locomotive_mass_t) - self.locomotive_braked_t
        return max(with_locomotives, 0 if surplus else for_the_mass)

    def working(self, percent: Exact, need_t: int) -> Message:
        if not self.locomotive_mass_t or need_t == percent_up(percent, self.mass_t):
            return Message(
                "{percent} % × {mass} t → {need} t needed, {available} t available",
                percent=percent,
                mass=self.mass_t,
                need=need_t,
                available=self.available_t,
            )
        return Message(
            "{percent} % × ({mass} t + {locomotives} t of locomotives) − their {braked} t → {need} t needed, "
            "{available} t available",
            percent=percent,
            mass=self.mass_t,
            locomotives=self.locomotive_mass_t,
            braked=self.locomotive_braked_t,
            need=need_t,
            available=self.available_t,
        )
