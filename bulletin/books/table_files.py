"""An operator's tables, from and to spreadsheets. No Django."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from bulletin.books.grids import Placed, TableKind
from bulletin.formats import sheets
from bulletin.formats.sheets import Amount, Cell, Column, Format, Limits, Line, place
from bulletin.formats.sheets.amounts import unit_words
from bulletin.formats.sheets.cells import Bilingual
from bulletin.formats.sheets.rows import add_faults
from regles.engine.braking.formulas import STEEPEST_PERMILLE
from regles.engine.tables import BLANK, ForfaitTable, GradientTable, LengthTable, LineTable, StopTable, Table
from vehicles.i18n import Message
from vehicles.reading.faults import Fault, InputError, quote, refusal
from vehicles.reading.validation import validate

LIMITS = Limits(rows=1000, megabytes=1, unpacked_megabytes=10)
MODELS: dict[TableKind, type[Table]] = {
    "stop": StopTable,
    "rise": StopTable,
    "line": LineTable,
    "derive": GradientTable,
    "holding": GradientTable,
    "forfait": ForfaitTable,
    "length": LengthTable,
}

_FORBIDDEN = frozenset({BLANK, "–", "—", "x", "interdit", "forbidden"})
_SPEED_WORDS = frozenset({"v", "vitesse", "vitesses", "speed", "speeds", "km", "kmh"})
_GRADIENT_WORDS = frozenset({"pente", "pentes", "declivite", "declivites", "gradient", "permille", "mm"})
_SPEED_PREFIX = re.compile(r"^(?:v\s*=?|≤|<=)\s*", re.IGNORECASE)
_SPEED = Amount("km/h", whole=True, low=5, high=350)
_PERMILLE = Amount("‰", low=0, high=STEEPEST_PERMILLE)
_PERCENT = Amount("%", low=0, high=250, or_word=BLANK)
_TONNES = Amount("t", whole=True, low=0, high=300_000)
_METRES = Amount("m", whole=True, low=0, high=36_000)
_FROM, _UP_TO = ("à partir de", "min", "lower"), ("à", "to", "max", "upper")

_GRADIENT = Column("gradient", "Déclivité", "Gradient", _PERMILLE, ("permille", "pente", "rampe", "i"), required=True)
_PERCENTAGE = Column("ratio", "Pourcentage", "Percentage", _PERCENT, ("percent", "pourcentage masse freinée", "taux"))
# The sheet reader would take a key that is only a unit for the unit of a nameless column.
_IN_THE_BOOK = {"gradient": "permille", "ratio": "percent"}
_COLUMNS: dict[type[Table], list[Column]] = {
    GradientTable: [_GRADIENT, _PERCENTAGE],
    ForfaitTable: [
        Column("from_t", "De", "From", _TONNES, _FROM),
        Column("up_to_t", "Jusqu’à", "Up to", _TONNES, (*_UP_TO, "tonnage", "masse", "mass")),
        Column("need_t", "Masse freinée", "Braked weight", _TONNES, ("poids frein", "masse freinée nécessaire")),
        _PERCENTAGE,
    ],
    LengthTable: [
        Column("series", "Série", "Series", also=("train",)),
        Column("from_m", "De", "From", _METRES, _FROM),
        Column("up_to_m", "Jusqu’à", "Up to", _METRES, (*_UP_TO, "longueur", "length", "length up to"), required=True),
        Column("factor", "Coefficient", "Factor", Amount(low=0, high=1), ("kappa", "facteur"), required=True),
    ],
}
_CORNER = Bilingual("Pente (‰) \\ Vitesse (km/h)", "Gradient (‰) \\ Speed (km/h)")


class _Down(NamedTuple):
    """What runs down the first column of a grid, whose speeds run across."""

    key: str
    read: Amount
    corner: Bilingual


_GRIDS: dict[type[Table], _Down] = {
    StopTable: _Down("permille", _PERMILLE, _CORNER),
    LineTable: _Down("up_to_m", _METRES, Bilingual("Longueur (m) \\ Vitesse (km/h)", "Length (m) \\ Speed (km/h)")),
}


@dataclass
class _Figures:
    """What a sheet holds, as a table's data, and the cell that each path came from."""

    data: dict[str, Any] = field(default_factory=dict)
    places: dict[str, Message] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)

    def read(self, parse: Callable[[Cell], object], line: Line, index: int) -> Any:
        try:
            return parse(line.cell(index))
        except InputError as error:
            add_faults(self.faults, [Fault(place(line.number, index), fault.message) for fault in error.faults])
            return None


