"""Running days, lists and whole consists, as they are written in one cell."""

import datetime
import re
from collections.abc import Callable, Collection, Sequence
from decimal import Decimal
from functools import partial
from typing import Any

from bulletin.formats.marking_columns import LOAD, vehicle_number
from bulletin.formats.sheets import Cell, cells
from bulletin.formats.sheets.cells import DateOrder
from bulletin.formats.sheets.rows import date_order
from bulletin.timetables.records import EVERY_DAY
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.reading import exact_json
from vehicles.reading.faults import InputError, quote, refusal

_DAY_NAMES = (
    "lundi mardi mercredi jeudi vendredi samedi dimanche monday tuesday wednesday thursday friday saturday sunday"
)
_DAILY = (["tous", "les", "jours"], ["tlj"], ["quotidien"], ["daily"], ["every", "day"])
_NEVER = (["aucun"], ["none"])
_THROUGH = re.compile(r"\s*[-–]\s*|\s+(?:à|au|to)\s+")

_MASK = re.compile(r"[01]{1,7}")

_OF_A_BORDER = ("before", "rulebook", "category", "braking")
_LONGEST_ITEM = 120
_COUNT_THEN_NAME = re.compile(r"([0-9]{1,3}) (.+)")
_COUNTED = re.compile(r"([0-9]{1,4}) ?[×x*] ?(.+)")
_LOADED = re.compile(r"(.+?), ?(vides?|empty|[0-9][0-9 .,]*(?:t|tonnes?|kg))(?: (?:each|chacune?))?", re.IGNORECASE)
_LIKE_A_LOAD = re.compile(r",|[0-9] ?(?:t|kg)\b")


def weekdays_of(column: Sequence[Cell], is_french: bool) -> Callable[[Cell], list[int]]:
    """A spreadsheet drops the zeros that lead a mask: `0000001`, Sunday, becomes `1`, which is Monday."""
    texts = [str(cell) for cell in column if cell is not None and str(cell).isdigit()]
    has_masks = any(_MASK.fullmatch(text) and len(text) > 1 for text in texts)
    has_lists = any(not _MASK.fullmatch(text) for text in texts)

    def read(cell: Cell) -> list[int]:
        if not (has_masks and _MASK.fullmatch(str(cell))):
            return weekdays(cell)
        if has_lists and str(cell) == "1":
            raise refusal(Message("Is 1 Monday, or the mask 0000001 for Sunday? Write Mon or Sun."))
        return weekdays(str(cell).zfill(len(EVERY_DAY)))

    return read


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


def dates_of(column: Sequence[Cell], is_french: bool) -> Callable[[Cell], list[datetime.date]]:
    return partial(dates, order=date_order([part for cell in column for part in _parts(cell)], is_french))


def dates(cell: Cell, order: DateOrder = "unknown") -> list[datetime.date]:
    return [cells.date(part, order) for part in _parts(cell)]


def _parts(cell: Cell) -> list[Cell]:
    return [part.strip() for part in re.split(r"[,;\n]", cell) if part.strip()] if isinstance(cell, str) else [cell]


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


def borders(cell: Cell) -> list[dict[str, Any]]:
    """`3 cz-173-1995 freight P; 6 rfn MA100`: the rank of a section, a book, a category, and perhaps a braking."""
    entries = []
    for item in re.split(r"[;\n]", cells.text(cell)):
        words = item.split()
        if words and not (len(words) in (3, 4) and re.fullmatch(r"[0-9]{1,6}", words[0])):
            message = Message("Expected a border as “3 cz-173-1995 freight”, found {value}.", value=quote(item.strip()))
            raise refusal(message)
        if words:
            entries.append(dict(zip(_OF_A_BORDER, [int(words[0]), *words[1:]], strict=False)))
    return entries


def write_borders(entries: list[dict[str, Any]]) -> str:
    return "; ".join(" ".join(str(entry[key]) for key in _OF_A_BORDER if entry.get(key)) for entry in entries)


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


def with_types(entry: dict[str, Any], type_codes: Collection[str]) -> dict[str, Any]:
    """A name that is a type's code, perhaps after a count, as `18 Falns`, is no vehicle's number."""
    name, others = entry.get("number"), {key: value for key, value in entry.items() if key != "number"}
    if name in type_codes:
        return {"type": name, **others}
    counted = _COUNT_THEN_NAME.fullmatch(name or "")
    if counted and counted[2].casefold() in map(str.casefold, type_codes):
        return {"type": counted[2], "count": int(counted[1]), **others}
    return entry


def write_consist(entries: list[dict[str, Any]], type_codes: Collection[str] = ()) -> str | None:
    """None where the shorthand can't say all of it."""
    items = []
    for entry in entries:
        name = f"{entry.get('count', 1)} × {entry['type']}" if "type" in entry else numbers.display(entry["number"])
        load_kg = entry.get("load_kg")
        load = f"{load_kg} kg" if (load_kg or 0) % 10 else f"{Decimal(load_kg or 0) / 1000:f} t"
        items.append(name if load_kg is None else f"{name}, {load}")
    text = "; ".join(items)
    try:
        read_back = [with_types(entry, type_codes) for entry in consist(text)]
    except InputError:
        return None
    return text if read_back == [{"count": 1, **each} if "type" in each else each for each in entries] else None
