"""On a forfaitaire section, a train runs as the first index, from its own downwards, whose every condition it meets."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from regles.engine.braking.forfait import table_need
from regles.engine.braking.missing_tables import past_the_last_band
from regles.engine.braking.weights import Balance
from regles.engine.codes import Code
from regles.engine.document import Section
from regles.engine.figures import MassFigure
from regles.engine.findings import Breach
from regles.engine.formation import Formation
from regles.engine.methods.by_index.schema import HauledLimit, Index, IndexRules
from regles.engine.methods.categories import downwards
from regles.engine.rules import locomotives, size, unbraked_runs
from regles.engine.tables import ForfaitTable
from vehicles.i18n import Message
from vehicles.reading.fields import Exact


@dataclass(slots=True)
class Attempt:
    """The train, held against one index."""

    name: str
    need_t: int | None
    """None where the train is heavier than the operator's table goes."""
    working: Message
    of_weight: list[Breach]
    of_conditions: list[Breach]
    is_met: bool = False
    percent: Exact | None = None
    """None where the operator's table gives tonnes."""

    @property
    def lacks_only_weight(self) -> bool:
        return self.need_t is not None and not self.of_conditions


def forfait_tables(formation: Formation, rules: IndexRules, section: Section) -> dict[str, ForfaitTable]:
    """The operator's tables for this section, by index: for the train's own index and those below it."""
    train = formation.train
    return {
        name: table
        for name, _ in downwards(rules.categories, train.category)
        if (table := train.book.tables.forfait_table(name, section.code, section.name))
    }


def fall_back(
    formation: Formation, rules: IndexRules, balance: Balance, tables: Mapping[str, ForfaitTable]
) -> list[Attempt]:
    """Each index tried, the train's own first. It stops at one that is met, or at one whose need isn't known."""
    attempts = []
    for name, index in downwards(rules.categories, formation.train.category):
        attempt = _attempt(formation, rules, name, index, balance, tables.get(name))
        attempts.append(attempt)
        if attempt.is_met or attempt.need_t is None:
            break
    return attempts


def _attempt(
    formation: Formation, rules: IndexRules, name: str, index: Index, balance: Balance, table: ForfaitTable | None
) -> Attempt:
    """The need is the index's percentage for this length, of the whole train's mass, rounded up to the tonne.

    An operator's forfaitaire table for this index and this section takes the percentage's place.
    """
    percent = index.percent_for(formation.totals.length_m)
    need_t: int | None
    if table:
        need_t, figures = table_need(table, formation.totals.mass_t, balance)
        asked = table.percent(formation.totals.mass_t)
    else:
        need_t, asked = balance.need(percent.value), percent.value
        figures = balance.working(percent.value, need_t)
    line = Message("{category}: {figures}.", category=name, figures=figures)
    citation = table or percent
    if need_t is None:
        return Attempt(name, None, line, [Breach(Code.TABLE_MISSING, past_the_last_band(line), citation)], [])
    of_weight = [Breach(Code.BRAKING_INSUFFICIENT, line, citation)] if need_t > balance.available_t else []
    of_conditions = conditions_missed(formation, rules, name)
    return Attempt(name, need_t, line, of_weight, of_conditions, not (of_weight or of_conditions), asked)


def conditions_missed(formation: Formation, rules: IndexRules, name: str) -> list[Breach]:
    """The conditions of this index, other than its percentage, that the train misses. Each names the index."""
    return [
        Breach(
            each.code,
            Message("{category}: {finding}", category=name, finding=each.message),
            each.citation,
            each.positions,
        )
        for each in conditions(formation, rules, rules.categories[name])
    ]


def conditions(formation: Formation, rules: IndexRules, index: Index) -> Iterator[Breach]:
    length_m = formation.totals.length_m

    # An index is no fall-back for a train whose braking it doesn't allow. The judge checks the train's own index.
    if formation.braking not in index.brakings and index is not rules.categories[formation.train.category]:
        message = Message("Not for a train braked in {braking}.", braking=formation.braking)
        yield Breach(Code.REGIME_NOT_ALLOWED, message, rules.regime)

    # An index may allow fewer unbraked vehicles in a row in a long train.
    if formation.unbraked:
        long_run = index.long_run
        most = long_run.unbraked_run if long_run and length_m > long_run.above.value else index.unbraked_run
        yield from unbraked_runs.unbraked_runs_within(formation, most)

    yield from locomotives.head_locomotives_within(formation, index.head_locomotives)
    if index.locomotives_at_head_only:
        yield from locomotives.locomotives_at_head_only(formation, index.locomotives_at_head_only)

    # The index's greatest length is a limit, and so is the end of its last band. Only the first one passed is told.
    for limit in (index.longest, index.percents[-1].up_to):
        if limit and length_m > limit.value:
            yield from size.length_within(formation, limit)
            break

    if index.hauled:
        yield from size.hauled_mass_within(formation, _most_hauled(formation, index.hauled))
    if index.fewest_hauled:
        yield from locomotives.enough_is_hauled(formation, index.fewest_hauled)


def _most_hauled(formation: Formation, limit: HauledLimit) -> MassFigure:
    """The highest of the limits that the train qualifies for."""
    limits = [limit.plain]
    if limit.on_bogies and formation.totals.hauled_on_bogies:
        limits.append(limit.on_bogies)
    if limit.in_ll and formation.braking == "LL":
        limits.append(limit.in_ll)
    return max(limits, key=lambda each: each.value)
