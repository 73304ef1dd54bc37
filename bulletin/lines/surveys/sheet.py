"""A profile as a spreadsheet: where each stretch lies, and its gradient."""

from collections.abc import Sequence
from decimal import Decimal

from bulletin.formats.sheets import Amount, Choice, Column, Format, Row, Sheet, read_sheet, write_sheet
from bulletin.formats.sheets.rows import add_faults
from bulletin.lines.surveys.kilometre_points import kilometre_point, read_position
from bulletin.lines.surveys.survey import FARTHEST_M, LIMITS, STEEPEST_PERMILLE, joined
from regles.physics.profile import Profile, Stretch
from vehicles.i18n import Message
from vehicles.reading.faults import Fault, InputError, quote, refusal
from vehicles.reading.fields import Exact

# Below these, the figures are more likely kilometres than metres, and ratios than ‰.
SHORTEST_PROFILE_M, SHORTEST_MEAN_STRETCH_M = 200, 5
GENTLEST_PERMILLE = Decimal(STEEPEST_PERMILLE) / 1000

_SIGNS = {"down": -1, "up": 1, "level": 0}
_UNSIGNED = Amount("‰", low=0, high=STEEPEST_PERMILLE)
_SIGNED = Amount("‰", low=-STEEPEST_PERMILLE, high=STEEPEST_PERMILLE)
_WAY = Choice(
    {
        "down": ("pente", "down", "p", "descente", "fall", "falling"),
        "up": ("rampe", "up", "r", "montée", "rise", "rising"),
        "level": ("palier", "level"),
    }
)
_START = ("pk", "pkd", "pk origine", "point kilométrique", "kilometre point", "position", "début", "origine", "from")
_COLUMNS = [
    Column("start_m", "PK début", "Start", read_position, _START, required=True),
    Column("end_m", "PK fin", "End", read_position, ("pkf", "fin", "to")),
    Column("length_m", "Longueur", "Length", Amount("m", low=0, high=FARTHEST_M)),
    Column("down", "Pente", "Down gradient", _UNSIGNED, ("descente", "fall")),
    Column("up", "Rampe", "Up gradient", _UNSIGNED, ("montée", "rise")),
    Column("gradient", "Déclivité", "Gradient", _SIGNED, ("slope", "permille", "valeur")),
    Column("way", "Sens", "Direction", _WAY, ("nature", "type")),
]
# A network's export names the line and the track on each row, and adds what a map needs.
_OF_ONE_TRACK = [
    Column("line", "Code ligne", "Line code", also=("ligne", "line")),
    Column("track", "Nom voie", "Track", also=("voie",)),
]
_FOR_MAPS = [
    Column(name, name, name, str)
    for name in (
        *("lib_ligne", "rg_troncon", "idgaia", "geo point", "geo shape", "c_geo_d", "c_geo_f"),
        *(f"{axis}_{end}_{system}" for axis in "xy" for end in "df" for system in ("l93", "wgs84")),
    )
]
_LAYOUTS = ({"down", "up"}, {"gradient"}, {"gradient", "way"})


def read_profile_sheet(content: bytes | str) -> Profile:
    sheet = read_sheet(content, [*_COLUMNS, *_OF_ONE_TRACK, *_FOR_MAPS], LIMITS)
    if sheet.keys & {"down", "up", "gradient", "way"} not in _LAYOUTS:
        message = Message("Give both a Pente and a Rampe column, or one Gradient column, positive uphill.")
        raise refusal(message)
    rows = list(sheet.rows(keep_faulty=True))
    _check_one_track(sheet, rows)
    faults: list[Fault] = []
    has_ends = bool(sheet.keys & {"end_m", "length_m"})
    placed = []
    for row, following in zip(rows, [*rows[1:], None], strict=True):
        try:
            if row.faults:
                raise InputError(row.faults)
            if following is None and not has_ends:
                _check_last_point(sheet, row)
                continue
            permille = _permille(sheet, row)
            end_m = following.values.get("start_m") if following and not has_ends else _end(sheet, row)
            placed.append((Stretch(row.values["start_m"], end_m or 0, permille), row.number))
        except InputError as error:
            add_faults(faults, error.faults)
    if faults:
        raise InputError(faults)
    if has_ends:
        placed.sort()
    profile = joined([stretch for stretch, _ in placed], lambda index: sheet.place(placed[index][1], "start_m"))
    _check_units(profile)
    return profile


