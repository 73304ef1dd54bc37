"""The braked weight of a hauled vehicle: goods brake, screw brake, and passenger stock by trial."""

from typing import Annotated

from vehicles.i18n import Message, phrase
from vehicles.rating.calculation import Answer, Label, Mark, Plot, Quantity, Rating, Series, Working, calculation
from vehicles.rating.ranges import between_rows, interpolate
from vehicles.rating.rounding import down, settled
from vehicles.rating.terms import HAULED, STOP, THEORIE, Blocks, Braked
from vehicles.reading.faults import refusal
from vehicles.reading.fields import Strict

RUNNING_OVER_STANDING = 9 / 8
# γ of the Westinghouse goods brake, by running pressure on a block from 800 kg in steps of 100.
_GAMMAS = (
    *(1.094, 1.066, 1.040, 1.015, 0.989, 0.966, 0.945, 0.925, 0.907, 0.890),
    *(0.875, 0.860, 0.847, 0.835, 0.824, 0.814, 0.804, 0.796, 0.788, 0.780),
)
GAMMA = [(800 + 100 * rank, gamma) for rank, gamma in enumerate(_GAMMAS)]
PERCENT_BY_DISTANCE = [(820, 100), (860, 95), (900, 90), (950, 85), (1000, 80)]
TRIAL_AXLES = 60

_RUNNING, _STANDING = (800, 2700), (712, 2400)
_BLOCK = Quantity(phrase("Pressure on a block, running"), "kg", within=_RUNNING)
_LOADED = phrase("Only for a vide-chargé wagon.")


class GoodsBrake(Strict):
    blocks: Blocks
    block_kg: Annotated[float | None, _BLOCK] = None
    standing_block_kg: Annotated[float | None, Quantity(phrase("Or measured standing"), "kg", within=_STANDING)] = None
    loaded_block_kg: Annotated[
        float | None, Quantity(phrase("Loaded position, running"), "kg", within=_RUNNING, help=_LOADED)
    ] = None
    loaded_standing_block_kg: Annotated[
        float | None, Quantity(phrase("Or loaded position, standing"), "kg", within=_STANDING, help=_LOADED)
    ] = None


class GoodsWeight(Strict):
    braked_t: Braked
    loaded_braked_t: Annotated[float | None, Label(phrase("In the loaded position"), "t")]


def _running_kg(running: float | None, standing: float | None, path: str, working: Working) -> float | None:
    if standing is None:
        return running
    if running is not None:
        raise refusal(Message("Give the pressure running or standing, not both."), path)
    working.know(q0=standing)
    return working.let("q", "9 ÷ 8 × {q0}", RUNNING_OVER_STANDING * standing, "kg")


def _goods_weight_t(blocks: int, block_kg: float, working: Working) -> float:
    working.know(q=block_kg)
    total_t = working.let("Q", "{n} × {q} ÷ 1000", blocks * block_kg / 1000, "t")
    gamma = working.let("γ", between_rows(GAMMA, block_kg, "q"), interpolate(GAMMA, block_kg))
    return working.let("p", "10 ÷ 7 × {Q} × {γ}", 10 / 7 * total_t * gamma, "t")


@calculation(
    "goods-braked-weight",
    Message("Goods brake"),
    Message("The braked weight of a wagon with the Westinghouse goods brake, from the pressure on its blocks."),
    f"{THEORIE}, 2° c, d",
    blocks=8,
    block_kg=1600,
)
def goods_braked_weight(given: GoodsBrake) -> Answer[GoodsWeight]:
    working = Working(given)
    empty_kg = _running_kg(given.block_kg, given.standing_block_kg, "standing_block_kg", working)
    if empty_kg is None:
        raise refusal(Message("Give the pressure on a block, running or standing."), "block_kg")
    pressures, weights = [empty_kg], [_goods_weight_t(given.blocks, empty_kg, working)]
    if given.loaded_block_kg or given.loaded_standing_block_kg:
        working.say(Message("In the loaded position"))
    loaded_kg = _running_kg(given.loaded_block_kg, given.loaded_standing_block_kg, "loaded_standing_block_kg", working)
    if loaded_kg is not None:
        if loaded_kg <= empty_kg:
            raise refusal(Message("The loaded position must press harder than the empty one."), "loaded_block_kg")
        pressures.append(loaded_kg)
        weights.append(_goods_weight_t(given.blocks, loaded_kg, working))
    cases = Series.case((each, interpolate(GAMMA, each)) for each in pressures)
    return Answer(
        GoodsWeight(braked_t=weights[0], loaded_braked_t=weights[1] if loaded_kg else None),
        working,
        notes=[Message("Several digits of the table of γ were repaired from a damaged scan.")],
        plot=Plot(_BLOCK.heading, Message("Coefficient γ"), [Series("γ", GAMMA), cases]),
        rating=Rating(tuple(weights), ("G",), HAULED),
    )


