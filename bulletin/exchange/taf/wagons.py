"""A declared wagon set against the register. Where the two differ, the figure that brakes less counts."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any, NamedTuple

from bulletin.exchange.taf.declared import Wagon
from regles.engine.document import VehicleEntry
from vehicles.i18n import Message
from vehicles.markings import KG_PER_TONNE, REGIMES, Markings, Registered
from vehicles.reading.validation import validate

_SAFER: dict[str, tuple[Message, Callable[[Any, Any], Any]]] = {
    "tare_kg": (Message("Tare (kg)"), max),
    "length_m": (Message("Length (m)"), max),
    "axles": (Message("Axles"), lambda declared, registered: registered),
    "max_speed_kmh": (Message("Top speed (km/h)"), min),
    "hand_brake_t": (Message("Screw brake (t)"), min),
}


class Settled(NamedTuple):
    entry: VehicleEntry
    markings: Markings | None
    """Those by which it will be judged; None where they can't be known."""
    remarks: list[Message]


def settle(wagon: Wagon, registered: Registered | None, train_speed_kmh: int | None) -> Settled:
    remarks: list[Message] = []
    data: dict[str, Any] = {
        "number": wagon.number,
        "load_kg": wagon.load_kg,
        "regime": wagon.regime,
        "un_numbers": wagon.un_numbers or None,
        "exceptional": wagon.exceptional,
    }
    if registered:
        markings: Markings | None = _safer_markings(wagon, registered.markings, remarks)
        if markings != registered.markings:
            data |= {"markings": markings, "defects": list(registered.defects) or None}
    else:
        data["markings"] = markings = _declared_markings(wagon, train_speed_kmh, remarks)
    if wagon.isolated or (wagon.braked_t == 0 and not wagon.unbraked):
        data["brake_state"] = "isolated"
    if wagon.load_kg is None:
        remarks.append(Message("The message gives no load. It is not taken as 0."))
    if wagon.unread:
        remarks.append(Message("Not read; see whether it restricts the wagon: {names}.", names=wagon.unread))
    return Settled(validate(VehicleEntry, data), markings, remarks)


def _declared_markings(wagon: Wagon, train_speed_kmh: int | None, remarks: list[Message]) -> Markings | None:
    brake: dict[str, Any]
    if wagon.unbraked or wagon.isolated or wagon.braked_t == 0:
        brake = {"device": wagon.unbraked or "pipe"}
    elif wagon.braked_t is None:
        remarks.append(Message("No braked weight, in the message or in the register."))
        return None
    elif wagon.regime is None:
        remarks.append(Message("Not in the register, and the message gives a braked weight with no regime."))
        return None
    else:
        brake = {"device": "proportional" if wagon.proportional else "fixed", "steps": [{wagon.regime: wagon.braked_t}]}
    # No vehicle is slower than the speed that its train is declared fit for.
    data = {"kind": "wagon", "max_speed_kmh": train_speed_kmh, **wagon.markings, "brake": brake}
    if data["max_speed_kmh"] is None:
        remarks.append(Message("No top speed, in the message or in the register."))
        return None
    remarks.append(
        Message(
            "Not in the register. The message's figures count, for this load only; "
            "it is taken as one unit, not on bogies."
        )
    )
    return validate(Markings, {**data, "hand_brake_t": data.get("hand_brake_t") or None})


def _safer_markings(wagon: Wagon, registered: Markings, remarks: list[Message]) -> Markings:
    safer = {}
    for key, declared in wagon.markings.items():
        name, choose = _SAFER[key]
        stored = getattr(registered, key) or 0
        if declared != stored:
            remarks.append(_differs(name, declared, stored, choose(declared, stored)))
            if choose(declared, stored) != stored:
                safer[key] = declared
    markings = validate(Markings, {**registered.as_data(), **safer})
    if wagon.unbraked and registered.brake.device not in (wagon.unbraked, "none"):
        remarks.append(Message("The message gives it no air brake, unlike the register. It is counted unbraked."))
        return validate(Markings, {**markings.as_data(), "brake": {"device": wagon.unbraked}})
    return _capped(wagon, markings, remarks) if wagon.braked_t and not wagon.isolated else markings


def _capped(wagon: Wagon, markings: Markings, remarks: list[Message]) -> Markings:
    """No step brakes more than the message declares."""
    declared, brake = wagon.braked_t or 0, markings.brake
    gross_kg = markings.tare_kg + (wagon.load_kg or 0)
    regimes = [regime for regime in brake.regimes if wagon.regime in (None, regime)]
    weights = [markings.braked_kg(regime, brake.due_step(gross_kg), gross_kg) or 0 for regime in regimes]
    stored = int(max(weights, default=0) // KG_PER_TONNE)
    if declared != stored and wagon.load_kg is not None:
        remarks.append(_differs(Message("Braked weight (t)"), declared, stored, min(declared, stored)))
    if declared >= stored and wagon.load_kg is not None:
        return markings
    data = markings.as_data()
    for step in data["brake"].get("steps", ()):
        for regime in step.keys() & REGIMES:
            marked_kg = markings.tare_kg if step[regime] == "tare" else Decimal(str(step[regime])) * KG_PER_TONNE
            step[regime] = declared if declared * KG_PER_TONNE < marked_kg else step[regime]
    return validate(Markings, data)


def _differs(name: Message, declared: object, registered: object, kept: object) -> Message:
    return Message(
        "{name}: {declared} in the message, {registered} in the register; {kept} counts.",
        name=name,
        declared=declared,
        registered=registered,
        kept=kept,
    )
