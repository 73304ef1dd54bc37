"""The screw brakes to apply on a rake left standing. The air brake leaks off, so it never counts."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from regles.engine.book import Book
from regles.engine.braking.derive import DeriveRatio
from regles.engine.braking.weights import Balance
from regles.engine.figures import Citation, Gradient
from regles.engine.rounding import percent_up, tonnes_up
from regles.engine.train import UnknownVehicle, Vehicle
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.reading.faults import refusal
from vehicles.reading.fields import Exact, Strict
from vehicles.reading.validation import validate


@dataclass(slots=True)
class Holding:
    kind: Literal["holds", "insufficient", "undecided"]
    summary: Message
    positions: Sequence[int] = ()
    """The screw brakes to apply. All of them, where they don't suffice."""
    required_t: int | None = None
    available_t: int | None = None
    """What all the sound screw brakes of the rake can hold."""
    working: list[Message] = field(default_factory=list)
    citation: Citation | None = None


class _Place(Strict):
    gradient_permille: Gradient


def hold(book: Book, vehicles: Sequence[Vehicle | UnknownVehicle], gradient_permille: Exact, first: int = 1) -> Holding:
    """The fewest screw brakes that hold the rake, and at least one, even on the level. Positions start at `first`."""
    gradient = validate(_Place, {"gradient_permille": gradient_permille}).gradient_permille
    if not vehicles:
        raise refusal(Message("The rake has no vehicle."), "vehicles")
    if unknown := [numbers.display(vehicle.number) for vehicle in vehicles if not isinstance(vehicle, Vehicle)]:
        return Holding("undecided", Message("Undecided: the mass of {numbers} is unknown.", numbers=unknown))
    rake = [vehicle for vehicle in vehicles if isinstance(vehicle, Vehicle)]
    brakes = {position: each.screw_brake_t for position, each in enumerate(rake, start=first) if each.screw_brake_t}
    available_t = sum(brakes.values())

    ratio = _ratio(book, gradient)
    if ratio is None:
        summary = Message("Undecided: the rule book has no holding table. Follow the local instruction.")
        return Holding("undecided", summary, available_t=available_t)

    percent, citation, origin = ratio.percent, ratio.citation, ratio.origin
    if percent is None:
        summary = Message(
            "Don't leave the rake here: the holding table has no figure for {gradient} ‰.", gradient=gradient
        )
        return Holding("insufficient", summary, list(brakes), None, available_t, citation=citation)

    mass_t = tonnes_up(sum(vehicle.gross_kg for vehicle in rake))
    required_t = percent_up(percent, mass_t)
    figures = Balance(mass_t, available_t).working(percent, required_t)
    working = [
        Message("Holding on {gradient} ‰, {origin}: {figures}.", gradient=gradient, origin=origin, figures=figures)
    ]
    if not brakes or available_t < required_t:
        summary = Message(
            "The screw brakes don't suffice: {available} t for {need} t needed. Don't leave the rake on them alone.",
            available=available_t,
            need=required_t,
        )
        return Holding("insufficient", summary, list(brakes), required_t, available_t, working, citation)

    positions = _strongest(brakes, required_t)
    working += [
        Message("Vehicle {position}: {weight} t.", position=position, weight=brakes[position]) for position in positions
    ]
    summary = Message(
        "Screw brakes to apply, by position: {positions}. They hold {held} t, for {need} t needed.",
        positions=positions,
        held=sum(brakes[position] for position in positions),
        need=required_t,
    )
    return Holding("holds", summary, positions, required_t, available_t, working, citation)


def _ratio(book: Book, gradient: Exact) -> DeriveRatio | None:
    """By the book's holding table, or else by the first of its methods that has a formula for it."""
    if table := book.tables.holding:
        return DeriveRatio(table.percent(gradient), table, Message("table “{table}”", table=table.name))
    for method in book.methods:
        if formulas := method.formulas:
            return DeriveRatio(formulas.derive_percent(gradient), formulas.derive, Message("formula for dérive"))
    return None


def _strongest(brakes: dict[int, int], required_t: int) -> list[int]:
    chosen = []
    for position in sorted(brakes, key=lambda position: -brakes[position]):
        chosen.append(position)
        required_t -= brakes[position]
        if required_t <= 0:
            break
    return sorted(chosen)
