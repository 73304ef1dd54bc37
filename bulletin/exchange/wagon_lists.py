"""The vehicles of a train as a sheet, or as lines typed with no header. No Django."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from typing import Any, Literal

from bulletin.exchange import marking_columns
from bulletin.exchange.marking_columns import LOAD, MARKINGS, NUMBER, OLD_LETTERS, USUAL_MARKINGS, filled
from bulletin.exchange.sheets import (
    Amount,
    Cell,
    Choice,
    Column,
    Format,
    Limits,
    Line,
    NoHeaderError,
    Row,
    Sheet,
    cells,
    grid,
    place,
    read_grid,
    read_sheet,
    write_sheet,
)
from bulletin.exchange.sheets.columns import Vocabulary
from bulletin.exchange.sheets.rows import add_faults
from regles.engine.document import MOST_VEHICLES, VehicleEntry
from regles.engine.resolving import misfits
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.markings import REGIMES
from vehicles.reading.faults import Fault, InputError, refusal
from vehicles.reading.validation import validate

LIMITS = Limits(rows=MOST_VEHICLES, megabytes=1, unpacked_megabytes=10)

_OLD_WORDS = {"G": ("marchandises", "goods"), "P": ("voyageurs", "passenger")}
_REGIME = Choice({each: (each, each, OLD_LETTERS.get(each, each), *_OLD_WORDS.get(each, ())) for each in REGIMES})
_LEVER = Choice({"empty": ("vide", "empty"), "part": ("partiel", "part", "part load"), "loaded": ("chargé", "loaded")})
_BRAKE_STATE = Choice(
    {
        "on": ("en service", "on", "actif", "in service"),
        "half": ("moitié", "half", "à moitié isolé", "demi"),
        "isolated": ("isolé", "isolated", "hors service", "off"),
    }
)
_DEFECT = Choice(
    {
        "brake": ("frein", "brake"),
        "half-brake": ("demi-frein", "half-brake"),
        "dynamic-brake": ("frein dynamique", "dynamic-brake"),
        "hand-brake": ("frein à vis", "hand-brake", "frein à main", "screw brake"),
    }
)


def _un_numbers(cell: Cell) -> list[str]:
    return re.sub(r"(?i)UN|ONU|[,;/]", " ", cells.text(cell)).split()


def _defects(cell: Cell) -> list[str]:
    return [_DEFECT(each) for each in re.split("[,;/]", cells.text(cell))]


_RANK = Column("rank", "Rang", "Rank", Amount(whole=True), ("position", "pos", "ordre", "order", "n° d'ordre"))
_LOAD = Column(
    "load_kg", "Chargement", "Load", LOAD, ("charge", "masse du chargement", "poids net", "payload", "net weight")
)
_SETTINGS = [
    Column("regime", "Régime", "Regime", _REGIME, ("régime de frein", "régime de freinage", "brake regime")),
    Column("lever", "Levier", "Lever", _LEVER, ("vide-chargé", "levier vide-chargé")),
    Column("brake_state", "État du frein", "Brake state", _BRAKE_STATE, ("frein", "brake")),
    Column("hand_brake_manned", "Frein à vis gardé", "Hand brake manned", cells.boolean, ("frein à main gardé",)),
    Column("pipe_closed_behind", "Conduite fermée derrière", "Pipe closed behind", cells.boolean),
    Column("working", "En traction", "Working", cells.boolean),
    Column("defects", "Avaries", "Defects", _defects),
    Column("un_numbers", "N° ONU", "UN numbers", _un_numbers, ("ONU", "UN", "UN number", "dangerous goods")),
    Column("exceptional", "Transport exceptionnel", "Exceptional consignment"),
]
_ISOLATED = Column("isolated", "Frein isolé", "Brake isolated", cells.boolean, ("isolé",))
COLUMNS = [_RANK, NUMBER, _LOAD, *_SETTINGS, _ISOLATED, *MARKINGS]
_TEMPLATE_KEYS = USUAL_MARKINGS | {"rank", "number", "load_kg", "regime", "lever", "brake_state", "un_numbers"}

_EUROPEAN_THEN_LOAD = re.compile(r"((?:\d[\s\-\u2010-\u2014]{0,3}){11}\d)[\s,]+(\d.*)")
_ANY_THEN_LOAD = re.compile(r"(.+?)(?:,\s|\s(?=[\d.,]+\s?(?:t|kg)$))(.+)", re.IGNORECASE)
# The first digit of a European number tells wagons from coaches and traction units.
_WAGON_DIGITS = "012348"


def read_wagon_list(content: bytes | str, load_unit: Literal["kg", "t"] | None = None) -> list[dict[str, Any]]:
    """The data of a `VehicleEntry` for each vehicle, from head to tail. `load_unit` serves where none is written."""
    units: dict[str, str] = {"load_kg": load_unit} if load_unit else {}
    try:
        sheet, has_header = read_sheet(content, COLUMNS, LIMITS, units), True
    except NoHeaderError:
        sheet, has_header = _bare_sheet(content, units), False
    faults: list[Fault] = []
    found = []
    try:
        for row in sheet.rows(keep_faulty=True):
            entry, row_faults = (None, row.faults) if row.faults else _entry(sheet, row, has_header)
            add_faults(faults, row_faults)
            found.append((row, entry))
    except InputError as error:
        raise type(error)(dict.fromkeys([*faults, *error.faults])) from None
    if faults:
        raise InputError(faults)
    if "rank" in sheet.keys:
        found.sort(key=lambda pair: pair[0].values["rank"] or 0)
        _check_ranks(sheet, [row for row, _ in found])
    return [entry.as_data() for _, entry in found if entry]


def _bare_sheet(content: bytes | str, units: Mapping[str, str]) -> Sheet:
    """A number on each line, and perhaps its load."""
    lines = read_grid(content, LIMITS) if grid.is_workbook(content) else _typed_lines(grid.as_text(content))

    def checked() -> Iterator[Line]:
        for line in lines:
            if len(line.cells) > 2 or not any(map(str.isdigit, str(line.cells[0]))):
                message = Message("With no header, each row gives a vehicle number, then perhaps its load.")
                raise refusal(message, place(line.number))
            yield line

    header = Line(0, [NUMBER.key, "load"])
    return Sheet(header, checked(), Vocabulary([NUMBER, _LOAD]), LIMITS, units)


def _typed_lines(text: str) -> Iterator[Line]:
    for number, line in enumerate(text.splitlines(), start=1):
        fields = re.split("[\t;]", line.strip().rstrip(";,"))
        if len(fields) == 1 and len(line) <= cells.LONGEST_WORDING:
            found = _EUROPEAN_THEN_LOAD.fullmatch(fields[0]) or _ANY_THEN_LOAD.fullmatch(fields[0])
            fields = list(found.groups()) if found else fields
        if any(fields):
            yield Line(number, [field.strip(' "\xa0') or None for field in fields])


def _entry(sheet: Sheet, row: Row, has_header: bool) -> tuple[VehicleEntry | None, list[Fault]]:
    data = filled(row.values, [NUMBER, _LOAD, *_SETTINGS])
    if row.values.get("isolated"):
        data["brake_state"] = "isolated"
    try:
        entry = validate(VehicleEntry, {**data, "markings": marking_columns.markings_data(row.values)})
    except InputError as error:
        keys = [marking_columns.column_key(str(fault.path)) for fault in error.faults]
        return None, [
            Fault(sheet.place(row.number, key), fault.message) for key, fault in zip(keys, error.faults, strict=True)
        ]
    causes = misfits(entry, entry.markings) if entry.markings else {}
    is_wagon = numbers.is_european(entry.number) and entry.number[0] in _WAGON_DIGITS and not entry.markings
    if has_header and is_wagon and "load_kg" in sheet.keys and entry.load_kg is None:
        causes["load_kg"] = Message("A wagon needs its load: 0 if it is empty.")
    return entry, [Fault(sheet.place(row.number, key), cause) for key, cause in causes.items()]


def _check_ranks(sheet: Sheet, rows: list[Row]) -> None:
    """A gap is a vehicle that the list has lost."""
    faults = [
        Fault(sheet.place(row.number, "rank"), Message("This cell is empty, and a value is required."))
        for row in rows
        if row.values["rank"] is None
    ]
    for before, row in pairwise([] if faults else rows):
        rank, due = row.values["rank"], before.values["rank"] + 1
        if rank < due:
            message = Message("Row {row} has the rank {rank} too.", row=str(before.number), rank=rank)
            faults.append(Fault(sheet.place(row.number, "rank"), message))
        elif rank > due:
            faults.append(Fault(sheet.place(row.number, "rank"), Message("No row has the rank {rank}.", rank=due)))
    if faults:
        raise InputError(faults)


def write_wagon_list(entries: Iterable[VehicleEntry | Mapping[str, Any]], format: Format, language: str = "") -> bytes:
    """The columns that these vehicles use. With no vehicle, a template."""
    rows = []
    for rank, entry in enumerate(entries, start=1):
        data = entry.as_data() if isinstance(entry, VehicleEntry) else entry
        row = {**data, "rank": rank, "number": numbers.display(data["number"])}
        rows.append(row | (marking_columns.markings_values(data["markings"]) if data.get("markings") else {}))
    used = {key for row in rows for key, value in row.items() if value is not None} or _TEMPLATE_KEYS
    return write_sheet([column for column in COLUMNS if column.key in used], rows, format, language)
