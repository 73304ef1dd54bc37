"""The bulletin's tables: sections, vehicles, their notes and what was ticked."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from reportlab.lib.units import mm
from reportlab.platypus import CondPageBreak, Flowable

from bulletin.formats.printing import BOLD, HEADING, INK, SHADE, SMALL, STRONG, Cell, style, table
from bulletin.issued.pdf.briefing import BRAKE_STATES
from bulletin.issued.pdf.briefing.needs import need_of, required_t
from bulletin.issued.pdf.sheet import Sheet
from regles.engine.counting import Counted
from regles.engine.result import SECTION_METHODS, SectionResult
from regles.engine.train import Vehicle
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.markings import BLOCKS, DEFECTS, DEVICES, KG_PER_TONNE, KINDS, LEVERS

NOTE = style(9)
# A heading that is kept with a long table would push the whole table to the next page.
TABLE_HEADING = HEADING.clone("", keepWithNext=False)
ROW_HEIGHT = 6.1 * mm
EUROPEAN_NUMBER_LENGTH = 16
TICKED = {
    "handles": Message("Handles seen"),
    "applied": Message("Brake applied"),
    "released": Message("Brake released"),
}


def notes(sheet: Sheet) -> Iterator[Flowable]:
    """Vehicles with the same note share a row."""
    ranks: dict[str, list[int]] = {}
    for position, vehicle in enumerate(sheet.assessment.train.vehicles, start=1):
        if note := vehicle.as_entry().get("note"):
            ranks.setdefault(note, []).append(position)
    if ranks:
        rows: list[list[Cell]] = [[sheet.text(found, NOTE), sheet.text(note, NOTE)] for note, found in ranks.items()]
        yield from _titled(sheet, Message("Notes, which are not judged"))
        yield table([[sheet.say(Message("Rank")), sheet.say(Message("Note"))], *rows], [40 * mm, None])


def ticks(sheet: Sheet) -> Iterator[Flowable]:
    ticked = sheet.particulars.ticks_by_vehicle() if sheet.particulars else {}
    if not ticked:
        return
    rows: list[list[Cell]] = []
    for position, vehicle in enumerate(sheet.assessment.train.vehicles, start=1):
        own = ticked.get(numbers.display(vehicle.number), {})
        times = [sheet.text(sheet.moment(own[kind].at) if kind in own else "—", NOTE) for kind in TICKED]
        agents = list(dict.fromkeys(tick.by for tick in own.values()))
        rows.append([str(position), _number(sheet, vehicle.number), *times, sheet.text(agents, NOTE)])
    head = [Message("Rank"), Message("Number"), *TICKED.values(), Message("Ticked by")]
    yield from _titled(sheet, Message("Ticked on the walk"))
    yield table([[*map(sheet.say, head)], *rows], [11 * mm, 34 * mm, *[33 * mm] * 3, None], figures=[0])


def sections(sheet: Sheet) -> Iterator[Flowable]:
    results = sheet.assessment.sections
    has_derive = any(row.has_derive and not row.is_in_percent for row in results)
    head = [Message("Section"), Message("Pente / rampe (‰)"), Message("Needed"), Message("Available")]
    head += [Message("Dérive: needed"), Message("Dérive: available")] if has_derive else []
    head.append(Message("Speed (km/h)"))
    rows = [_section_row(sheet, row, has_derive) for row in results]
    widths = [None, 21 * mm, *[20 * mm] * (len(head) - 3), 17 * mm]
    yield from _titled(sheet, Message("Braked weight by section"))
    yield table(
        [[*map(sheet.say, head)], *rows],
        widths,
        figures=range(1, len(head)),
        commands=[("FONTSIZE", (2, 1), (-1, -1), 12), ("FONT", (-1, 1), (-1, -1), BOLD, 14, 17)],
    )
    if remark := sheet.assessment.train.method.note_on_bulletin:
        yield sheet.text(remark, SMALL)


def _section_row(sheet: Sheet, row: SectionResult, has_derive: bool) -> list[Cell]:
    section = row.section
    notes = [
        section.reverses and Message("reversal before this section"),
        row.method and SECTION_METHODS[row.method],
        row.runs_as not in (None, sheet.assessment.train.category) and Message("runs as {index}", index=row.runs_as),
        section.line_class and Message("class {line_class}", line_class=section.line_class),
        section.mountain and Message("handles on montagne"),
        section.temporary_speed_kmh and Message("temporary limit {speed} km/h", speed=section.temporary_speed_kmh),
    ]
    figures = need_of(row).figures(sheet)
    if row.has_axles and row.available_t is not None:
        notes.append(Message("arrêt: {need} t needed, {has} t available", need=required_t(row), has=row.available_t))
    if row.is_in_percent and row.derive_required_percent is not None:
        notes.append(Message("{percent} % needed for the gradient", percent=row.derive_required_percent))
    if section.required_percent and not row.is_in_percent:
        notes.append(Message("{percent} % stated", percent=section.required_percent))
    if has_derive:
        figures += [sheet.say(weight, "t") for weight in (row.derive_required_t, row.derive_available_t)]
    return [
        [sheet.text(section.name, STRONG), sheet.text(sheet.joined(*notes), NOTE)],
        f"{sheet.say(section.down_permille)} / {sheet.say(section.up_permille)}",
        *figures,
        sheet.say(row.speed_kmh),
    ]


def vehicles(sheet: Sheet) -> Iterator[Flowable]:
    assessment = sheet.assessment
    # A list that would be cut near its start is better whole, on the back of the sheet.
    yield CondPageBreak(min(len(assessment.train.vehicles), 20) * ROW_HEIGHT + 25 * mm)
    yield sheet.text(Message("Vehicles, from head to tail"), TABLE_HEADING)
    if assessment.makeup is None:
        rows: list[list[Cell]] = [
            [
                str(position),
                _number(sheet, vehicle.number),
                "" if isinstance(vehicle, Vehicle) else sheet.text(Message("Unknown vehicle"), STRONG),
            ]
            for position, vehicle in enumerate(assessment.train.vehicles, start=1)
        ]
        head = [Message("Rank"), Message("Number"), Message("Remarks")]
        yield table([[*map(sheet.say, head)], *rows], [12 * mm, 50 * mm, None], figures=[0])
        return
    yield _vehicle_table(sheet, assessment.vehicles)
    if assessment.after_reversal:
        yield from _titled(sheet, Message("After the reversal, from head to tail, with their ranks at departure"))
        yield _vehicle_table(sheet, assessment.after_reversal)


def _vehicle_table(sheet: Sheet, counted: Sequence[Counted]) -> Flowable:
    head = [
        *(Message("Rank"), Message("Number"), Message("Remarks"), Message("Axles"), Message("Length (m)")),
        *(Message("Mass (t)"), Message("Regime"), Message("Lever"), Message("Braked weight (t)")),
    ]
    lengths = sheet.column([Decimal(item.vehicle.markings.length_m) for item in counted])
    masses = sheet.column([Decimal(item.gross_kg) / KG_PER_TONNE for item in counted])
    rows: list[list[Cell]] = [
        [
            str(item.position),
            _number(sheet, item.vehicle.number),
            sheet.text(remarks, NOTE) if (remarks := sheet.joined(*_remarks(item))) else "",
            str(item.vehicle.markings.axles),
            length,
            mass,
            sheet.say(item.regime if item.acts else None),
            sheet.say(LEVERS[item.lever]) if item.lever else "",
            str(item.braked_t),
        ]
        for item, length, mass in zip(counted, lengths, masses, strict=True)
    ]
    totals = sheet.assessment.totals()
    total: list[Cell] = [
        *("", sheet.say(Message("Total")), sheet.text(Message("length and mass rounded up"), NOTE)),
        *(sheet.say(totals[name]) for name in ("axles", "length_m", "mass_t")),
        *("", "", sheet.say(sum(item.braked_t for item in counted))),
    ]
    unbraked = [rank for rank, item in enumerate(counted, start=1) if not item.braked_t]
    last = len(rows) + 1
    return table(
        [[*map(sheet.say, head)], *rows, total],
        [11 * mm, 31 * mm, None, 14 * mm, 17 * mm, 17 * mm, 15 * mm, 19 * mm, 18 * mm],
        figures=[0, 3, 4, 5, 8],
        commands=[
            *(("BACKGROUND", (0, rank), (-1, rank), SHADE) for rank in unbraked),
            ("ALIGN", (6, 1), (6, -1), "CENTER"),
            ("FONTNAME", (-1, 1), (-1, -1), BOLD),
            ("FONT", (0, last), (-1, last), BOLD, 12, 14),
            ("LINEABOVE", (0, last), (-1, last), 1, INK),
            ("NOSPLIT", (0, last - 1), (-1, last)),
        ],
    )


def _remarks(item: Counted) -> list[object]:
    vehicle = item.vehicle
    kind, device = vehicle.markings.kind, vehicle.markings.brake.device
    is_dead = kind == "locomotive" and not vehicle.working
    return [
        Message("dead locomotive") if is_dead else kind != "wagon" and KINDS[kind],
        DEVICES[device] if device in ("pipe", "none") else BRAKE_STATES.get(item.brake_state),
        vehicle.declared_regime and Message("declared figures"),
        vehicle.markings.blocks and BLOCKS[vehicle.markings.blocks],
        vehicle.markings.holding_kn and Message("{figure} {unit}", figure=vehicle.markings.holding_kn, unit="kN"),
        vehicle.hand_brake_manned and Message("screw brake manned"),
        vehicle.pipe_closed_behind and Message("cock closed behind"),
        [DEFECTS[defect] for defect in vehicle.defects],
        vehicle.un_numbers and Message("UN {numbers}", numbers=vehicle.un_numbers),
        vehicle.danger_labels and Message("label {labels}", labels=vehicle.danger_labels),
        vehicle.exceptional and Message("exceptional consignment"),
    ]


def _number(sheet: Sheet, number: str) -> Cell:
    """A free identifier may be long, and must wrap."""
    shown = numbers.display(number)
    return (
        shown
        if numbers.is_european(numbers.key(number)) and len(shown) <= EUROPEAN_NUMBER_LENGTH
        else sheet.text(shown)
    )


def _titled(sheet: Sheet, title: Message) -> list[Flowable]:
    return [CondPageBreak(30 * mm), sheet.text(title, TABLE_HEADING)]
