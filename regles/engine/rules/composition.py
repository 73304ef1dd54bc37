"""The rules that a book may switch on for all its trains, whatever their method: its `[composition]` table.

A rule is on where the book has its entry, and off where it hasn't. A breach refuses the train: there is no fall-back.
"""

from collections.abc import Iterator

from pydantic import Field

from regles.engine.document import Section
from regles.engine.figures import Citation, HigherIsStricter, LengthFigure, LowerIsStricter, MassFigure, VehiclesFigure
from regles.engine.findings import Breach
from regles.engine.formation import Formation
from regles.engine.rules import ends, loads, locomotives, regimes, size, unbraked_runs
from vehicles.i18n import phrase
from vehicles.reading.fields import Strict


class CompositionRules(Strict):
    tail: Citation | None = Field(default=None, title=phrase("The last vehicle is braked"))
    last_braked: HigherIsStricter[VehiclesFigure | None] = Field(
        default=None, title=phrase("Vehicles at the tail that are all braked")
    )
    unbraked_run: LowerIsStricter[VehiclesFigure | None] = Field(default=None, title=phrase("Most unbraked in a row"))
    head_locomotives: LowerIsStricter[VehiclesFigure | None] = Field(
        default=None, title=phrase("Most locomotives at the head")
    )
    locomotives_at_head_only: Citation | None = Field(default=None, title=phrase("No locomotive but at the head"))
    longest: LowerIsStricter[LengthFigure | None] = Field(default=None, title=phrase("Greatest length"))
    hauled: LowerIsStricter[MassFigure | None] = Field(default=None, title=phrase("Most hauled mass"))
    fewest_hauled: HigherIsStricter[VehiclesFigure | None] = Field(
        default=None, title=phrase("Fewest hauled, locomotives aside")
    )
    most_in_p: LowerIsStricter[MassFigure | None] = Field(default=None, title=phrase("Most hauled braked weight in P"))
    load_limit: LowerIsStricter[MassFigure | None] = Field(
        default=None, title=phrase("Most load on a wagon that isn't braked for its load")
    )
    long_above: LowerIsStricter[LengthFigure | None] = Field(
        default=None, title=phrase("A train is long, and all on bogies, above")
    )
    line_length: LowerIsStricter[LengthFigure | None] = Field(
        default=None, title=phrase("Greatest length where a section states none")
    )


def breaches(formation: Formation, rules: CompositionRules) -> Iterator[Breach]:
    """Rules on the train alone. They are applied to each order in which it runs."""
    if rules.tail:
        yield from ends.last_vehicle_is_braked(formation, rules.tail)
    if rules.last_braked:
        yield from ends.last_vehicles_are_braked(formation, rules.last_braked)
    if rules.unbraked_run:
        yield from unbraked_runs.unbraked_runs_within(formation, rules.unbraked_run)
    if rules.head_locomotives:
        yield from locomotives.head_locomotives_within(formation, rules.head_locomotives)
    if rules.locomotives_at_head_only:
        yield from locomotives.locomotives_at_head_only(formation, rules.locomotives_at_head_only)
    if rules.longest:
        yield from size.length_within(formation, rules.longest)
    if rules.hauled:
        yield from size.hauled_mass_within(formation, rules.hauled)
    if rules.fewest_hauled:
        yield from locomotives.enough_is_hauled(formation, rules.fewest_hauled)
    if rules.most_in_p:
        yield from regimes.weight_in_p_within(formation, rules.most_in_p)
    if rules.load_limit:
        yield from loads.heavy_loads_are_braked(formation, rules.load_limit)
    if rules.long_above:
        yield from size.long_train_is_on_bogies(formation, rules.long_above)


def breaches_on_section(formation: Formation, section: Section, rules: CompositionRules) -> Iterator[Breach]:
    """Rules that also read a section. They are applied to each section of the route."""
    if rules.line_length:
        yield from size.train_fits_section(formation, section, rules.line_length)
