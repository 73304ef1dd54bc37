"""All that a column of a wagon list can be taken for."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from bulletin.formats.lists import parsers
from bulletin.formats.marking_columns import LOAD, MARKINGS, NUMBER, SPEED, TONNES, filled, step_key
from bulletin.formats.sheets import Amount, Column, cells
from vehicles.declared import Declared
from vehicles.i18n import Message
from vehicles.markings import REGIMES

RANK = Column("rank", "Rang", "Rank", Amount(whole=True), ("position", "pos", "ordre", "order", "n° d'ordre"))
LOAD_COLUMN = Column(
    "load_kg", "Chargement", "Load", LOAD, ("charge", "masse du chargement", "poids net", "payload", "net weight")
)
SETTINGS = [
    Column("regime", "Régime", "Regime", parsers.REGIME, ("régime de frein", "régime de freinage", "brake regime")),
    Column("lever", "Levier", "Lever", parsers.LEVER, ("vide-chargé", "levier vide-chargé")),
    Column("brake_state", "État du frein", "Brake state", parsers.BRAKE_STATE, ("frein", "brake")),
    Column("hand_brake_manned", "Frein à vis gardé", "Hand brake manned", parsers.tick, ("frein à main gardé",)),
    Column("pipe_closed_behind", "Conduite fermée derrière", "Pipe closed behind", parsers.tick),
    Column("working", "En traction", "Working", parsers.tick),
    Column("defects", "Avaries", "Defects", parsers.defects),
    Column("un_numbers", "N° ONU", "UN numbers", parsers.un_numbers, ("ONU", "UN", "UN number", "dangerous goods")),
    Column("danger_labels", "Étiquettes de danger", "Danger labels", parsers.danger_labels),
    Column("exceptional", "Transport exceptionnel", "Exceptional consignment", parsers.reference),
    Column("note", "Note", "Note", parsers.one_line),
    Column("cautions", "Non jugé", "Not judged", parsers.sentences),
]
STOPS = [Column("joins_before", "Ajouté avant", "Joins before"), Column("leaves_after", "Retiré après", "Leaves after")]
TODAYS_SPEED = Column("todays_speed_kmh", "Vitesse avec ce chargement", "Speed with this load", SPEED)

_GROSS = Column("gross_kg", "Masse brute", "Gross mass", Amount("kg", True, 1000, 500_000, sure_from=1000))
_BRAKED = Column("braked_t", "Masse freinée", "Braked weight", TONNES)
_AS_LISTS_HAVE_THEM = [
    _GROSS,
    _BRAKED,
    Column("isolated", "Frein isolé", "Brake isolated", parsers.tick, ("isolé",)),
    Column("brake_on", "Frein en service", "Brake in service", parsers.tick),
    Column("loaded_axles", "Essieux chargés", "Loaded axles", Amount(whole=True)),
    Column("empty_axles", "Essieux vides", "Empty axles", Amount(whole=True)),
    Column("load_state", "Vide ou chargé", "Empty or loaded", parsers.LOAD_STATE),
    *(Column(f"set_to_{regime}", f"Coché en {regime}", f"Ticked for {regime}", parsers.tick) for regime in "GP"),
]
# An export writes a vehicle's declared figures apart, so that they come back as they were, whatever its load now is.
DECLARED = [
    Column(f"declared_{each.key}", f"Déclaré : {each.fr}", f"Declared: {each.en}", each.read)
    for each in (*MARKINGS, _GROSS, _BRAKED, SETTINGS[0])
    if each.key in Declared.model_fields
]
_MARKINGS = [replace(each, read=parsers.bogies) if each.key == "bogies" else each for each in MARKINGS]
COLUMNS = [RANK, NUMBER, LOAD_COLUMN, *SETTINGS, *_AS_LISTS_HAVE_THEM, *_MARKINGS, TODAYS_SPEED, *DECLARED, *STOPS]
IGNORED = Column("ignore", "Ne pas lire", "Not read", cells.text)
BY_KEY = {column.key: column for column in (*COLUMNS, IGNORED)}
BRAKED_BY_REGIME = {regime: step_key(0, regime) for regime in REGIMES}
UNJUDGED = ("note", IGNORED.key)

# What a person is offered for a column, the likeliest first.
_OFFERED = (
    *("note", "ignore", "load_kg", "gross_kg", "tare_kg", "braked_t", step_key(0, "P"), step_key(0, "G"), "regime"),
    *("brake_state", "isolated", "brake_on", "number", "rank", "length_m", "axles", "loaded_axles", "empty_axles"),
    *("max_speed_kmh", "hand_brake_t", "holding_kn", "blocks", "un_numbers", "danger_labels", "exceptional", "kind"),
    *("lever", "load_state", "max_load_kg", "bogies", "units", "working"),
)
_UNITS_OFFERED = {"kg": ("t", "kg"), "m": ("m", "dm", "cm", "mm")}


def declared_data(values: Mapping[str, Any]) -> dict[str, Any]:
    """The data of `Declared`, from a row's values under `DECLARED`."""
    return {key.removeprefix("declared_"): value for key, value in filled(values, DECLARED).items()}


def name_of(key: str, unit: str = "") -> str:
    """A meaning as an answer spells it: `gross:t`, `braked_P`."""
    name = re.sub(r"_(kg|m|t|kmh|kn)$", "", key.replace("step1 ", "braked_").replace(" ", "_"))
    return f"{name}:{unit}" if unit else name


_BY_NAME = {name_of(key): column for key, column in BY_KEY.items()}


def named(answer: str) -> tuple[Column, str] | None:
    """The column and unit that an answer spells."""
    name, _, unit = answer.partition(":")
    column = _BY_NAME.get(name)
    if column and (not unit or (isinstance(column.read, Amount) and unit in column.read.sizes())):
        return column, unit
    return None


def label(column: Column, unit: str) -> Message:
    words = cells.Bilingual(column.fr, column.en)
    return Message("{name} ({unit})", name=words, unit=unit) if unit else words


def choices(*keys: str) -> dict[str, Message]:
    """Answers for a column, each with its words. By default, all that are offered."""
    found = {}
    for key in keys or _OFFERED:
        column = BY_KEY[key]
        own_unit = column.read.unit if isinstance(column.read, Amount) else ""
        for unit in _UNITS_OFFERED.get(own_unit, (own_unit,)):
            found[name_of(key, unit)] = label(column, unit)
    return found