def _check_one_track(sheet: Sheet, rows: Sequence[Row]) -> None:
    for column in _OF_ONE_TRACK:
        named = [row for row in rows if row.values.get(column.key)]
        for row in named:
            if row.values[column.key] != named[0].values[column.key]:
                message = Message(
                    "A profile is of one track of one line, but this row has {value} after {other}. Keep one.",
                    value=quote(row.values[column.key]),
                    other=quote(named[0].values[column.key]),
                )
                raise refusal(message, sheet.place(row.number, column.key))


def _check_last_point(sheet: Sheet, row: Row) -> None:
    if any(row.values.get(key) is not None for key in ("down", "up", "gradient", "way")):
        message = Message("Each gradient holds up to the next point. Add a last row with the end of the profile alone.")
        raise refusal(message, sheet.place(row.number))


def _end(sheet: Sheet, row: Row) -> Exact:
    start_m: Exact = row.values["start_m"]
    end_m: Exact | None = row.values.get("end_m")
    length_m: Exact | None = row.values.get("length_m")
    if end_m is None:
        if length_m is None:
            key = "end_m" if "end_m" in sheet.keys else "length_m"
            raise refusal(Message("This cell is empty, and a value is required."), sheet.place(row.number, key))
        return start_m + length_m
    if length_m is not None and not -1 < end_m - start_m - length_m < 1:
        message = Message("The two kilometre points are {length} m apart.", length=end_m - start_m)
        raise refusal(message, sheet.place(row.number, "length_m"))
    return end_m


def _permille(sheet: Sheet, row: Row) -> Exact:
    """A blank is never taken as level."""
    down, up, gradient, way = map(row.values.get, ("down", "up", "gradient", "way"))
    place = sheet.place(row.number, "gradient" if "gradient" in sheet.keys else "down")
    if down is None and up is None and gradient is None and way != "level":
        raise refusal(Message("No gradient is given. Write 0 where the line is level."), place)
    if down and up:
        raise refusal(Message("A stretch is a pente or a rampe, not both."), place)
    permille: Exact = gradient or up or 0 - (down or 0)
    if "way" not in sheet.keys or not permille:
        return permille
    if way in (None, "level") or (way == "up" and permille < 0):
        raise refusal(Message("The direction is missing, or contradicts the gradient."), sheet.place(row.number, "way"))
    return permille if permille < 0 else _SIGNS[str(way)] * permille


def _check_units(profile: Profile) -> None:
    """Either slip would flatten the line."""
    if profile.length_m < max(SHORTEST_PROFILE_M, SHORTEST_MEAN_STRETCH_M * len(profile.stretches)):
        message = Message(
            "The whole profile is only {length} m long. If the positions are in km, say so in the header: PK (km).",
            length=profile.length_m,
        )
        raise refusal(message)
    if 0 < max(abs(Decimal(stretch.permille)) for stretch in profile.stretches) <= GENTLEST_PERMILLE:
        raise refusal(Message("These gradients look like ratios. Give them in ‰: 12 for 0.012."))


def write_profile_sheet(stretches: Sequence[Stretch], file_format: Format, language: str) -> bytes:
    columns = [Column(each.key, each.fr, each.en) for each in _COLUMNS[:2]] + _COLUMNS[3:5]
    rows = [
        {
            "start_m": kilometre_point(start),
            "end_m": kilometre_point(end),
            "down" if slope < 0 else "up": max(slope, -slope),
        }
        for start, end, slope in stretches
    ]
    return write_sheet(columns, rows, file_format, language)
