"""The rules that hold for every train in every book, with the figures of the book's `[general]` table."""

from collections.abc import Iterator, Sequence

from pydantic import Field

from regles.engine.counting import RegimePlan, allowance_in_p
from regles.engine.figures import AxleLoadFigure, Citation, Coefficient, LowerIsStricter
from regles.engine.findings import Breach
from regles.engine.formation import Formation
from regles.engine.naming import Naming
from regles.engine.rules import ends, figures_given, loads, locomotives, pipe, regimes
from regles.engine.totals import Totals
from regles.engine.train import Vehicle
from vehicles.i18n import phrase
from vehicles.reading.fields import Strict


class GeneralRules(Strict):
    counting: Citation = Field(title=phrase("Counting a train"))
    # The general rules that have no entry of their own, as on numbers, loads and the pipe, also cite `counting`.
    levers: Citation = Field(title=phrase("The vide-chargé lever"))
    head: Citation = Field(title=phrase("The first vehicle is braked"))
    wagon_plausible: LowerIsStricter[Coefficient] = Field(title=phrase("Most that a wagon can brake"))
    other_plausible: LowerIsStricter[Coefficient] = Field(title=phrase("Most that another vehicle can brake"))
    axle_load: LowerIsStricter[AxleLoadFigure | None] = Field(
        default=None, title=phrase("Warn of a wagon above this mass an axle")
    )
    light_engine: Citation | None = Field(default=None, title=phrase("Warn where nothing is hauled"))


def breaches_as_listed(
    vehicles: Sequence[Vehicle], totals: Totals, rules: GeneralRules, naming: Naming
) -> Iterator[Breach]:
    """Rules that no reversal and no setting can change."""
    yield from loads.each_vehicle_is_fit(vehicles, rules.counting, naming)
    if rules.axle_load:
        yield from loads.axle_loads_are_usual(vehicles, totals, rules.axle_load, naming)
    yield from figures_given.notices_are_passed_on(vehicles, rules.counting, naming)
    yield from locomotives.working_locomotives_lead(vehicles, totals, rules.counting, naming)
    if rules.light_engine:
        yield from locomotives.light_engine_is_pointed_out(totals, rules.light_engine)


def breaches_as_counted(formation: Formation, plan: RegimePlan, rules: GeneralRules) -> Iterator[Breach]:
    """Rules on each order in which the train runs."""
    # Nothing brakes behind a break in the pipe, so a train whose last vehicle brakes has none.
    if not formation.tail_braked:
        yield from pipe.pipe_is_continuous(formation, rules.counting)
    # These three are about unbraked vehicles.
    if formation.unbraked:
        yield from figures_given.declared_weights_still_hold(formation, rules.counting)
        yield from regimes.isolations_are_pointed_out(formation, plan)
        yield from ends.first_vehicle_is_braked(formation.vehicles[0], rules.head, formation.naming)
    yield from figures_given.braked_weights_are_plausible(formation, rules.wagon_plausible, rules.other_plausible)
    # Both of these faults need a brake that acts in another regime than the plan asks for.
    if regimes.in_other_regime(formation):
        yield from regimes.regimes_are_as_planned(formation, plan)
        if allowance := allowance_in_p(formation.vehicles, plan):
            yield from regimes.weight_in_p_within(formation, allowance)
