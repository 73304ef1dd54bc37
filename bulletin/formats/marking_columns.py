"""A vehicle's number and markings as the columns of a sheet, for wagon lists and for the register."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from bulletin.formats.sheets import Amount, Cell, Choice, Column, cells
from vehicles import numbers
from vehicles.line_classes import LINE_CLASSES
from vehicles.load_tables import as_painted, read_painted
from vehicles.markings import MOST_STEPS, REGIMES

TONNES = Amount("t", low=0, high=999)
LOAD = Amount("kg", whole=True, low=200, high=500_000, sure_from=1000)
SPEED = Amount("km/h", whole=True, low=5, high=350)
_BRAKED = Amount("t", low=0, high=999, or_word="tare")
_KIND = Choice(
    {
        "wagon": ("wagon", "wagon", "wagen", "Güterwagen", "carro"),
        "locomotive": (
            "locomotive",
            "locomotive",
            "loco",
            "loc",
            "machine",
            "engin moteur",
            "Lok",
            "Lokomotive",
            "Tfz",
            "locomotief",
            "locomotiva",
        ),
        "coach": ("voiture", "coach", "carriage", "Reisezugwagen", "rijtuig", "carrozza"),
        "van": ("fourgon", "van"),
    }
)
_DEVICE = Choice(
    {
        "fixed": ("fixe", "fixed"),
        "manual": ("manuel", "manual", "vide-chargé", "vide-chargé manuel"),
        "automatic": ("automatique", "automatic", "vide-chargé automatique"),
        "proportional": ("autovariable", "proportional", "proportionnel"),
        "pipe": ("conduite blanche", "pipe", "through pipe"),
        "none": ("aucun", "none", "sans conduite"),
    }
)
_BLOCKS = Choice(
    {
        "cast-iron": ("fonte", "cast iron", "GG", "Grauguss", "P10", "gietijzer", "ghisa"),
        "K": ("K", "K"),
        "L": ("L", "L"),
        "LL": ("LL", "LL"),
        "disc": ("disque", "disc", "D", "disques", "disk", "Scheibe", "Scheibenbremse", "schijf", "disco"),
    }
)
LINE_CLASS = Choice({name: (name, name) for name in LINE_CLASSES})
# A vehicle that is marked with a letter alone may run on every class of that letter.
_CLASS_NEEDED = Choice(
    {name: (name, name, name[0]) if name in ("B1", "C2", "D2", "E4") else (name, name) for name in LINE_CLASSES}
)
# Marchandises and voyageurs, as older stock is marked.
OLD_LETTERS = {"G": "M", "P": "V", "P+E": "V+E"}

_WITH_ZERO_DECIMALS = re.compile(r"(\d{12})[.,]0+")
_STEP_PATH = re.compile(r"steps\[(\d+)\](?:\.(.+))?$")


def vehicle_number(cell: Cell) -> str:
    """A European number as its twelve digits; any other as it is written."""
    text = cells.text(cell)
    if cells.SCIENTIFIC.fullmatch(text):
        raise cells.damaged(text)
    key = found[1] if (found := _WITH_ZERO_DECIMALS.fullmatch(text)) else numbers.key(text.removeprefix("'"))
    return key if numbers.is_european(key) else text


NUMBER = Column(
    "number",
    "N° véhicule",
    "Vehicle number",
    vehicle_number,
    (
        "n°",
        "véhicule",
        "vehicle",
        "wagon",
        "n° wagon",
        "wagon number",
        "immatriculation",
        "EVN",
        "n° UIC",
        "UIC number",
    ),
    required=True,
)


def _load_table(cell: Cell) -> str:
    return as_painted(read_painted(str(cell)))


def step_key(index: int, name: str) -> str:
    return f"step{index + 1} {name}"


def _step_columns(index: int) -> list[Column]:
    suffix = f" {index + 1}" if index else ""
    others = [suffix, *{0: (" 1", " vide", " empty"), 1: (" chargé", " loaded")}.get(index, ())]
    columns = []
    if index:
        also = ("masse de changement", "change weight", "changeover weight") if index == 1 else ()
        columns.append(
            Column(step_key(index, "from_t"), f"Masse de changement{suffix}", f"Change weight{suffix}", TONNES, also)
        )
    for regime in REGIMES:
        names = tuple(
            f"{stem} {letter}{other}"
            for stem in ("masse freinée", "poids-frein", "MF", "braked weight", "brake weight", "braked mass", "braked")
            for letter in {regime, OLD_LETTERS.get(regime, regime)}
            for other in others
        )
        french, english = f"Masse freinée {regime}{suffix}", f"Braked weight {regime}{suffix}"
        columns.append(Column(step_key(index, regime), french, english, _BRAKED, names))
    return columns


_PLAIN = [
    Column("kind", "Genre", "Kind", _KIND, ("nature", "vehicle kind")),
    Column(
        "tare_kg", "Tare", "Tare", Amount("kg", True, 1000, 500_000, sure_from=1000), ("masse à vide", "tare weight")
    ),
    Column(
        "length_m", "Longueur", "Length", Amount("m", low=3, high=120), ("longueur hors tampons", "length over buffers")
    ),
    Column("axles", "Essieux", "Axles", Amount(whole=True), ("nombre d'essieux", "nb essieux", "number of axles")),
    Column("bogies", "Bogies", "Bogies", cells.boolean),
    Column("units", "Éléments", "Units", Amount(whole=True), ("elements",)),
    Column("max_speed_kmh", "Vitesse max", "Max speed", SPEED, ("vitesse", "speed", "vitesse limite", "Vmax")),
    Column("max_load_kg", "Charge max", "Max load", LOAD, ("limite de charge", "chargement max", "load limit")),
    Column("hand_brake_t", "Frein à main", "Hand brake", TONNES, ("frein à vis", "screw brake")),
]
_RARE = [
    Column(
        "holding_kn",
        "Effort d'immobilisation",
        "Holding force",
        Amount("kN", low=0, high=999),
        ("frein à main (kN)", "hand brake (kN)"),
    ),
    Column("blocks", "Semelles", "Brake blocks", _BLOCKS),
    Column("load_table", "Tableau de charge", "Load table", _load_table),
    Column("line_class", "Catégorie de ligne", "Line class", _CLASS_NEEDED),
]
_DEVICE_COLUMN = Column("device", "Dispositif", "Device", _DEVICE, ("dispositif de frein", "brake device"))
_STEPS = [column for index in range(MOST_STEPS) for column in _step_columns(index)]
MARKINGS = [*_PLAIN, *_RARE, _DEVICE_COLUMN, *_STEPS]
USUAL_MARKINGS = frozenset(
    [*(column.key for column in _PLAIN), "device", step_key(1, "from_t")]
    + [step_key(index, regime) for index in (0, 1) for regime in "GP"]
)
"""The keys of those that a template offers."""


def filled(values: Mapping[str, Any], columns: Iterable[Column]) -> dict[str, Any]:
    """The values of these columns that are not blank."""
    return {column.key: value for column in columns if (value := values.get(column.key)) is not None}


def markings_data(values: Mapping[str, Any]) -> dict[str, Any] | None:
    """The data of `Markings` from a row's values, or None where the row gives no marking."""
    plain, brake, figures = filled(values, [*_PLAIN, *_RARE]), filled(values, [_DEVICE_COLUMN]), filled(values, _STEPS)
    if not (plain or brake or figures):
        return None
    steps: list[dict[str, Any]] = []
    for key, figure in figures.items():
        step, name = key.removeprefix("step").split()
        steps += [{} for _ in range(int(step) - len(steps))]
        steps[-1][name] = figure
    if "load_table" in plain:
        plain["load_table"] = read_painted(plain["load_table"])
    return {**plain, "brake": {**brake, "steps": steps}}


def markings_values(markings: Mapping[str, Any]) -> dict[str, Any]:
    """A row's values from the data of `Markings`."""
    steps = markings["brake"].get("steps", ())
    return {
        "bogies": False,
        "units": 1,
        **filled(markings, [*_PLAIN, *_RARE]),
        **({"load_table": as_painted(table)} if (table := markings.get("load_table")) else {}),
        "device": markings["brake"]["device"],
        **{step_key(index, name): figure for index, step in enumerate(steps) for name, figure in step.items()},
    }


def column_key(path: str) -> str:
    """The column that a fault at this path of a record belongs to."""
    if found := _STEP_PATH.search(path):
        return step_key(int(found[1]), found[2]) if found[2] else "device"
    key = path.rpartition(".")[2].partition("[")[0]
    return "device" if key == "steps" else key
