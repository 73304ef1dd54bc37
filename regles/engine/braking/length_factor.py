"""A long train brakes less well: a book may multiply its available weight by a factor that goes by its length."""

from collections.abc import Sequence
from dataclasses import dataclass

from regles.engine.braking.missing_tables import no_length_table, past_the_last_length
from regles.engine.codes import Code
from regles.engine.document import Braking
from regles.engine.findings import Breach
from regles.engine.formation import Formation
from regles.engine.rounding import times_down
from vehicles.i18n import Message
from vehicles.reading.fields import Exact


@dataclass(frozen=True, slots=True)
class LengthFactor:
    """Call it on a weight to get what counts of it, rounded down."""

    value: Exact = 1
    working: Sequence[Message] = ()
    breaches: Sequence[Breach] = ()
    """Where the book has factors, but none for this train."""

    def __call__(self, weight_t: int) -> int:
        return weight_t if self.value == 1 else times_down(self.value, weight_t)


_NO_FACTOR = LengthFactor()


def length_factor_of(formation: Formation, braking: Braking | None = None) -> LengthFactor:
    """That of the first listed length at or above the train's. With no table, all the weight counts.

    The table is that of `braking`, which is by default the train's own.
    """
    tables, length_m = formation.train.book.tables, formation.totals.length_m
    if not tables.length:
        return _NO_FACTOR
    braking = braking or formation.braking
    table = tables.length_table(braking)
    if table is None:
        return LengthFactor(breaches=[Breach(Code.TABLE_MISSING, no_length_table(braking), tables.length[0])])
    factor = table.factor(length_m)
    if factor is None:
        message = past_the_last_length(length_m, table.name, table.rows[-1].up_to_m)
        return LengthFactor(breaches=[Breach(Code.TOO_LONG, message, table)])
    line = Message(
        "Length factor for {length} m: the available weight counts × {factor}.", length=length_m, factor=factor
    )
    return LengthFactor(factor, [line])
