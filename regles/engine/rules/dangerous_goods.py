"""The protective distance of dangerous goods: the book's `[dangerous_goods]` table. Nothing else of RID is judged."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

from pydantic import Field, model_validator

from regles.engine import labels
from regles.engine.codes import Code
from regles.engine.figures import AxlesFigure, Citation, HigherIsStricter, LengthFigure, NamesFigure, VehiclesFigure
from regles.engine.findings import Breach
from regles.engine.naming import Naming
from regles.engine.train import Vehicle
from vehicles.i18n import Message, phrase
from vehicles.reading.faults import quote, refusal
from vehicles.reading.fields import Strict

FIRST_UN_NUMBER_BEYOND_CLASS_1 = "1000"


class DangerousGoodsRules(Strict):
    explosives: NamesFigure = Field(title=phrase("A wagon with one of these labels"))
    kept_from: NamesFigure = Field(title=phrase("stands apart from a wagon with one of these"))
    distance: HigherIsStricter[LengthFigure] = Field(title=phrase("Between them, this length of vehicles"))
    wagons: HigherIsStricter[VehiclesFigure] = Field(title=phrase("or this many wagons"))
    axles: HigherIsStricter[AxlesFigure] = Field(title=phrase("or one wagon with this many axles"))
    one_wagon: Citation = Field(title=phrase("No wagon carries both"))
    missing_labels: Citation = Field(title=phrase("A missing label is taken as 1 or as 3"))

    @model_validator(mode="after")
    def _names_known_labels(self) -> Self:
        for name in ("explosives", "kept_from"):
            if unknown := [label for label in getattr(self, name).value if label not in labels.KNOWN]:
                raise refusal(
                    Message("The danger label {value} is not known.", value=quote(unknown[0])), f"{name}.value"
                )
        return self

    def are_enough_between(self, between: Sequence[Vehicle]) -> bool:
        """Only wagons count by their number or their axles. A locomotive or a coach counts by its length."""
        axles = [vehicle.markings.axles for vehicle in between if vehicle.markings.kind == "wagon"]
        return (
            sum(vehicle.markings.length_m for vehicle in between) >= self.distance.value
            or len(axles) >= self.wagons.value
            or any(count >= self.axles.value for count in axles)
        )


class Goods(NamedTuple):
    """What one vehicle carries."""

    is_explosive: bool
    is_kept_from_explosives: bool
    assumed: tuple[str, ...]
    """The labels that stand in for missing ones."""


def goods_of(vehicle: Vehicle, rules: DangerousGoodsRules) -> Goods:
    given = {part for label in vehicle.danger_labels or () for part in labels.parts_of(label)}
    assumed = tuple(_assumed_labels(vehicle, given))
    judged = given.union(assumed)
    return Goods(not judged.isdisjoint(rules.explosives.value), not judged.isdisjoint(rules.kept_from.value), assumed)


def _assumed_labels(vehicle: Vehicle, given: set[str]) -> Iterator[str]:
    """A UN number below 1000 with no class 1 label is taken as label 1. Any other with no label is taken as 3.

    A label that isn't known is taken as that of whichever goods may lack theirs.
    """
    un_numbers = vehicle.un_numbers or ()
    of_class_1 = [number for number in un_numbers if number < FIRST_UN_NUMBER_BEYOND_CLASS_1]
    has_others = len(of_class_1) < len(un_numbers)
    has_unknown = bool(given - labels.KNOWN)
    is_for_explosives_alone = bool(of_class_1) and not has_others
    may_be_the_unknown = is_for_explosives_alone or len(of_class_1) > len(given & labels.CLASS_1)
    if (of_class_1 and given.isdisjoint(labels.CLASS_1)) or (has_unknown and may_be_the_unknown):
        yield "1"
    # Beside explosives, a class 1 label says nothing of the other goods.
    for_others = given - labels.CLASS_1 if of_class_1 else given
    if (has_others and not for_others) or (has_unknown and not is_for_explosives_alone):
        yield "3"


def goods_in(vehicles: Sequence[Vehicle], rules: DangerousGoodsRules) -> dict[int, Goods]:
    """By index, for the vehicles that carry any."""
    return {
        index: goods_of(vehicle, rules)
        for index, vehicle in enumerate(vehicles)
        if vehicle.un_numbers or vehicle.danger_labels
    }


def too_close(
    vehicles: Sequence[Vehicle], goods: dict[int, Goods], rules: DangerousGoodsRules
) -> Iterator[tuple[int, int]]:
    """Pairs of indices: a vehicle of explosives, and the nearest on either side that is too close to it."""
    for index in [index for index, each in goods.items() if each.is_explosive]:
        for side in (range(index - 1, -1, -1), range(index + 1, len(vehicles))):
            between: list[Vehicle] = []
            for other in side:
                if rules.are_enough_between(between):
                    break
                if other in goods and goods[other].is_kept_from_explosives:
                    yield index, other
                    break
                between.append(vehicles[other])


def goods_stand_apart(vehicles: Sequence[Vehicle], rules: DangerousGoodsRules, naming: Naming) -> Iterator[Breach]:
    """Explosives stand apart from flammable and oxidising goods. A reversal keeps each wagon's neighbours."""
    goods = goods_in(vehicles, rules)
    if not goods:
        return
    yield from _missing_labels_are_pointed_out(goods, rules, naming)
    for index, each in goods.items():
        if each.is_explosive and each.is_kept_from_explosives:
            message = Message(
                "Explosives share a wagon with goods that they must stand apart from: {vehicle}.",
                vehicle=naming.name(index + 1),
            )
            yield Breach(Code.PROTECTIVE_DISTANCE, message, rules.one_wagon, (index + 1,))
    for explosive, other in too_close(vehicles, goods, rules):
        message = Message(
            "Explosives: {explosive}. Too close to them: {other}. "
            "Between the two must stand {length} m of vehicles, {wagons} wagons, or a wagon of {axles} axles or more.",
            explosive=naming.name(explosive + 1),
            other=naming.name(other + 1),
            length=rules.distance.value,
            wagons=rules.wagons.value,
            axles=rules.axles.value,
        )
        yield Breach(Code.PROTECTIVE_DISTANCE, message, rules.distance, sorted((explosive + 1, other + 1)))


def _missing_labels_are_pointed_out(
    goods: dict[int, Goods], rules: DangerousGoodsRules, naming: Naming
) -> Iterator[Breach]:
    for label in ("1", "3"):
        if positions := [index + 1 for index, each in goods.items() if label in each.assumed]:
            message = Message(
                "A danger label is missing or not known, and is taken as {label}. Give the labels of {vehicles}.",
                label=label,
                vehicles=naming.every(positions),
            )
            yield Breach(Code.LABELS_MISSING, message, rules.missing_labels, positions)
