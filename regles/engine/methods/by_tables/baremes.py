"""The barème of trains judged by tables. The tables themselves are printed after it."""

from regles.engine.methods.baremes import MASSES_T, Bareme, Rows
from regles.engine.methods.by_tables.schema import PercentageRules
from regles.engine.rounding import percent_up
from vehicles.i18n import Message, in_sequence

PERCENTS = range(10, 141, 10)


def weight_by_percentage(rules: PercentageRules) -> Bareme:
    how_to_read = [
        Message(
            "The train's percentage is its length factor × its braked weight ÷ its mass × 100, locomotives included, "
            "rounded down once. It must reach that of the table for its braking and the section. As a check, this "
            "gives in tonnes what factor × braked weight must reach: take the first mass and percentage at or above."
        )
    ]
    if rules.both_modes:
        how_to_read.append(Message("With brakes in both G and P, the train must meet the tables of both."))
    if rules.rise_speed:
        speed = rules.rise_speed.value
        how_to_read.append(Message("On a rise, it must meet the figure for {speed} km/h on such a fall.", speed=speed))
    columns = [Message("{value} {unit}", value=percent, unit="%") for percent in PERCENTS]
    rows: Rows = [[mass_t, *(percent_up(percent, mass_t) for percent in PERCENTS)] for mass_t in MASSES_T]
    title = Message("Braked weight by percentage")
    return Bareme(title, in_sequence(*how_to_read), [Message("Mass of the train (t)"), *columns], rows)
