"""Stored columns and their values, in the reader's words."""

from vehicles.i18n import Message, current_language, render
from vehicles.markings import BLOCKS, DEVICES, KINDS

FIELD_NAMES = {
    "axles": Message("Axles"),
    "blocks": Message("Brake blocks"),
    "bogies": Message("On bogies"),
    "derived": Message("Gradients derived from the profile"),
    "books": Message("Rule books"),
    "device": Message("Brake"),
    "down_permille": Message("Pente (‰)"),
    "end": Message("End"),
    "entry_category": Message("Category of a train that enters"),
    "entry_rulebook": Message("Rule book of a train that enters"),
    "forfaitaire": Message("Forfaitaire"),
    "hand_brake_t": Message("Screw brake (t)"),
    "holding_kn": Message("Holding force (kN)"),
    "kind": Message("Kind"),
    "length_m": Message("Length (m)"),
    "line_class": Message("Line class"),
    "load_table": Message("Load table"),
    "locomotive_surplus": Message("The locomotives' surplus counts"),
    "max_length_m": Message("Longest train (m)"),
    "max_load_kg": Message("Load limit (kg)"),
    "max_speed_kmh": Message("Top speed (km/h)"),
    "mountain": Message("Montagne setting"),
    "name": Message("Name"),
    "network_id": Message("Network"),
    "number": Message("Number"),
    "required_percent": Message("Required percentage (%)"),
    "reverse_code": Message("Code of the other direction"),
    "speed_kmh": Message("Speed (km/h)"),
    "start": Message("Start"),
    "steps": Message("Braked weights (t)"),
    "sections": Message("Sections"),
    "stopping_distance_m": Message("Stopping distance (m)"),
    "tare_kg": Message("Tare (kg)"),
    "type_id": Message("Type"),
    "units": Message("Units"),
    "up_permille": Message("Rampe (‰)"),
}
_WORDS: dict[object, Message] = {**{key: label for labels in (KINDS, DEVICES, BLOCKS) for key, label in labels.items()}}


def field_name(name: str) -> str:
    return str(FIELD_NAMES.get(name, name))


def plain(value: object) -> str:
    """A stored value, however nested, on one line."""
    if value is None or value in ("", []):
        return "—"
    if isinstance(value, bool):
        return str(Message("yes") if value else Message("no"))
    if isinstance(value, dict):
        return " ".join(f"{'≥' if key == 'from_t' else key} {plain(item)}" for key, item in value.items())
    if isinstance(value, (list, tuple)):
        return " · ".join(map(plain, value))
    return render(_WORDS.get(value, value), current_language())
