"""Trains in a few words. `tests/cases/README.md` explains the notation."""

import re
from decimal import Decimal

from regles.engine import Book, assess
from regles.engine.reading import read_data
from regles.engine.tables import Tables
from regles.rulebooks import ShippedSources, shipped_books
from vehicles.load_tables import read_painted
from vehicles.reading.exact_json import parse
from vehicles.reading.validation import validate

_ENTRY_WORDS = {
    "isolated": ("brake_state", "isolated"),
    "half": ("brake_state", "half"),
    "manned": ("hand_brake_manned", True),
    "closed": ("pipe_closed_behind", True),
    "dead": ("working", False),
}
_ENTRY_KEYS = {"set": "regime", "lever": "lever", "no": "number"}
_MARKING_KEYS = {"axles": "axles", "units": "units", "screw": "hand_brake_t"}
_SECTION_KEYS = {
    "down": "down_permille",
    "up": "up_permille",
    "stop": "stopping_distance_m",
    "longest": "max_length_m",
    "temporary": "temporary_speed_kmh",
    "percent": "required_percent",
}


def _kg(tonnes):
    return int(Decimal(tonnes.removesuffix("t")) * 1000)


_GOODS_KEYS = {"un": "un_numbers", "label": "danger_labels"}
_OTHER_MARKINGS = {
    "limit": ("max_load_kg", _kg),
    "class": ("line_class", str),
    "table": ("load_table", lambda text: read_painted(text.replace("_", " "))),
}


def _add_weights(steps, regimes, text):
    weights, _, changes = text.partition("@")
    for rank, weight in enumerate(weights.split("/")):
        if rank == len(steps):
            steps.append({"from_t": parse(changes.split("/")[rank - 1])} if rank else {})
        for regime in ["G", "P"] if regimes == "GP" else [regimes]:
            steps[rank][regime] = weight if weight == "tare" else parse(weight)


def vehicle(text):
    kind, tare, *words = text.split()
    brake = {"device": "fixed", "steps": []}
    markings = {"kind": kind.replace("loco", "locomotive"), "tare_kg": _kg(tare), "length_m": 10, "axles": 4}
    markings |= {"bogies": "rigid" not in words, "max_speed_kmh": 160, "brake": brake}
    entry = {"load_kg": 0, "markings": markings}
    for word in words:
        key, _, value = word.partition("=")
        if word in ("manual", "automatic", "proportional", "pipe", "none"):
            brake["device"] = word
        elif word in _ENTRY_WORDS:
            entry.update([_ENTRY_WORDS[word]])
        elif key in _ENTRY_KEYS:
            entry[_ENTRY_KEYS[key]] = value
        elif key in _MARKING_KEYS:
            markings[_MARKING_KEYS[key]] = parse(value)
        elif key in ("G", "P", "GP", "R", "P+E"):
            _add_weights(brake["steps"], key, value)
        elif key == "defect":
            entry["defects"] = [value]
        elif key in _GOODS_KEYS:
            entry[_GOODS_KEYS[key]] = value.split("&")
        elif key in _OTHER_MARKINGS:
            name, read_value = _OTHER_MARKINGS[key]
            markings[name] = read_value(value)
        elif word.startswith("+"):
            entry["load_kg"] = _kg(word)
        elif word.endswith("km/h"):
            markings["max_speed_kmh"] = int(word.removesuffix("km/h"))
        elif word != "rigid":
            markings["length_m"] = parse(word.removesuffix("m"))
    return entry


def section(text, rank):
    words = text.split()
    found = {"name": f"S{rank}", "forfaitaire": "forfaitaire" in words, "down_permille": 0, "up_permille": 0}
    found |= {"speed_kmh": 160, "reverses": "reverses" in words, "locomotive_surplus": "surplus" in words}
    for word in set(words) - {"forfaitaire", "reverses", "surplus", "level"}:
        key, _, value = word.partition("=")
        if key == "class":
            found["line_class"] = value
            continue
        found.update({_SECTION_KEYS[key]: parse(value)} if value else {"speed_kmh": int(word.removesuffix("km/h"))})
    return found


def document(train, category="MA100", route="forfaitaire", **others):
    """Vehicles and sections are each parted by commas. The category tells the book."""
    entries = []
    for text in train.split(","):
        count, words = re.fullmatch(r"\s*(?:(\d+) × )?(.*?)\s*", text, re.DOTALL).groups()
        entries += [{} if words == "unknown" else vehicle(words) for _ in range(int(count or 1))]
    return {
        "number": "1",
        "rulebook": next(book.id for book in shipped_books().values() if category in book.categories),
        "category": category,
        "route": [section(text, rank) for rank, text in enumerate(route.split(","), start=1)],
        "vehicles": [{"number": f"V{rank}", **entry} for rank, entry in enumerate(entries, start=1)],
        **others,
    }


def with_tables(book, tables):
    def cited(table):
        return {"name": "Invented", "source": "project", "basis": "O", **table}

    data = {kind: list(map(cited, each)) if isinstance(each, list) else cited(each) for kind, each in tables.items()}
    return book.model_copy(update={"tables": validate(Tables, data)})


def with_composition(book, rules):
    """Each rule is given as "750 m", or as true where it has no figure."""

    def cited(rule):
        value, _, unit = str(rule).partition(" ")
        return {"source": "project", "basis": "O", **({"value": int(value), "unit": unit} if unit else {})}

    return validate(Book, book.as_data() | {"composition": {key: cited(rule) for key, rule in rules.items()}})


def read(data, tables=None, composition=None):
    train = read_data(data, ShippedSources())[1]
    if composition:
        train.book = with_composition(train.book, composition)
    if tables:
        train.book = with_tables(train.book, tables)
    return train


def judged(train, category="MA100", route="forfaitaire", tables=None, composition=None, **others):
    return assess(read(document(train, category, route, **others), tables, composition))


def codes(assessment):
    return {finding.code for finding in assessment.findings}
