"""The weights that a train sets against a ratio, and the need that a ratio makes of them."""

from collections.abc import Sequence
from dataclasses import dataclass

from regles.engine.counting import Counted
from regles.engine.judge import Judge
from regles.engine.missing_tables import no_length_table
from regles.engine.rounding import percent_up, times_down
from vehicles.i18n import Message
from vehicles.reading.fields import Exact


@dataclass(slots=True)
class Balance:
    """A mass with its braked weight, and beside it locomotives that brake themselves."""

    mass_t: int
    available_t: int
    locomotive_mass_t: int = 0
    locomotive_braked_t: int = 0

    def need(self, percent: Exact, surplus: bool = False) -> int:
        """λ·H − b, with b = B − λ·M: a deficit is always charged, a surplus only where it counts."""
        with_locomotives = percent_up(percent, self.mass_t + self.locomotive_mass_t) - self.locomotive_braked_t
        return max(with_locomotives, 0 if surplus else percent_up(percent, self.mass_t))

    def working(self, percent: Exact, need_t: int) -> Message:
        if need_t == percent_up(percent, self.mass_t):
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


@dataclass(slots=True)
class LengthFactor:
    """What the book's table of length factors leaves of an available weight: all of it where there is no table."""

    value: Exact = 1
    working: Sequence[Message] = ()

    def __call__(self, weight_t: int) -> int:
        return times_down(self.value, weight_t)


def length_factor(judge: Judge) -> LengthFactor:
    tables, length_m = judge.train.book.tables, judge.makeup.length_m
    if not tables.length:
        return LengthFactor()
    table = tables.length_table(judge.braking)
    if table is None:
        judge.findings.add("table-missing", no_length_table(judge.braking), tables.length[0])
        return LengthFactor()
    factor = table.factor(length_m)
    if factor is None:
        message = Message(
            "{length} m is past the last length of the table “{table}”, {most} m.",
            length=length_m,
            table=table.name,
            most=table.rows[-1].up_to_m,
        )
        judge.findings.add("too-long", message, table)
        return LengthFactor()
    line = Message(
        "Length factor for {length} m: the available weight counts × {factor}.", length=length_m, factor=factor
    )
    return LengthFactor(factor, [line])


def screw_brake_t(item: Counted) -> int:
    return item.vehicle.screw_brake_t
