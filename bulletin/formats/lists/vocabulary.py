"""From a header's words to what its column holds."""

from functools import lru_cache
from typing import NamedTuple

from bulletin.formats.lists import lexicon
from bulletin.formats.lists.meanings import BY_KEY, COLUMNS
from bulletin.formats.marking_columns import step_key
from bulletin.formats.sheets import Amount, Line
from bulletin.formats.sheets.columns import IGNORED, Vocabulary

OWN_HEADERS = Vocabulary(COLUMNS)

# These are settled by the column's cells or by its neighbours: see `columns`.
VEHICLE_MASS, BRAKE_TYPE, HAND_BRAKE, HASH = "vehicle mass?", "brake type?", "hand brake?", "#?"
BARE_REGIMES = {"G?": "G", "P?": "P"}

# A meaning; the notions that its header needs, with `|` between the ways of saying it; those that it may add.
_RULES: list[tuple[str, str, str]] = [
    ("rank", "rank | position", "number rank position train"),
    ("number", "number | vehicle | check", "number"),
    (VEHICLE_MASS, "mass vehicle", ""),
    ("tare_kg", "tare | mass empty", "mass empty"),
    ("load_kg", "load | mass goods", "mass goods today"),
    ("gross_kg", "gross | mass total", "mass total today"),
    ("max_load_kg", "load max", "mass"),
    ("length_m", "length", "buffers total"),
    ("loaded_axles", "axles loaded | axles load", "count number loaded load"),
    ("empty_axles", "axles empty", "count number"),
    ("axles", "axles", "count number total"),
    ("max_speed_kmh", "speed", "max today"),
    *(
        (key, " | ".join(f"{way} {regime}" for way in ("mass brake", "braked")), "mass brake braked air today regime")
        for regime, key in (("", "braked_t"), *((each, step_key(0, each)) for each in "GPR"))
    ),
    ("holding_kn", "hand force", "brake max"),
    ("hand_brake_t", "hand mass", "brake braked"),
    (HAND_BRAKE, "hand brake", ""),
    *((f"set_to_{regime}", f"regime {regime} | brake position {regime}", "brake") for regime in "GP"),
    ("regime", "regime | brake position | G P", "brake regime position G P R"),
    *((key, f"{regime} | brake {regime}", "") for key, regime in BARE_REGIMES.items()),
    ("isolated", "isolated", "brake air"),
    ("brake_on", "brake on", "air"),
    ("brake_state", "brake", "state air"),
    ("brake_state", "brake on isolated", "state air"),
    (BRAKE_TYPE, "brake type", ""),
    ("blocks", "blocks", "brake type"),
    ("load_state", "empty loaded | empty load | load state", "state load loaded empty"),
    ("danger_labels", "label", "danger number goods"),
    ("un_numbers", "un | danger", "un danger number goods"),
    ("un_numbers", "un code", "danger"),
    ("exceptional", "exceptional", "consignment number"),
    ("bogies", "bogies", "count number"),
    ("units", "units", "count number"),
]


class Meaning(NamedTuple):
    key: str
    unit: str = ""


@lru_cache(maxsize=4096)
def meaning_of(header: str) -> Meaning | None:
    """None where the header isn't understood whole: an unknown word could change the meaning or the unit."""
    if header.startswith(IGNORED):
        return Meaning(HASH if header == IGNORED else "ignore")
    if own := OWN_HEADERS.headings(Line(0, [header])):
        return Meaning(own[0].column.key, own[0].unit)
    if meaning := _by_notions(header):
        return meaning
    # In several languages, each may put it its own way.
    for separator in "\n/":
        parts = {_by_notions(part) for part in header.split(separator) if part.strip()}
        if len(parts) == 1 and (meaning := parts.pop()):
            return meaning
    return Meaning("note") if lexicon.is_commercial(header) else None


def _by_notions(header: str) -> Meaning | None:
    found = lexicon.notions(header)
    if not (found and found[0]):
        return None
    notions, unit = found
    for key, ways, optional in _RULES:
        for needed in (set(way.split()) for way in ways.split("|")):
            if needed <= notions <= {*needed, *optional.split(), "vehicle"}:
                return _with_unit(key, unit)
    return None


def _with_unit(key: str, unit: str) -> Meaning | None:
    if key in (HAND_BRAKE, "hand_brake_t", "holding_kn") and unit:
        key = "holding_kn" if unit in ("kN", "daN") else "hand_brake_t"
    elif key in BARE_REGIMES and unit:
        key = step_key(0, BARE_REGIMES[key])
    read = BY_KEY["tare_kg" if key == VEHICLE_MASS else key].read if key in BY_KEY or key == VEHICLE_MASS else None
    fits = not unit or (isinstance(read, Amount) and unit in read.sizes())
    return Meaning(key, unit) if fits else None