def read_table(kind: TableKind, content: bytes | str, about: Mapping[str, Any], series: str | None = None) -> Placed:
    """`about` is all but the figures: name, source, basis and the case served. `series` picks among length factors."""
    model = MODELS[kind]
    figures = _read_grid(content, _GRIDS[model]) if model in _GRIDS else _read_columns(content, model, series)
    try:
        placed = Placed(kind, 0, validate(model, {**about, **figures.data}))
    except InputError as error:
        raise InputError(
            Fault(figures.places.get(str(fault.path), fault.path), fault.message) for fault in error.faults
        ) from None
    _refuse_fractions(placed)
    return placed


def section_codes(listed: str) -> list[str]:
    return [code for part in re.split("[,;]", listed) if (code := part.strip())]


def write_table(placed: Placed, format: Format) -> bytes:
    table = placed.table
    if isinstance(table, (StopTable, LineTable)):
        return sheets.write_grid([[_GRIDS[type(table)].corner, *table.speeds_kmh], *placed.grid().rows], format)
    rows = [
        {column.key: value for column in _COLUMNS[type(table)] if (value := row.get(_name(column.key))) is not None}
        for row in table.model_dump()["bands" if isinstance(table, ForfaitTable) else "rows"]
    ]
    columns = [column for column in _COLUMNS[type(table)] if any(column.key in row for row in rows)]
    filled = [{key: value for key, value in row.items() if value != BLANK} for row in rows]
    return sheets.write_sheet(columns, filled, format)


def template(kind: TableKind, format: Format) -> bytes:
    """Headers with no figures, which are the operator's to give."""
    if down := _GRIDS.get(MODELS[kind]):
        headings = range(300, 801, 100) if kind == "line" else range(0, 31, 5)
        return sheets.write_grid([[down.corner, *range(20, 101, 10)], *([row] for row in headings)], format)
    return sheets.write_sheet([column for column in _COLUMNS[MODELS[kind]] if column.key != "series"], [], format)


def _read_columns(content: bytes | str, model: type[Table], series: str | None) -> _Figures:
    columns = _COLUMNS[model]
    sheet = sheets.read_sheet(content, columns, LIMITS)
    rows = _of_series(list(sheet.rows()), series)
    key = "bands" if model is ForfaitTable else "rows"
    limit = next(column.key for column in columns if column.key.startswith(("gradient", "up_to")))
    rows.sort(key=lambda row: (row.values.get(limit) is None, row.values.get(limit)))
    figures = _Figures({key: []}, {key: Message("The sheet")})
    for index, row in enumerate(rows):
        values = {_name(own): value for own, value in row.values.items() if value is not None and own != "series"}
        figures.data[key].append({"percent": BLANK, **values} if model is GradientTable else values)
        figures.places[f"{key}[{index}]"] = sheet.place(row.number)
        for column in columns:
            figures.places[f"{key}[{index}].{_name(column.key)}"] = sheet.place(row.number, column.key)
    return figures


def _name(column_key: str) -> str:
    return _IN_THE_BOOK.get(column_key, column_key)


def _of_series(rows: list[sheets.Row], series: str | None) -> list[sheets.Row]:
    known = list(dict.fromkeys(row.values.get("series") for row in rows))
    if series is None and len(known) == 1:
        return rows
    if series is None or series not in known or None in known:
        names = [quote(name or "") for name in known[:20]]
        raise refusal(Message("Name the series to load. The sheet has {names}.", names=names), "series")
    return [row for row in rows if row.values["series"] == series]


