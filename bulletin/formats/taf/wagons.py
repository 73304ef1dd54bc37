"""A wagon of a message as an entry of a train: today's figures, which the engine sets against the register."""

from typing import Any, NamedTuple

from bulletin.formats.taf.declared import Wagon
from bulletin.formats.taf.goods import Consignment
from regles.engine.codes import Code
from regles.engine.document import MOST_CAUTIONS, VehicleEntry
from regles.engine.joining import join
from regles.engine.train import Vehicle
from vehicles.i18n import Message
from vehicles.markings import KG_PER_TONNE, Markings, Regime, Registered
from vehicles.reading.validation import validate

_NOT_DECLARED = ("max_speed_kmh",)


class Settled(NamedTuple):
    entry: VehicleEntry
    markings: Markings | None
    """Those by which it will be judged; None where they can't be known."""
    remarks: list[Message]


def settle(
    wagon: Wagon, registered: Registered | None, train_speed_kmh: int | None, of_the_train: tuple[Message, ...] = ()
) -> Settled:
    """`of_the_train` are cautions about the whole train. Each wagon carries them, so that they stay with it."""
    # No vehicle is slower than the speed that its train is declared fit for.
    speed_kmh = wagon.markings.get("max_speed_kmh") or (None if registered else train_speed_kmh)
    regime = wagon.regime or wagon.only_regime
    is_isolated = wagon.isolated or (wagon.braked_t == 0 and not wagon.unbraked)
    data = {
        "number": wagon.number,
        "load_kg": wagon.load_kg,
        "regime": regime,
        "brake_state": "isolated" if is_isolated else "on",
        "max_speed_kmh": speed_kmh,
        "declared": _declared(wagon, regime, registered),
        "markings": _markings_that_restrict(wagon, registered, speed_kmh),
    }
    cautions = [*wagon.consignment.cautions, *of_the_train]
    entry = validate(VehicleEntry, data | consignment_keys(wagon.consignment, cautions))
    vehicle, _ = join(entry, wagon.number, registered)
    remarks = [] if registered else _of_a_stranger(wagon, regime, speed_kmh, isinstance(vehicle, Vehicle))
    if isinstance(vehicle, Vehicle):
        remarks += [notice.message for notice in vehicle.notices if notice.code != Code.NOT_JUDGED]
    if wagon.load_kg is None:
        remarks.append(Message("The message gives no load. It is not taken as 0."))
    markings = vehicle.markings if isinstance(vehicle, Vehicle) else None
    return Settled(entry, markings, [*remarks, *wagon.consignment.cautions])


def consignment_keys(consignment: Consignment, cautions: list[Message]) -> dict[str, Any]:
    keys = {
        "un_numbers": consignment.un_numbers,
        "danger_labels": consignment.danger_labels,
        "exceptional": consignment.exceptional,
        "brake_state": "isolated" if consignment.brake_forbidden or consignment.brake_faulty else None,
        "defects": ["brake"] if consignment.brake_faulty else None,
        "cautions": _at_most([*dict.fromkeys(map(str, cautions))]),
    }
    return {key: value for key, value in keys.items() if value}


def _at_most(cautions: list[str]) -> list[str]:
    if len(cautions) <= MOST_CAUTIONS:
        return cautions
    return [*cautions[: MOST_CAUTIONS - 1], str(Message("More could not be judged: read the message itself."))]


def _declared(wagon: Wagon, regime: Regime | None, registered: Registered | None) -> dict[str, Any]:
    declared = {key: value for key, value in wagon.markings.items() if key not in _NOT_DECLARED}
    if wagon.unbraked:
        return {**declared, "braked_t": 0}
    if not wagon.braked_t or wagon.isolated:
        return declared
    # Beside the register, the figure only ever lowers what counts, so it is kept even with no regime or no load.
    if registered:
        regime = regime or next(iter(registered.markings.brake.regimes), "G")
    elif regime is None or wagon.load_kg is None:
        return declared
    gross_kg = declared["tare_kg"] + (wagon.load_kg or 0)
    is_capped = wagon.proportional and wagon.load_kg is not None
    braked_t = min(wagon.braked_t, gross_kg // KG_PER_TONNE) if is_capped else wagon.braked_t
    return {**declared, "braked_t": braked_t, "regime": regime, "gross_kg": gross_kg}


def _markings_that_restrict(wagon: Wagon, registered: Registered | None, speed_kmh: int | None) -> Any:
    """What today's figures can't say: that no air passes, or that the brake lacks the regime that it is set to."""
    lacks_its_regime = wagon.only_regime is not None and wagon.regime not in (None, wagon.only_regime)
    speed_kmh = speed_kmh or (registered.markings.max_speed_kmh if registered else None)
    if not (speed_kmh and (wagon.unbraked == "none" or lacks_its_regime)):
        return None
    only_one = {"device": "fixed", "steps": [{wagon.only_regime: wagon.braked_t or 0}]}
    brake = only_one if lacks_its_regime else {"device": "none"}
    known = registered.markings.as_data() if registered else {"kind": "wagon"}
    return {**known, **wagon.markings, "max_speed_kmh": speed_kmh, "brake": brake}


def _of_a_stranger(wagon: Wagon, regime: Regime | None, speed_kmh: int | None, is_known: bool) -> list[Message]:
    if is_known:
        return [
            Message(
                "Not in the register. The message's figures count, for this load only; "
                "it is taken as one unit, not on bogies."
            )
        ]
    if speed_kmh is None:
        return [Message("No top speed, in the message or in the register.")]
    if wagon.braked_t is None:
        return [Message("No braked weight, in the message or in the register.")]
    return [] if regime else [Message("Not in the register, and the message gives a braked weight with no regime.")]
