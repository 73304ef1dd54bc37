"""Every calculation of the bench, by subject and by name."""

from regles.physics import baremes, couplers, descents, etcs, standing, stopping
from vehicles.i18n import Message
from vehicles.rating.calculation import Calculation
from vehicles.rating.otif import corrections, k_factor, percentages, series, trial
from vehicles.rating.otif.stopping import staged_stop, stepped_stop
from vehicles.rating.sncf import hauled, locomotives, wheel_lock
from vehicles.rating.uic import goods, passenger, stop_limit
from vehicles.reading.faults import nearest, quote, refusal

SUBJECTS: dict[Message, list[Calculation]] = {
    Message("Braked weight, 1947"): [
        hauled.goods_braked_weight,
        hauled.screw_braked_weight,
        hauled.passenger_trial,
        locomotives.locomotive_braked_weight,
        locomotives.locomotive_goods_braked_weight,
        locomotives.counter_steam,
        wheel_lock.wheel_lock,
    ],
    Message("A wagon's braked mass today"): [
        k_factor.block_braked_mass,
        trial.wagon_trial,
        series.slip_test_series,
        corrections.mean_correction,
        k_factor.p10_correction,
        trial.braked_mass_from_distances,
        percentages.lambda_from_distance,
        percentages.distance_from_lambda,
        stepped_stop,
        staged_stop,
    ],
    Message("A train on a gradient"): [
        etcs.etcs_conversion,
        stopping.stopping_distance,
        stopping.slowing_distance,
        stopping.stopping_ratio,
        standing.runaway_speed,
        standing.holding,
        baremes.characteristic_gradients,
        baremes.brake_tables,
        stop_limit.uic_stop_limit,
    ],
    Message("Long descents and trials"): [
        descents.recharge_time,
        descents.recharge_swing,
        descents.wagons_held,
        couplers.coupler_forces,
    ],
    Message("UIC conditions"): [passenger.passenger_conformity, goods.goods_conformity],
}
CALCULATIONS = {each.name: each for calculations in SUBJECTS.values() for each in calculations}


def named(name: str, path: str = "") -> Calculation:
    if name in CALCULATIONS:
        return CALCULATIONS[name]
    if match := nearest(name, CALCULATIONS):
        message = Message("No calculation is named {name}. Did you mean {match}?", name=quote(name), match=quote(match))
    else:
        message = Message(
            "No calculation is named {name}. There are: {names}.", name=quote(name), names=[*CALCULATIONS]
        )
    raise refusal(message, path)
