"""The wording of `table-missing`: what lacks, then who does what about it."""

from regles.engine.document import Section
from regles.engine.tables import Tables
from vehicles.i18n import Message, in_sequence
from vehicles.reading.fields import Exact


def unticked(section: Section, tables: Tables, cause: Message | None) -> Message:
    """For a section that is gentle enough to be forfaitaire. A gradient alone doesn't make it so, hence the "if"."""
    if section.code:
        tick = Message("If the line's documents say that it is, ask a rules manager to tick “Forfaitaire” on it.")
    else:
        tick = Message("If the line's documents say that it is, mark it forfaitaire in the train's route.")
    return Message(
        "{section} isn't marked forfaitaire. {tick} If not, it is judged by tables. {otherwise}",
        section=section.name,
        tick=tick,
        otherwise=cause or _to_load(tables),
    )


def too_steep(section: Section, gradient: Exact, limit: Exact, tables: Tables) -> Message:
    return Message(
        "{section} is too steep to be forfaitaire: {gradient} ‰, where {limit} ‰ is the most. {load} "
        "Until then, take another route.",
        section=section.name,
        gradient=gradient,
        limit=limit,
        load=_to_load(tables),
    )


def no_stop_table(section: Section, tables: Tables, braking: str, distance_m: int | None) -> Message:
    """The book has arrêt tables, and none for this case."""
    if not any(table.regime in (braking, None) for table in tables.stop):
        return Message(
            "{section}: the book has no arrêt table for {braking} braking. Ask a rules manager to load one.",
            section=section.name,
            braking=braking,
        )
    return missing_stop_table(section, braking, distance_m)


def missing_stop_table(section: Section, braking: str, distance_m: int | None) -> Message:
    """There are tables for this braking, and the stopping distance is at fault."""
    if distance_m is not None:
        return Message(
            "{section}: no arrêt table serves {braking} braking within {distance} m. Ask a rules manager to load one.",
            section=section.name,
            braking=braking,
            distance=distance_m,
        )
    cause = Message(
        "{section} states no stopping distance, so no arrêt table for {braking} braking can be chosen.",
        section=section.name,
        braking=braking,
    )
    step = Message("Ask a rules manager to enter it.") if section.code else Message("Give it in the train's route.")
    return in_sequence(cause, step)


def past_the_last_band(figures: Message) -> Message:
    return Message("{cause} Lighten the train, or ask a rules manager to extend the table.", cause=figures)


def past_the_last_length(length_m: int, table: str, most_m: int) -> Message:
    return Message(
        "{length} m is past the last length of the table “{table}”, {most} m.",
        length=length_m,
        table=table,
        most=most_m,
    )


def no_length_table(braking: str) -> Message:
    return Message(
        "The book has length factors, but none for {braking} braking. Ask a rules manager to load them.",
        braking=braking,
    )


def _to_load(tables: Tables) -> Message:
    if tables.stop:
        return Message("A rules manager must load the operator's dérive table into the rule book.")
    if tables.derive:
        return Message("A rules manager must load the operator's arrêt table into the rule book.")
    return Message("A rules manager must load the operator's arrêt and dérive tables into the rule book.")
