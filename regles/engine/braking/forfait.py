"""Freinage forfaitaire: one percentage for a whole section, or an operator's table by tonnage in its place."""

from collections.abc import Iterator

from regles.engine.braking.weights import Balance
from regles.engine.codes import Code
from regles.engine.document import Section
from regles.engine.figures import DistanceFigure, GradientFigure
from regles.engine.findings import Breach
from regles.engine.rounding import percent_up
from regles.engine.tables import ForfaitTable
from vehicles.i18n import Message
from vehicles.reading.fields import Exact


def table_need(
    table: ForfaitTable, train_mass_t: int, balance: Balance, book_percent: Exact = 0
) -> tuple[int | None, Message]:
    """The need and its working; None past the last band.

    A band in tonnes has no ratio of its own, so locomotives that brake themselves are charged at `book_percent`.
    """
    band = table.band(train_mass_t)
    if band is None:
        message = Message(
            "{mass} t is past the last band of the table “{table}”, {most} t",
            mass=train_mass_t,
            table=table.name,
            most=table.bands[-1].up_to_t,
        )
        return None, message
    if band.percent is not None:
        need_t = balance.need(band.percent)
        figures = balance.working(band.percent, need_t)
    else:
        deficit_t = max(percent_up(book_percent, balance.locomotive_mass_t) - balance.locomotive_braked_t, 0)
        need_t = (band.need_t or 0) + deficit_t
        figures = Message(
            "up to {band} t → {need} t needed, {available} t available",
            band=band.up_to_t,
            need=need_t,
            available=balance.available_t,
        )
    return need_t, Message("table “{table}”, {figures}", table=table.name, figures=figures)


def too_steep_for_forfait(steepest: GradientFigure) -> Message:
    return Message("Steeper than {limit} ‰, so not forfaitaire.", limit=steepest.value)


def short_distance_is_pointed_out(section: Section, usual: DistanceFigure) -> Iterator[Breach]:
    """The forfait ignores the stopping distance, so a section that leaves less than usual gets a warning."""
    if section.stopping_distance_m and section.stopping_distance_m < usual.value:
        message = Message(
            "{section} leaves {distance} m to stop, less than the usual {usual} m, but the forfait ignores that.",
            section=section.name,
            distance=section.stopping_distance_m,
            usual=usual.value,
        )
        yield Breach(Code.DISTANCE_NOT_JUDGED, message, usual)
