"""The barèmes of trains judged by hauled weight."""

from collections.abc import Collection, Iterator

from regles.engine.methods.baremes import (
    GRADIENT,
    GRADIENTS,
    HOW_TO_READ_ARRET,
    HOW_TO_READ_DERIVE,
    MASSES_T,
    PERCENT,
    Bareme,
    arret_by_formula,
    with_cautions,
)
from regles.engine.methods.by_hauled_weight.schema import GoodsRules
from regles.engine.rounding import percent_up
from regles.engine.tables import Tables
from vehicles.i18n import Message, in_sequence

_LOCOMOTIVES = Message(
    "The ratio applies to the hauled mass. Locomotives must reach it on their own mass: add what they lack."
)


def baremes(rules: GoodsRules, tables: Tables, distances_m: Collection[int]) -> Iterator[Bareme]:
    """The forfait, arrêt and dérive, each unless the operator has a table in its place."""
    if names := [name for name in rules.categories if not tables.network_forfait_table(name)]:
        how_to_read = Message(
            "The braked weight needed on forfaitaire sections up to {gradient} ‰, with the last vehicle braked. "
            "Take the first mass at or above the real one. {locomotives}",
            gradient=rules.forfait_steepest.value,
            locomotives=_LOCOMOTIVES,
        )
        yield Bareme(
            Message("Freinage forfaitaire at {percent} %: {names}", percent=rules.forfait.value, names=names),
            with_cautions(how_to_read, tables, names),
            [Message("Hauled mass (t)"), Message("Braked weight (t)")],
            [[mass_t, percent_up(rules.forfait.value, mass_t)] for mass_t in MASSES_T],
        )
    if not tables.stop:
        distances_m = {rules.stopping_distance.value, *distances_m}
        for distance_m, columns, rows in arret_by_formula(rules.formulas, rules.categories.values(), distances_m):
            title = Message("Arrêt within {distance} m, by the formula", distance=distance_m)
            yield Bareme(title, with_cautions(in_sequence(HOW_TO_READ_ARRET, _LOCOMOTIVES), tables), columns, rows)
    if not tables.derive:
        yield Bareme(
            Message("Dérive, by the formula"),
            with_cautions(in_sequence(HOW_TO_READ_DERIVE, _LOCOMOTIVES), tables),
            [GRADIENT, PERCENT],
            [[gradient, rules.formulas.derive_percent(gradient)] for gradient in GRADIENTS],
        )
