"""Running days, lists and whole consists, as they are written in one cell."""

import datetime
import re
from decimal import Decimal
from typing import Any

from bulletin.exchange.marking_columns import LOAD, vehicle_number
from bulletin.exchange.sheets import Cell, cells
from bulletin.timetables.records import EVERY_DAY
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.reading import exact_json
from vehicles.reading.faults import InputError

_DAY_NAMES = (
    "lundi mardi mercredi jeudi vendredi samedi dimanche monday tuesday wednesday thursday friday saturday sunday"
)
_DAILY = (["tous", "les", "jours"], ["tlj"], ["quotidien"], ["daily"], ["every", "day"])
_NEVER = (["aucun"], ["none"])
_THROUGH = re.compile(r"\s*[-–]\s*|\s+(?:à|au|to)\s+")

_LONGEST_ITEM = 120
_COUNTED = re.compile(r"([0-9]{1,4}) ?[×x*] ?(.+)")
_LOADED = re.compile(r"(.+?), ?(vides?|empty|[0-9][0-9 .,]*(?:t|tonnes?|kg))(?: (?:each|chacune?))?", re.IGNORECASE)
_LIKE_A_LOAD = re.compile(r",|[0-9] ?(?:t|kg)\b")


def weekdays(cell: Cell) -> list[int]:
    """`12345`, `1-5`, `1111100`, `LMMJV..`, `lun-ven`, `Mon, Wed` or `daily`."""
    text = cells.text(cell)[: cells.LONGEST_WORDING].lower()
    if cells.words(text) in (*_DAILY, *_NEVER):
        return EVERY_DAY if cells.words(text) in _DAILY else []
    for week in ("1111111", "1234567", "lmmjvsd", "mtwtfss"):
        if len(text) == len(week) and all(sign in (due, *"0._-") for sign, due in zip(text, week, strict=True)):
            return [day for day, sign, due in zip(EVERY_DAY, text, week, strict=True) if sign == due]
    days: list[int] = []
    for part in text if text.isdigit() else re.split(r"[\s,;/]+", _THROUGH.sub("-", text)):
        ends = [_weekday(word) for word in part.split("-")]
        if len(ends) > 2 or not all(ends) or ends[0] in days:
            raise cells.expected(Message("days of the week as 12345, or Mon-Fri"), cell)
        days += [(ends[0] + offset - 1) % 7 + 1 for offset in range((ends[-1] - ends[0]) % 7 + 1)]
    return sorted(days)


def _weekday(word: str) -> int:
    """0 where the word names no day, or several."""
    word = word.rstrip(".")
    if word in list("1234567"):
        return int(word)
    named = {index % 7 + 1 for index, name in enumerate(_DAY_NAMES.split()) if len(word) > 1 and name.startswith(word)}
    return named.pop() if len(named) == 1 else 0


def dates(cell: Cell) -> list[datetime.date]:
    if not isinstance(cell, str):
        return [cells.date(cell)]
    return [cells.date(part.strip(), "unknown") for part in re.split(r"[,;\n]", cell) if part.strip()]


def sections(cell: Cell) -> Any:
    """Codes with commas between, or the JSON of a train document's `route`."""
    text = cells.text(cell)
    if not text.startswith("["):
        return [part.strip() for part in re.split(r"[,;>\n]", text)]
    data = exact_json.parse(text)
    if repeats := exact_json.repeated_keys(text):
        raise InputError(repeats)
    return data


def write_sections(items: list[Any]) -> str:
    plain = all(isinstance(item, str) and re.fullmatch(r"\w[\w./-]*", item) for item in items)
    return ", ".join(items) if plain else exact_json.dumps(items).decode()


def consist(cell: Cell) -> list[dict[str, Any]]:
    """`91 87 0027 001-2; 22 × Eaos, 55 t each`"""
    return [_vehicles(" ".join(item.split())) for item in re.split(r"[;+\n]", cells.text(cell)) if item.strip()]


def _vehicles(item: str) -> dict[str, Any]:
    name, entry = item, dict[str, Any]()
    if len(item) <= _LONGEST_ITEM and (loaded := _LOADED.fullmatch(item)):
        name, load = loaded[1], loaded[2].lower()
        entry["load_kg"] = LOAD(load) if load[0].isdigit() else 0
    if len(item) > _LONGEST_ITEM or _LIKE_A_LOAD.search(name):
        raise cells.expected(Message("vehicles as “22 × Eaos, 55 t”, with ; between them"), item)
    if counted := _COUNTED.fullmatch(name):
        return {"type": counted[2], "count": int(counted[1]), **entry}
    return {"number": vehicle_number(name), **entry}


def write_consist(entries: list[dict[str, Any]]) -> str | None:
    """None where the shorthand can't say all of it."""
    items = []
    for entry in entries:
        name = f"{entry.get('count', 1)} × {entry['type']}" if "type" in entry else numbers.display(entry["number"])
        load_kg = entry.get("load_kg")
        load = f"{load_kg} kg" if (load_kg or 0) % 10 else f"{Decimal(load_kg or 0) / 1000:f} t"
        items.append(name if load_kg is None else f"{name}, {load}")
    text = "; ".join(items)
    try:
        return text if consist(text) == [{"count": 1, **each} if "type" in each else each for each in entries] else None
    except InputError:
        return None
