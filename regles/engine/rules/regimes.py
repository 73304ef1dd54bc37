"""Rules on the regimes, G or P, in which the brakes act."""

from collections.abc import Iterator, Sequence

from regles.engine.codes import Code
from regles.engine.counting import Counted, RegimePlan, hauled_in_p
from regles.engine.document import Braking
from regles.engine.figures import Citation, MassFigure
from regles.engine.findings import Breach
from regles.engine.formation import Formation, positions_of
from regles.engine.rules.figures_given import figures_are_known_in
from vehicles.i18n import Message


def braking_is_allowed(formation: Formation, allowed: Sequence[Braking], rule: Citation) -> Iterator[Breach]:
    """The train's braking is one that its category allows."""
    if formation.braking not in allowed:
        message = Message(
            "A train of the category {category} can't brake in {braking}, only in {known}.",
            category=formation.train.category,
            braking=formation.braking,
            known=allowed,
        )
        yield Breach(Code.REGIME_NOT_ALLOWED, message, rule)


def isolations_are_pointed_out(formation: Formation, plan: RegimePlan) -> Iterator[Breach]:
    """A brake that has no regime allowed in its place is to be isolated."""
    if positions := positions_of([item for item in formation.unbraked if item.prescribed_isolation]):
        message = Message(
            "Isolate the brake, which has no regime allowed here: {vehicles}.",
            vehicles=formation.naming.names(positions),
        )
        yield Breach(Code.ISOLATION_PRESCRIBED, message, plan.citation, positions)


def in_other_regime(formation: Formation) -> list[Counted]:
    """The brakes that act in G where P is asked for, or the reverse."""
    return [
        item
        for item in formation.vehicles
        if item.regime != item.wanted and item.acts and "G" in (item.regime, item.wanted)
    ]


def regimes_are_as_planned(formation: Formation, plan: RegimePlan) -> Iterator[Breach]:
    """Each brake acts in the regime asked for in its place, unless the method tolerates the other there."""
    wrong = [item for item in in_other_regime(formation) if not plan.tolerates_other_regime(item.vehicle, item.wanted)]
    for wanted in ("G", "P"):
        if to_set := [item for item in wrong if item.wanted == wanted]:
            positions = positions_of(to_set)
            message = Message(
                "Must brake in {regime} in this train: {vehicles}.",
                regime=wanted,
                vehicles=formation.naming.names(positions),
            )
            yield Breach(Code.REGIME_NOT_ALLOWED, message, plan.citation, positions)
            yield from figures_are_known_in(wanted, to_set, formation)


def weight_in_p_within(formation: Formation, allowance: MassFigure) -> Iterator[Breach]:
    """In a G train, the hauled vehicles that brake in P total at most this much braked weight."""
    in_p = hauled_in_p(formation.vehicles)
    total_t = sum(item.braked_t for item in in_p)
    if formation.braking == "G" and total_t > allowance.value:
        positions = positions_of(in_p)
        message = Message(
            "{total} t are braked in P, where {most} t is the most: {vehicles}.",
            total=total_t,
            most=allowance.value,
            vehicles=formation.naming.names(positions),
        )
        yield Breach(Code.REGIME_MIX, message, allowance, positions)
        yield from figures_are_known_in("G", in_p, formation)
