"""A section's forfaitaire table that a train escapes by falling back to a lower index."""

from collections.abc import Iterator
from fractions import Fraction
from math import ceil

from bulletin.books.grids import tables_of
from regles.engine import Book
from regles.engine.tables import ForfaitTable
from vehicles.i18n import Message
from vehicles.reading.faults import Fault

MOST_NAMED = 20
# Where a band has no upper limit.
ANY_MASS_T = 1000


def bypasses(book: Book) -> Iterator[Fault]:
    served = {(table.category, code) for table in book.tables.forfait for code in table.sections}
    for placed in tables_of(book):
        table = placed.table
        if not isinstance(table, ForfaitTable):
            continue
        chain = book.method(table.category).fall_backs(table.category)
        unserved = {name: [code for code in table.sections if (name, code) not in served] for name in chain}
        lacking = [name for name in chain if unserved[name]]
        if lacking and (escape := _escape(book, table, lacking)):
            asked, lower, enough = escape
            message = Message(
                "It asks {asked} % of {category}, but a train braked to {enough} % still leaves as {lower} on "
                "{sections}. These have no table there: {lacking}.",
                asked=ceil(asked),
                category=table.category,
                enough=ceil(enough),
                lower=lower,
                sections=unserved[lower][:MOST_NAMED],
                lacking=lacking,
            )
            yield Fault(placed.title, message)


def _escape(book: Book, table: ForfaitTable, lacking: list[str]) -> tuple[Fraction, str, Fraction] | None:
    """Where the table asks more than the network does: its percentage, and the first index that asks less."""
    below_t = 0
    for band in table.bands:
        mass_t = band.up_to_t or max(below_t + 1, ANY_MASS_T)
        asked, usual = _of_table(table, mass_t), _on_the_network(book, table.category, mass_t)
        if asked is not None and usual is not None and asked > usual:
            for name in lacking:
                if (enough := _on_the_network(book, name, mass_t)) is not None and enough < asked:
                    return asked, name, enough
        below_t = band.up_to_t or 0
    return None


def _of_table(table: ForfaitTable, mass_t: int) -> Fraction | None:
    if (band := table.band(mass_t)) is None:
        return None
    return Fraction(100 * (band.need_t or 0), mass_t) if band.percent is None else Fraction(band.percent)


def _on_the_network(book: Book, category: str, mass_t: int) -> Fraction | None:
    if table := book.tables.network_forfait_table(category):
        return _of_table(table, mass_t)
    return Fraction(book.method(category).forfait_percents(category)[0])
