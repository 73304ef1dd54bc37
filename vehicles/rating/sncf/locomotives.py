"""The braked weight of a locomotive: by its blocks, in the goods regime, and by counter-steam."""

from typing import Annotated

from pydantic import Field

from vehicles.i18n import Message, phrase
from vehicles.rating.calculation import Answer, Label, Quantity, Rating, Working, calculation
from vehicles.rating.ranges import require_within
from vehicles.rating.terms import THEORIE, Braked
from vehicles.reading.fields import Strict

MECHANISM_SHARE = 0.14
GOODS_SHARE = 0.6
_WEIGHT = (1000, 500_000)


class AxleGroup(Strict):
    block_ratio: Annotated[float, Quantity(phrase("Block pressure ÷ weight"), within=(0, 2))]
    weight_kg: Annotated[float, Quantity(phrase("Weight on these axles"), "kg", within=_WEIGHT)]


class Locomotive(Strict):
    groups: Annotated[list[AxleGroup], Label(phrase("Groups of braked axles")), Field(min_length=1, max_length=16)]
    total_kg: Annotated[float, Quantity(phrase("Total weight, with the tender"), "kg", symbol="P", within=_WEIGHT)]
    adhesive_kg: Annotated[
        float | None,
        Quantity(
            phrase("Adhesive weight"),
            "kg",
            symbol="Pa",
            within=_WEIGHT,
            help=phrase("Only to count the resistance of a steam engine's mechanism."),
        ),
    ] = None


class LocomotiveWeight(Strict):
    braked_t: Braked
    percent: Annotated[float, Label(phrase("Of the total weight"), "%")]


@calculation(
    "locomotive-braked-weight",
    Message("Locomotive, passenger regime"),
    Message("Each group of braked axles counts its weight, or less where its blocks press with under 2/3 of it."),
    f"{THEORIE}, 2° f",
    groups=[{"block_ratio": 0.61, "weight_kg": 64_950}, {"block_ratio": 0.41, "weight_kg": 53_000}],
    total_kg=139_900,
)
def locomotive_braked_weight(given: Locomotive) -> Answer[LocomotiveWeight]:
    on_axles_kg = sum(group.weight_kg for group in given.groups)
    require_within(Message("Weight on the braked axles"), on_axles_kg, 0, given.total_kg, "kg", "groups")
    working = Working(given)
    parts = {}
    for rank, group in enumerate(given.groups, start=1):
        working.know(Pe=group.weight_kg, r=group.block_ratio)
        counted_kg = group.weight_kg * min(1, 1.5 * group.block_ratio)
        parts[f"{{p{rank}}}"] = working.let(f"p{rank}", "{Pe} × min(1 ; 1.5 × {r})", counted_kg, "kg")
    if given.adhesive_kg:
        require_within(Message("Adhesive weight"), given.adhesive_kg, 0, given.total_kg, "kg", "adhesive_kg")
        parts["{pm}"] = working.let("pm", "0.14 × {Pa}", MECHANISM_SHARE * given.adhesive_kg, "kg")
    braked_kg = working.let("p", " + ".join(parts), sum(parts.values()), "kg")
    percent = working.let("λ", "100 × {p} ÷ {P}", 100 * braked_kg / given.total_kg, "%")
    return Answer(
        LocomotiveWeight(braked_t=braked_kg / 1000, percent=percent),
        working,
        notes=[Message("A first approximation: the source's other method gives far less, and it advises a trial.")],
        rating=Rating((braked_kg / 1000,), ("P",), ("locomotive",)),
    )


class LocomotiveInG(Strict):
    wagon_formula_t: Annotated[
        float, Quantity(phrase("Braked weight by the wagons' formula"), "t", symbol="p0", within=(1, 999))
    ]


class WeightInG(Strict):
    braked_t: Braked


@calculation(
    "locomotive-goods-braked-weight",
    Message("Locomotive, goods regime"),
    Message("A brake that takes 90 s to apply counts 60 % of what the wagons' formula gives."),
    f"{THEORIE}, 2° f",
    wagon_formula_t=67,
)
def locomotive_goods_braked_weight(given: LocomotiveInG) -> Answer[WeightInG]:
    working = Working(given)
    braked_t = working.let("p", "0.6 × {p0}", GOODS_SHARE * given.wagon_formula_t, "t")
    return Answer(WeightInG(braked_t=braked_t), working, rating=Rating((braked_t,), ("G",), ("locomotive",)))


class CounterSteam(Strict):
    indicated_ratio: Annotated[
        float, Quantity(phrase("Indicated effort, counter-steam ÷ normal"), symbol="y", within=(0, 1))
    ]
    adhesive_t: Annotated[float, Quantity(phrase("Adhesive weight"), "t", symbol="Pa", within=(1, 500))]


class CounterSteamWeight(Strict):
    braked_t: Braked
    practical_t: Annotated[float, Label(phrase("Counted in practice"), "t")]
    effort_ratio: Annotated[float, Label(phrase("Ratio of effective efforts"))]


@calculation(
    "counter-steam",
    Message("Counter-steam"),
    Message("The braked weight that reversing a steam engine is worth. In practice its adhesive weight is counted."),
    f"{THEORIE}, 2° g",
    indicated_ratio=0.43,
    adhesive_t=60,
)
def counter_steam(given: CounterSteam) -> Answer[CounterSteamWeight]:
    working = Working(given)
    ratio = working.let("e", "({y} + 0.07) ÷ 0.93", (given.indicated_ratio + 0.07) / 0.93)
    braked_t = working.let("p", "{e} × 0.20 × {Pa} ÷ 0.10", ratio * 0.20 * given.adhesive_t / 0.10, "t")
    optimistic = Message("Here the formula gives less than the adhesive weight: count the lower figure.")
    return Answer(
        CounterSteamWeight(braked_t=braked_t, practical_t=given.adhesive_t, effort_ratio=ratio),
        working,
        notes=[optimistic] if braked_t < given.adhesive_t else [],
    )
