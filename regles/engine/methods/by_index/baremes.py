"""The barème of trains judged by index."""

from regles.engine.methods.baremes import MASSES_T, Bareme, Rows, with_cautions
from regles.engine.methods.by_index.schema import IndexRules
from regles.engine.rounding import percent_up
from regles.engine.tables import Tables
from vehicles.i18n import Message


def weight_by_index(rules: IndexRules, tables: Tables) -> Bareme:
    """An index for which the operator has a table on the whole network gets no column."""
    columns, percents = [Message("Mass of the train (t)")], []
    for name, index in rules.categories.items():
        for band in () if tables.network_forfait_table(name) else index.percents:
            column = Message("{category} {percent} %", category=name, percent=band.percent.value)
            if band.up_to:
                column = Message("{column} up to {length}\N{NO-BREAK SPACE}m", column=column, length=band.up_to.value)
            columns.append(column)
            percents.append(band.percent.value)
    how_to_read = Message(
        "The braked weight needed, in tonnes, on forfaitaire sections up to {gradient} ‰. Take the first mass, "
        "locomotives included, and the first length at or above the train's. The index's other conditions still hold.",
        gradient=rules.forfait_steepest.value,
    )
    rows: Rows = [[mass_t, *(percent_up(percent, mass_t) for percent in percents)] for mass_t in MASSES_T]
    return Bareme(
        Message("Braked weight by index"), with_cautions(how_to_read, tables, rules.categories), columns, rows
    )
