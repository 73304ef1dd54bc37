"""Rules on the length and the mass of a train. Its length includes the locomotives."""

import math
from collections.abc import Iterator, Sequence

from pydantic import Field

from regles.engine.codes import Code
from regles.engine.document import Section
from regles.engine.figures import Citation, LengthFigure, LowerIsStricter, MassFigure
from regles.engine.findings import Breach, on_section
from regles.engine.formation import Formation, positions_of
from vehicles.i18n import Message, phrase
from vehicles.reading.fields import Strict


class LongFormat(Strict):
    longest: LowerIsStricter[LengthFigure] = Field(title=phrase("Greatest length"))
    hauled: LowerIsStricter[MassFigure] = Field(title=phrase("Most hauled mass"))


def length_within(formation: Formation, most: LengthFigure) -> Iterator[Breach]:
    """The train is at most this long."""
    if formation.totals.length_m > most.value:
        yield Breach(Code.TOO_LONG, _too_long(formation, most.value), most)


def hauled_mass_within(formation: Formation, most: MassFigure) -> Iterator[Breach]:
    """The hauled vehicles weigh at most this much."""
    mass_t = formation.totals.hauled_mass_t
    if mass_t > most.value:
        message = Message("{mass} t hauled, where {most} t is the most.", mass=mass_t, most=most.value)
        yield Breach(Code.TOO_HEAVY, message, most)


def train_fits_section(formation: Formation, section: Section, usual: LengthFigure) -> Iterator[Breach]:
    """The train is within the section's greatest length, or the book's where the section states none."""
    most_m = section.max_length_m or usual.value
    if formation.totals.length_m > most_m:
        yield Breach(Code.TOO_LONG, on_section(section, _too_long(formation, most_m)), usual)


def train_fits_stated_length(formation: Formation, section: Section, rule: Citation) -> Iterator[Breach]:
    """The train is within the section's greatest length, where it states one."""
    if section.max_length_m and formation.totals.length_m > section.max_length_m:
        yield Breach(Code.TOO_LONG, on_section(section, _too_long(formation, section.max_length_m)), rule)


def section_length_is_pointed_out(formation: Formation, section: Section) -> Iterator[Breach]:
    """Where a book sets no length, a train that is longer than the section takes still gets a warning."""
    book = formation.train.book
    if book.composition and book.composition.line_length:
        return
    if section.max_length_m and formation.totals.length_m > section.max_length_m:
        message = Message(
            "{section} takes {most} m and the train has {length} m, but this category's rules don't judge length.",
            section=section.name,
            most=section.max_length_m,
            length=formation.totals.length_m,
        )
        yield Breach(Code.LENGTH_NOT_JUDGED, message, book.general.counting)


def long_train_is_on_bogies(formation: Formation, long_above: LengthFigure) -> Iterator[Breach]:
    """Above this length, every hauled vehicle is on bogies."""
    if formation.totals.length_m > long_above.value and not formation.totals.hauled_on_bogies:
        positions = positions_of([item for item in formation.hauled if not item.vehicle.markings.bogies])
        message = Message(
            "Above {limit} m every hauled vehicle must be on bogies: {vehicles}.",
            limit=long_above.value,
            vehicles=formation.naming.names(positions),
        )
        yield Breach(Code.TOO_LONG, message, long_above, positions)


def long_train_fits_a_format(
    formation: Formation, long_above: LengthFigure, formats: Sequence[LongFormat]
) -> Iterator[Breach]:
    """Above this length, the train is within both the length and the hauled mass of one of the formats."""
    length_m, mass_t = formation.totals.length_m, formation.totals.hauled_mass_t
    if length_m <= long_above.value:
        return
    if not any(length_m <= each.longest.value and mass_t <= each.hauled.value for each in formats):
        known = [Message("{length} m with {mass} t", length=it.longest.value, mass=it.hauled.value) for it in formats]
        message = Message(
            "{length} m and {mass} t hauled fit no format of long train: {formats}.",
            length=length_m,
            mass=mass_t,
            formats=known,
        )
        yield Breach(Code.TOO_LONG, message, long_above)


def marked_weights_hold_for_length(formation: Formation, most: LengthFigure) -> Iterator[Breach]:
    """Marked weights in P hold up to this hauled length. With no length factors, a longer P train gets a warning."""
    if formation.braking != "P" or formation.totals.length_m <= most.value or formation.train.book.tables.length:
        return
    hauled_m = math.ceil(sum([item.vehicle.markings.length_m for item in formation.hauled]))
    if hauled_m > most.value:
        message = Message(
            "{length} m are hauled in P. Marked weights hold up to {most} m, and the book has no length factors.",
            length=hauled_m,
            most=most.value,
        )
        yield Breach(Code.LENGTH_NOT_WEIGHTED, message, most)


def _too_long(formation: Formation, most_m: int) -> Message:
    return Message("{length} m, where {most} m is the most.", length=formation.totals.length_m, most=most_m)
