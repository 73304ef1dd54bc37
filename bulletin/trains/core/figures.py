"""A vehicle's load and today's figures, as an agent types them."""

import math
from collections.abc import Callable, Collection, Mapping
from decimal import Decimal
from functools import partial
from typing import Any

from bulletin.trains.core.entries import Entry
from vehicles.i18n import Message
from vehicles.markings import KG_PER_TONNE, LIGHTEST_TARE_KG
from vehicles.reading.faults import Fault, InputError, quote, refusal
from vehicles.reading.typed import read_number

LIGHTEST_LOAD_T, HEAVIEST_LOAD_T = Decimal("0.2"), 500
NEEDED = {
    "tare_kg": Message("Tare (t)"),
    "length_m": Message("Length (m)"),
    "axles": Message("Axles"),
    "braked_t": Message("Braked weight (t)"),
    "braked_regime": Message("In regime"),
    "max_speed_kmh": Message("Speed (km/h)"),
}
FURTHER = ("bogies", "units", "hand_brake_t", "holding_kn", "blocks")
AS_DECLARED = ("tare_kg", "length_m", "axles", *FURTHER)


def read_load_kg(text: str) -> int | None:
    """Typed in tonnes, and rounded up."""
    tonnes = read_number(text)
    if tonnes is None:
        return None
    if tonnes > HEAVIEST_LOAD_T:
        raise refusal(Message("{value} looks like kilograms, but this field is in tonnes.", value=quote(tonnes)))
    if tonnes and tonnes < LIGHTEST_LOAD_T:
        raise refusal(Message("A load is 0, or at least 0.2 t."))
    return math.ceil(tonnes * KG_PER_TONNE)


def read_tare_kg(text: str) -> int | None:
    """Typed in tonnes, or in kilograms as it is painted: no tare could be either. It is rounded up."""
    figure = read_number(text, could_be_thousands=False)
    return None if figure is None else math.ceil(figure if figure >= LIGHTEST_TARE_KG else figure * KG_PER_TONNE)


READERS: dict[str, Callable[[str], object]] = {
    "load": read_load_kg,
    "tare_kg": read_tare_kg,
    "length_m": partial(read_number, could_be_thousands=False),
    "axles": read_number,
    "braked_t": partial(read_number, could_be_thousands=False),
    "braked_regime": str,
    "max_speed_kmh": read_number,
    "bogies": {"yes": True, "no": False}.get,
    "units": read_number,
    "hand_brake_t": read_number,
    "holding_kn": read_number,
    "blocks": str,
}


def read_figures(texts: Mapping[str, str]) -> dict[str, Any]:
    """Those that are filled in, by the names of `READERS`."""
    figures, faults = {}, []
    for name, read in READERS.items():
        try:
            figures[name] = read(texts.get(name, ""))
        except InputError as error:
            faults += [Fault(name, fault.message) for fault in error.faults]
    if faults:
        raise InputError(faults)
    return {name: value for name, value in figures.items() if value is not None and value != ""}


def declared_after(
    before: Entry,
    typed: Mapping[str, Any],
    load_kg: int | None,
    tare_kg: int | None = None,
    *,
    shown: Collection[str] = (),
    braking_shown: tuple[object, object] = (None, None),
) -> Entry:
    """`before` with what was typed. A figure that was `shown` and is left blank goes. `tare_kg` is the register's.

    A braked weight that is new is declared for today's mass. One that is left alone keeps the mass that it had.
    """
    declared = {key: value for key, value in before.items() if key not in shown}
    declared |= {name: typed[name] for name in AS_DECLARED if name in typed}
    braked_t, regime = typed.get("braked_t"), typed.get("braked_regime")
    if braked_t is None and braking_shown[0] is not None:
        return {key: value for key, value in declared.items() if key not in ("braked_t", "regime")}
    if braked_t is None or (braked_t, regime) == braking_shown:
        return declared
    tare_kg = declared.get("tare_kg", tare_kg)
    gross_kg = tare_kg + load_kg if tare_kg and load_kg is not None else declared.get("gross_kg")
    faults = []
    if braked_t and regime is None:
        faults.append(Fault("braked_regime", Message("Say in which regime it brakes this weight.")))
    if braked_t and gross_kg is None:
        place = "braked_t" if tare_kg else "tare_kg"
        faults.append(Fault(place, Message("A braked weight needs the tare and the load.")))
    if faults:
        raise InputError(faults)
    declared |= {"braked_t": braked_t, "regime": regime, "gross_kg": gross_kg}
    return {key: value for key, value in declared.items() if value is not None}
