"""A vehicle's tare, load and gross mass, of which a list gives one, two or all three."""

from typing import NamedTuple

from bulletin.formats.lists.questions import Dialogue
from bulletin.formats.lists.values import Listed
from vehicles.declared import implied_load_kg
from vehicles.i18n import Message
from vehicles.markings import KG_PER_TONNE, LIGHTEST_TARE_KG
from vehicles.reading.faults import Fault


class Masses(NamedTuple):
    tare_kg: int | None
    load_kg: int | None
    gross_kg: int | None


def masses_of(listed: Listed, dialogue: Dialogue) -> Masses:
    """Any two give the third. Figures that differ by more than their rounding are a question."""
    values = listed.values
    tare_kg, load_kg, gross_kg = values.get("tare_kg") or None, values.get("load_kg"), values.get("gross_kg") or None
    if load_kg is None and gross_kg is None and _said_to_be(listed) == "empty":
        load_kg = 0
    if gross_kg and tare_kg:
        load_kg = _load_between(listed, tare_kg, load_kg, gross_kg, dialogue)
    elif gross_kg and load_kg is not None:
        tare_kg = gross_kg - load_kg
        if tare_kg < LIGHTEST_TARE_KG:
            listed.faults.append(
                Fault(listed.place("gross_kg"), Message("This gross mass leaves no tare beside the load."))
            )
    if load_kg is not None:
        _check_state(listed, load_kg, dialogue)
    return Masses(tare_kg, load_kg, tare_kg + load_kg if tare_kg and load_kg is not None else gross_kg)


def _load_between(listed: Listed, tare_kg: int, load_kg: int | None, gross_kg: int, dialogue: Dialogue) -> int | None:
    implied_kg = implied_load_kg(gross_kg, tare_kg)
    if load_kg is None:
        if tare_kg - gross_kg >= KG_PER_TONNE:
            listed.faults.append(Fault(listed.place("gross_kg"), Message("The gross mass is less than the tare.")))
        return implied_kg
    if abs(gross_kg - tare_kg - load_kg) < KG_PER_TONNE:
        # A gross mass in whole tonnes is the sum, rounded. Any other is as exact as the sum, so the higher counts.
        return load_kg if gross_kg % KG_PER_TONNE == 0 else max(load_kg, implied_kg)
    text = Message(
        "The tare and the load of {number} make {sum} kg, but its gross mass is {gross} kg. Which is right?",
        number=listed.name,
        sum=tare_kg + load_kg,
        gross=gross_kg,
    )
    choices = {"sum": Message("The tare and the load"), "gross": Message("The gross mass")}
    if gross_kg < tare_kg:
        del choices["gross"]
    answer = dialogue.ask(f"mass-{listed.line.number}", listed.place("gross_kg"), text, choices)
    return implied_kg if answer == "gross" else load_kg


def _said_to_be(listed: Listed) -> str | None:
    """`empty` or `loaded`, by a column that says so, or by the one in which its axles are counted."""
    values = listed.values
    empty, loaded = values.get("empty_axles"), values.get("loaded_axles")
    by_axles = None if bool(empty) == bool(loaded) else "empty" if empty else "loaded"
    state: str | None = values.get("load_state") or by_axles
    return state


def _check_state(listed: Listed, load_kg: int, dialogue: Dialogue) -> None:
    state = None if listed.is_locomotive else _said_to_be(listed)
    if state == "empty" and load_kg >= KG_PER_TONNE:
        text = Message("{number} is listed as empty, but with a load of {load} kg.", number=listed.name, load=load_kg)
    elif state == "loaded" and not load_kg:
        text = Message("{number} is listed as loaded, but with no load.", number=listed.name)
    else:
        return
    choices = {"figure": Message("The load of {load} kg is right", load=load_kg)}
    dialogue.ask(f"load-{listed.line.number}", listed.place("load_kg"), text, choices)