class ScrewBrake(Strict):
    pressure_t: Annotated[
        float,
        Quantity(
            phrase("Total block pressure"), "t", symbol="Q", within=(0.1, 200), help=phrase("With 50 kg at the handle.")
        ),
    ]
    gross_t: Annotated[float, Quantity(phrase("Tare plus full load"), "t", within=(1, 999))]


class ScrewWeight(Strict):
    braked_t: Braked
    marked: Annotated[bool, Label(phrase("To be marked"))]


@calculation(
    "screw-braked-weight",
    Message("Screw brake"),
    Message("The braked weight of a screw brake, and whether it is marked on the vehicle."),
    f"{THEORIE}, 2° e",
    pressure_t=20,
    gross_t=30,
)
def screw_braked_weight(given: ScrewBrake) -> Answer[ScrewWeight]:
    working = Working(given)
    braked_t = working.let("p", "10 ÷ 6 × {Q}", 10 / 6 * given.pressure_t, "t")
    marked = settled(braked_t) < given.gross_t
    unmarked = Message("No marking: the screw brake holds the vehicle fully loaded, {mass} t.", mass=given.gross_t)
    return Answer(
        ScrewWeight(braked_t=braked_t, marked=marked),
        working,
        conclusion=None if marked else Mark("info", unmarked),
        rating=Rating((braked_t,), (), (*HAULED, "locomotive")) if marked else None,
    )


class PassengerTrial(Strict):
    distance_m: Annotated[float, Quantity(STOP.text, "m", symbol="L", within=(820, 1000))]
    vehicles: Annotated[
        int, Quantity(phrase("Number of like vehicles"), symbol="n", within=(10, 30), help=phrase("60 axles in all."))
    ]
    vehicle_t: Annotated[float, Quantity(phrase("Mass of each"), "t", symbol="m", within=(1, 200))]
    locomotive_t: Annotated[float, Quantity(phrase("Unbraked locomotive"), "t", symbol="M", within=(1, 500))]


class PassengerWeight(Strict):
    braked_t: Annotated[float, Label(phrase("Braked weight of a vehicle"), "t")]
    percent: Annotated[int, Label(phrase("Braked-weight percentage"), "%")]
    train_braked_t: Annotated[float, Label(phrase("Braked weight of the train"), "t")]


@calculation(
    "passenger-trial",
    Message("Passenger stock by trial"),
    Message("From the stop of a train of 60 axles at 120 km/h, on the level, behind an unbraked locomotive."),
    f"{THEORIE}, 2° b",
    distance_m=875,
    vehicles=15,
    vehicle_t=42,
    locomotive_t=150,
)
def passenger_trial(given: PassengerTrial) -> Answer[PassengerWeight]:
    if TRIAL_AXLES % given.vehicles:
        raise refusal(Message("{count} like vehicles can't have 60 axles in all.", count=given.vehicles), "vehicles")
    working = Working(given)
    table = PERCENT_BY_DISTANCE
    read = working.let("λ0", between_rows(table, given.distance_m, "L"), interpolate(table, given.distance_m), "%")
    percent = working.let("λ", "floor({λ0})", down(read), "%")
    mass_t = given.vehicles * given.vehicle_t + given.locomotive_t
    train_t = working.let("B", "({n} × {m} + {M}) × {λ} ÷ 100", mass_t * percent / 100, "t")
    braked_t = working.let("p", "{B} ÷ {n}", train_t / given.vehicles, "t")
    curves = [Series("λ", table), Series.case([(given.distance_m, read)])]
    return Answer(
        PassengerWeight(braked_t=braked_t, percent=percent, train_braked_t=train_t),
        working,
        plot=Plot(STOP.heading, Message("λ (%)"), curves),
        rating=Rating((braked_t,), ("P",), ("coach", "van"), tested_t=given.vehicle_t),
    )
