"""Warnings for a train that is larger than those on which the brake was proved."""

from collections.abc import Iterator

from pydantic import Field

from regles.engine.codes import Code
from regles.engine.document import Section
from regles.engine.figures import AxlesFigure, GradientFigure, LowerIsStricter, MassFigure
from regles.engine.findings import Breach, on_section
from regles.engine.formation import Formation
from vehicles.i18n import Message, phrase
from vehicles.reading.fields import Strict


class OffThePlain(Strict):
    above: LowerIsStricter[GradientFigure] = Field(title=phrase("Above this gradient"))
    envelope_axles: LowerIsStricter[AxlesFigure] = Field(title=phrase("Warn above this many axles"))


class PartLoaded(Strict):
    envelope_hauled: LowerIsStricter[MassFigure] = Field(title=phrase("Warn above this hauled mass"))
    above: LowerIsStricter[AxlesFigure] = Field(title=phrase("With no empty wagon, a train counts as such above"))


def axles_within_envelope(formation: Formation, most: AxlesFigure) -> Iterator[Breach]:
    """The brake was proved for this many axles."""
    axles = formation.totals.axles
    if axles > most.value:
        message = Message("{axles} axles; the brake was proved for {most}.", axles=axles, most=most.value)
        yield Breach(Code.BEYOND_BRAKE_ENVELOPE, message, most)


def axles_within_envelope_off_the_plain(formation: Formation, section: Section, rule: OffThePlain) -> Iterator[Breach]:
    """On a mountain section, or one steeper than the book's gradient, the brake was proved for fewer axles."""
    axles, most = formation.totals.axles, rule.envelope_axles
    if axles > most.value and (section.mountain or section.steepest_permille > rule.above.value):
        line = Message("{axles} axles; off the plain, the brake was proved for {most}.", axles=axles, most=most.value)
        yield Breach(Code.BEYOND_BRAKE_ENVELOPE, on_section(section, line), most)


def mass_within_envelope(formation: Formation, most: MassFigure, part_loaded: PartLoaded | None) -> Iterator[Breach]:
    """The brake was proved for this hauled mass, and for less where the train is only part loaded."""
    mass_t = formation.totals.hauled_mass_t
    if mass_t > most.value:
        message = Message("{mass} t hauled; the brake was proved for {most} t.", mass=mass_t, most=most.value)
        yield Breach(Code.BEYOND_BRAKE_ENVELOPE, message, most)
    elif part_loaded and mass_t > part_loaded.envelope_hauled.value and _is_part_loaded(formation, part_loaded):
        message = Message(
            "{mass} t hauled; with an empty wagon or over {axles} axles, the brake was proved for {most} t.",
            mass=mass_t,
            axles=part_loaded.above.value,
            most=part_loaded.envelope_hauled.value,
        )
        yield Breach(Code.BEYOND_BRAKE_ENVELOPE, message, part_loaded.envelope_hauled)


def _is_part_loaded(formation: Formation, rule: PartLoaded) -> bool:
    """It has some load, and either an empty wagon or more than so many axles."""
    vehicles = (item.vehicle for item in formation.vehicles)
    empty = (each.markings.kind == "wagon" and not each.most_load_kg for each in vehicles)
    return formation.totals.any_load and (formation.totals.axles > rule.above.value or any(empty))