def _read_grid(content: bytes | str, down: _Down) -> _Figures:
    """Speeds across, and gradients or lengths down, each in any order."""
    lines = sheets.read_grid(content, LIMITS)
    header = _header(lines, down)
    figures = _Figures(places={"speeds_kmh": place(header.number), "rows": Message("The sheet")})
    speeds = {index: figures.read(_speed, header, index) for index in range(1, len(header.cells))}
    rows = []
    for line in lines:
        if line.cells != header.cells:
            heading = figures.read(down.read, line, 0)
            rows.append((heading, line, {index: figures.read(_percent, line, index) for index in speeds}))
        if len(line.cells) > len(header.cells):
            beyond = Fault(place(line.number, len(line.cells) - 1), Message("This cell is under no speed."))
            add_faults(figures.faults, [beyond])
    if figures.faults:
        raise InputError(figures.faults)
    if down.key == "permille":
        _refuse_doubtful_corner(header, max(speeds.values()), [row[0] for row in rows])
    elif rows and max(speeds.values()) > max(row[0] for row in rows):
        message = Message("The speeds seem to run down the sheet. Put them across, and the lengths down.")
        raise refusal(message, place(header.number, 0))
    across = sorted(speeds, key=speeds.__getitem__)
    rows.sort(key=lambda row: row[0])
    figures.data = {
        "speeds_kmh": [speeds[index] for index in across],
        "rows": [{down.key: heading, "percents": [read[index] for index in across]} for heading, _, read in rows],
    }
    figures.places |= {f"speeds_kmh[{rank}]": place(header.number, index) for rank, index in enumerate(across)}
    for rank, (_, line, _) in enumerate(rows):
        figures.places[f"rows[{rank}].{down.key}"] = place(line.number, 0)
    return figures


def _header(lines: Iterator[Line], down: _Down) -> Line:
    """Titles may stand above it. A row that starts with a gradient or a length is never taken for it."""
    for line in lines:
        if _reads(down.read, line.cells[0]) and len(line.cells) > 1:
            break
        if 2 * sum(_reads(_speed, cell) for cell in line.cells[1:]) > len(line.cells) - 1:
            return line
    raise refusal(
        Message(
            "No row of speeds was found. Put them across the top, and the gradients or lengths in the first column."
        )
    )


def _refuse_doubtful_corner(header: Line, fastest_kmh: int, gradients: list[Any]) -> None:
    said = unit_words(str(header.cells[0] or ""))
    axes = [word in _SPEED_WORDS for word in said if word in _SPEED_WORDS | _GRADIENT_WORDS]
    # With no word to go by, the figures tell: speeds reach higher than gradients, and don't start near 0.
    turned = axes[0] if axes else bool(gradients) and min(gradients) >= 10 and max(gradients) > fastest_kmh
    if turned and fastest_kmh <= STEEPEST_PERMILLE:
        message = Message("The speeds seem to run down the sheet. Put them across, and write ‰ in this corner.")
        raise refusal(message, place(header.number, 0))
    if "percent" in said and False in axes and not {"permille", "mm"} & {*said}:
        raise refusal(Message("Give the gradients in ‰, not in %."), place(header.number, 0))


def _refuse_fractions(placed: Placed) -> None:
    """0.57 for 57 % would clear any train."""
    percents = _percents(placed.table)
    if not percents and isinstance(placed.table, (StopTable, LineTable, GradientTable)):
        raise refusal(Message("The table has no percentage in it."))
    if percents and 0 < max(percents) <= (1 if isinstance(placed.table, GradientTable) else 2.5):
        raise refusal(Message("These figures look like ratios. Write percentages: 57 rather than 0.57."))


def _percents(table: Table) -> list[Any]:
    found: Sequence[object] = ()
    if isinstance(table, (StopTable, LineTable)):
        found = [cell for row in table.rows for cell in row.percents]
    elif isinstance(table, GradientTable):
        found = [row.percent for row in table.rows]
    elif isinstance(table, ForfaitTable):
        found = [band.percent for band in table.bands]
    return [cell for cell in found if cell not in (None, BLANK)]


def _speed(cell: Cell) -> object:
    return _SPEED(_SPEED_PREFIX.sub("", cell) if isinstance(cell, str) else cell)


def _percent(cell: Cell) -> object:
    return BLANK if cell is None or str(cell).casefold() in _FORBIDDEN else _PERCENT(cell)


def _reads(parse: Callable[[Cell], object], cell: Cell) -> bool:
    try:
        parse(cell)
    except InputError:
        return False
    return True
