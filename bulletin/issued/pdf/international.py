"""The international brake sheet, laid out after UIC 472, with its labels in French and English.

Each box has the number of its field. What isn't known is left blank.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from reportlab.lib.enums import TA_CENTER, TA_RIGHT
from reportlab.lib.units import mm
from reportlab.platypus import Flowable, PageBreak, Paragraph, Spacer

from bulletin.formats.printing import HEADING, INK, MUTED, SHADE, SMALL, WIDTH, markup, style, text
from bulletin.issued.content import Briefing
from bulletin.issued.pdf import stretches
from bulletin.issued.pdf.briefing import briefing_of
from bulletin.issued.pdf.parts import NO_LEAVE, NOT_CERTIFIED, grid, height_of, qr_code
from bulletin.issued.pdf.sheet import Sheet
from bulletin.issued.pdf.stretches import Stretch
from regles.engine.counting import Counted
from regles.engine.result import VERDICTS
from regles.engine.train_data import top_speed, train_data
from vehicles import numbers
from vehicles.i18n import LANGUAGES, Message
from vehicles.markings import KG_PER_TONNE

TITLE = Message("International brake sheet")
HALF = WIDTH / 2
REMARKS_HEIGHT = 48 * mm

LABEL = style(6.5, textColor=MUTED)
VALUE = style(10.5, bold=True)
CENTRED = style(10, bold=True, alignment=TA_CENTER)
REMARK = style(8)
TICK = style(9, bold=True, alignment=TA_CENTER)

_RULED = ("GRID", (0, 0), (-1, -1), 0.5, INK)
_BLOCK_LETTERS = {"cast-iron": "F", "disc": "D", "K": "K", "L": "L", "LL": "LL", None: None}
_POSITIONS = ("G", "P", "G+P", "LL+P", "R")


def story(sheet: Sheet, briefings: dict[str, Briefing] | None = None) -> list[Flowable]:
    if briefings is None:
        briefings = {language: briefing_of(replace(sheet, language=language), None) for language in LANGUAGES}
    found = stretches.stretches_of(sheet.assessment)
    two: list[Stretch | None] = [*found, None, None][:2]
    remarks, features = _remarks(sheet, briefings), _features(briefings)
    # What its box can't hold is attached, and field 12 says so.
    attached = [each for each in (remarks, features) if height_of(each.lines, HALF - 6) > REMARKS_HEIGHT]
    boxes = [each.boxed(is_attached=each in attached) for each in (remarks, features)]
    rows = [
        _side_by_side(_identity(sheet), _categories(sheet)),
        grid([boxes], [HALF, HALF], 3, _RULED, ("BOTTOMPADDING", (0, 0), (-1, -1), 8)),
        _side_by_side(_ticks(sheet, bool(attached)), _ends(two), WIDTH * 0.34),
        _composition(two),
        _side_by_side(_settings(sheet), _percentages(two), WIDTH * 0.34),
        _locomotives(sheet),
        _signatures(sheet),
    ]
    pages = [_heading(sheet), *(each for row in rows for each in (Spacer(0, 3), row))]
    if attached:
        pages += [PageBreak(), *(line for each in attached for line in (text(_both(each.name), HEADING), *each.lines))]
    return pages


def _both(words: Message) -> str:
    return " / ".join(dict.fromkeys(words.render(language) for language in LANGUAGES))


def _label(field: int | str, words: Message) -> Paragraph:
    return Paragraph(f"<b>{field}</b> {markup(_both(words))}", LABEL)


def _value(value: object, look: Any = VALUE) -> Flowable:
    """Figures have no thousands mark and a decimal point, so that they read alike in both languages."""
    if isinstance(value, Decimal):
        value = f"{value.normalize():f}"
    return Spacer(0, look.leading) if value in (None, "") else text(value, look)


def _box(field: int, words: Message, value: object) -> list[Flowable]:
    return [_label(field, words), _value(value)]


def _tick(is_ticked: bool) -> Flowable:
    return grid([[text("X", TICK) if is_ticked else Spacer(0, TICK.leading)]], [TICK.leading], 0, _RULED)


def _side_by_side(left: Flowable, right: Flowable, left_width: float = HALF) -> Flowable:
    return grid([[left, right]], [left_width, WIDTH - left_width], 0)


def _shaded(last_row: int) -> tuple[Any, ...]:
    return "BACKGROUND", (0, 0), (-1, last_row), SHADE


def _heading(sheet: Sheet) -> Flowable:
    book, stamped = sheet.assessment.train.book, sheet.stamped
    left = [text(_both(TITLE), style(13, bold=True)), text(_both(Message("Laid out after UIC 472")), SMALL)]
    if book.status != "validated":
        left.append(text(_both(NOT_CERTIFIED), LABEL))
    if not stamped:
        return grid([[[*left, text(_both(VERDICTS["refused"] if sheet.is_refused else NO_LEAVE), VALUE)]]], [WIDTH], 0)
    reference = [text(stamped.reference, style(11, bold=True, alignment=TA_RIGHT))]
    if stamped.supersedes:
        replaces = Message("Cancels and replaces {reference}", reference=stamped.supersedes)
        reference += [text(replaces.render(each), style(7, alignment=TA_RIGHT)) for each in LANGUAGES]
    row = [left, reference, qr_code(stamped.state_url, 19 * mm)]
    return grid([row], [WIDTH - 58 * mm, 36 * mm, 22 * mm], 0, ("ALIGN", (2, 0), (2, 0), "RIGHT"))


def _identity(sheet: Sheet) -> Flowable:
    train, known = sheet.assessment.train, sheet.particulars
    way = known.leg.name if known else stretches.way_over(sheet.assessment.sections)
    rows = [
        [_box(1, Message("Issuing undertaking"), known and known.undertaking), ""],
        [_box(2, Message("Train number"), train.number), _box(3, Message("Departure date"), train.date.isoformat())],
        [_box(4, Message("Valid from and to"), way), ""],
    ]
    return grid(rows, [HALF / 2 - 1.5] * 2, 3, _RULED, ("SPAN", (0, 0), (1, 0)), ("SPAN", (0, 2), (1, 2)))


def _categories(sheet: Sheet) -> Flowable:
    assessment = sheet.assessment
    head = [
        _label(5, Message("Country")),
        _label(6, Message("Train category")),
        _label(7, Message("Maximum speed (km/h)")),
    ]
    # No more than the brakes allow anywhere on the way, though the speed typed into ETCS may be higher.
    fastest_kmh = min(top_speed(assessment) or 0, max(row.speed_kmh or 0 for row in assessment.sections)) or None
    etcs = None if sheet.is_refused else train_data(assessment).etcs
    rows: list[Sequence[object]] = [
        (assessment.train.book.country, assessment.runs_as, fastest_kmh),
        (None, None, None),
        ("ETCS", etcs and etcs.category, etcs and etcs.speed_kmh),
    ]
    return grid(
        [head, *([_value(each, CENTRED) for each in row] for row in rows)], [HALF / 3] * 3, 3.4, _RULED, _shaded(0)
    )


class _Remarks:
    def __init__(self, field: int, name: Message, sentences: Sequence[str]) -> None:
        self.field, self.name = field, name
        self.lines = [text(sentence, REMARK) for sentence in sentences]

    def boxed(self, is_attached: bool) -> list[Flowable]:
        lines = [text(_both(Message("See the attached page.")), VALUE)] if is_attached else self.lines
        return [_label(self.field, self.name), *lines, Spacer(0, 0 if lines else VALUE.leading)]


def _remarks(sheet: Sheet, briefings: dict[str, Briefing]) -> _Remarks:
    errors = [_both(found.message) for found in sheet.assessment.findings if found.severity == "error"]
    orders = [[*(each.order for each in briefing.restrictions), *briefing.stops] for briefing in briefings.values()]
    return _Remarks(8, Message("Remarks during the journey"), [*errors, *map(" / ".join, zip(*orders, strict=True))])


def _features(briefings: dict[str, Briefing]) -> _Remarks:
    listed = [[*briefing.isolated, *briefing.goods] for briefing in briefings.values()]
    lines = [
        f"{alike[0].rank} · {alike[0].number} · " + " / ".join(dict.fromkeys(each.what for each in alike))
        for alike in zip(*listed, strict=True)
    ]
    reversal = " / ".join(each.reversal for each in briefings.values() if each.reversal)
    return _Remarks(9, Message("Special features"), [reversal, *lines] if reversal and lines else lines)


def _ticks(sheet: Sheet, has_attachment: bool) -> Flowable:
    keys = {key for vehicle in sheet.assessment.train.vehicles for key in vehicle.as_entry()}
    rows = [
        [_tick(not keys.isdisjoint(("un_numbers", "danger_labels"))), _label(10, Message("Dangerous goods"))],
        [_tick("exceptional" in keys), _label(11, Message("Exceptional consignment"))],
        [_tick(has_attachment), _label(12, Message("Further restrictions attached"))],
        [_tick(False), _label(13, Message("Waste (not known: tick it by hand)"))],
    ]
    looks = [("BOX", (0, 0), (-1, -1), 0.5, INK), ("VALIGN", (0, 0), (-1, -1), "MIDDLE")]
    return grid(rows, [6 * mm, WIDTH * 0.34 - 6 * mm - 3], 3, *looks)


def _by_stretch(
    two: Sequence[Stretch | None], fields: Sequence[tuple[int, Message, Callable[[Stretch], object]]]
) -> Flowable:
    head = ["", *(_label("", Message("Stretch {number}", number=number)) for number in (1, 2))]
    rows = [
        [_label(field, words), *(_value(each and figure(each), CENTRED) for each in two)]
        for field, words, figure in fields
    ]
    return grid([head, *rows], [WIDTH * share for share in (0.2, 0.23, 0.23)], 2.5, _RULED, _shaded(0))


def _ends(two: Sequence[Stretch | None]) -> Flowable:
    return _by_stretch(
        two,
        [
            (16, Message("From and to"), lambda stretch: stretch.way),
            (17, Message("First vehicle"), lambda stretch: numbers.display(stretch.order[0].vehicle.number)),
            (18, Message("Last vehicle"), lambda stretch: numbers.display(stretch.order[-1].vehicle.number)),
        ],
    )


def _percentages(two: Sequence[Stretch | None]) -> Flowable:
    return _by_stretch(
        two,
        [
            (24, Message("Percentage available"), lambda stretch: stretch.available_percent),
            (25, Message("Percentage required"), lambda stretch: stretch.required_percent),
            (26, Message("Percentage missing"), lambda stretch: stretch.missing_percent),
            (27, Message("Braked on cast iron (%)"), lambda stretch: stretch.cast_iron_percent),
        ],
    )


def _composition(two: Sequence[Stretch | None]) -> Flowable:
    fields: list[tuple[int, Message, Callable[[list[Counted]], object]]] = [
        (19, Message("Vehicles"), len),
        (20, Message("Length (m)"), stretches.length_m),
        (21, Message("Holding force"), stretches.holding_force),
        (22, Message("Braked weight after deductions (t)"), lambda vehicles: sum(item.braked_t for item in vehicles)),
        (23, Message("Gross weight (t)"), stretches.gross_t),
    ]
    titles = [_label("", Message("Stretch {number}", number=number)) for number in (1, 2)]
    columns = [_label("", words) for words in (Message("Working locomotives"), Message("Hauled"), Message("Total"))]
    rows: list[list[Any]] = [["", titles[0], "", "", titles[1], "", ""], ["", *columns, *columns]]
    for field, words, figure in fields:
        values = [figure(column) if each else None for each in two for column in (each.columns if each else [[]] * 3)]
        rows.append([_label(field, words), *(_value(value, CENTRED) for value in values)])
    spans = [("SPAN", (1, 0), (3, 0)), ("SPAN", (4, 0), (6, 0))]
    return grid(rows, [WIDTH * 0.25, *[WIDTH * 0.125] * 6], 2.5, _RULED, _shaded(1), *spans)


def _settings(sheet: Sheet) -> Flowable:
    totals, position = sheet.assessment.makeup, stretches.brake_position(sheet.assessment)
    needed: object = totals and totals.line_class
    if totals and totals.loading and totals.loading.hauled:
        needed = sheet.joined(needed or "> E5", totals.loading.is_estimate and f"({_both(Message('estimate'))})")
    width = WIDTH * 0.34 - 3
    choices = [[_tick(each == position) for each in _POSITIONS], [text(each, REMARK) for each in _POSITIONS]]
    rows = [
        [_box(14, Message("Line class required"), needed)],
        [[_label(15, Message("Brake position")), grid(choices, [(width - 6) / len(_POSITIONS)] * len(_POSITIONS), 2)]],
    ]
    return grid(rows, [width], 3, _RULED)


def _locomotives(sheet: Sheet) -> Flowable:
    fields: list[tuple[int | str, Message, float, Callable[[Counted], object]]] = [
        (28, Message("Rank"), 10, lambda item: item.position),
        (29, Message("Working locomotive"), 32, lambda item: numbers.display(item.vehicle.number)),
        (30, Message("Class"), 14, lambda item: None),
        (31, Message("Axles"), 13, lambda item: item.vehicle.markings.axles),
        (32, Message("Length (m)"), 16, lambda item: Decimal(item.vehicle.markings.length_m)),
        (33, Message("Gross weight (t)"), 16, lambda item: Decimal(item.gross_kg) / KG_PER_TONNE),
        (34, Message("Brake blocks"), 15, lambda item: _BLOCK_LETTERS[item.vehicle.markings.blocks]),
        (35, Message("Regime"), 13, lambda item: item.regime if item.acts else None),
        (36, Message("Braked weight (t)"), 16, lambda item: item.braked_t),
        ("36a", Message("Holding force"), 20, lambda item: stretches.holding_force([item])),
        (37, Message("Remarks"), 17, lambda item: item.vehicle.markings.line_class),
    ]
    working = [item for item in sheet.assessment.vehicles if item.vehicle.working]
    rows = [[_value(figure(item), CENTRED) for *_, figure in fields] for item in working]
    rows += [[_value(None)] * len(fields)] * (2 - len(rows))
    head = [_label(field, words) for field, words, _, _ in fields]
    return grid([head, *rows], [width * mm for _, _, width, _ in fields], 2, _RULED, _shaded(0))


def _signatures(sheet: Sheet) -> Flowable:
    stamped, book = sheet.stamped, sheet.assessment.train.book
    note = text(_both(Message("What to do if a brake fails, and what was not judged, are on the bulletin.")), REMARK)
    rows = [
        [
            _box(38, Message("Issued on"), stamped and stamped.issued_at.date().isoformat()),
            _box(39, Message("Time"), stamped and f"{stamped.issued_at:%H:%M}"),
            _box(40, Message("Issued by"), stamped and stamped.issued_by),
            [_label(44, Message("Note")), text(_both(book.label), REMARK), note],
        ],
        [
            _box(41, Message("Checked on"), None),
            _box(42, Message("Time"), None),
            _box(43, Message("Checked by"), None),
            "",
        ],
    ]
    return grid(rows, [WIDTH * share for share in (0.18, 0.12, 0.3, 0.4)], 3, _RULED, ("SPAN", (3, 0), (3, 1)))
