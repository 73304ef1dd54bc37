"""What the driver reads first: which train, at what speed, and with what figures."""

from collections import Counter
from collections.abc import Iterator, Sequence

from reportlab.lib.colors import white
from reportlab.lib.enums import TA_CENTER, TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.platypus import Flowable, Paragraph, Spacer

from bulletin.formats.printing import HEADING, INK, RULE, SMALL, STRONG, WIDTH, markup, style
from bulletin.issued.content import Briefing, Fact
from bulletin.issued.pdf.parts import LABEL, NO_LEAVE, NOT_CERTIFIED, grid, qr_code
from bulletin.issued.pdf.sheet import Sheet
from regles.engine.counting import Counted
from regles.engine.result import VERDICTS, ModePercents
from vehicles.i18n import Message
from vehicles.markings import BLOCKS

TITLE = Message("Brake bulletin")
QR_SIZE = 24 * mm

VALUE = style(12, bold=True)
LARGE = style(14, bold=True, leftIndent=14, bulletFontName=STRONG.fontName, bulletFontSize=11, spaceBefore=3)
LESS_LARGE = LARGE.clone("", fontSize=11, leading=13, spaceBefore=1)
REASON = style(9.5, leftIndent=14)

_DRAFT_RESULTS = {
    "compliant": Message("The check finds no fault."),
    "restricted": Message("The check finds a restriction."),
}
_RULED = ("GRID", (0, 0), (-1, -1), 0.5, RULE)
_TOTALS_SHARES = (0.09, 0.075, 0.11, 0.145, 0.13, 0.135, 0.115, 0.15)


def heading(sheet: Sheet) -> Iterator[Flowable]:
    train, known, stamped = sheet.assessment.train, sheet.particulars, sheet.stamped
    when = sheet.moment(known.departure) if known else sheet.day(train.date)
    way = known.leg.name if known else " … ".join(dict.fromkeys(train.sections[end].name for end in (0, -1)))
    if known and known.leg.count > 1:
        way = sheet.joined(way, Message("leg {number} of {count}", number=known.leg.number, count=known.leg.count))
    left = [
        sheet.text(sheet.joined(sheet.say(TITLE).upper(), known and known.yard_name), style(10, bold=True)),
        sheet.text(Message("Train {number}", number=train.number), style(23, bold=True, spaceAfter=3)),
        sheet.text(when, VALUE),
        sheet.text(way, VALUE),
    ]
    if stamped:
        middle = [sheet.text(stamped.reference, style(15, bold=True, alignment=TA_RIGHT))]
        if stamped.supersedes:
            replaces = Message("Cancels and replaces {reference}", reference=stamped.supersedes)
            middle.append(sheet.text(replaces, style(11, bold=True, alignment=TA_RIGHT)))
        middle.append(
            sheet.text(Message("Scan to accept it, and to see if it is still valid"), style(9, alignment=TA_RIGHT))
        )
        row = [left, middle, qr_code(stamped.state_url, QR_SIZE)]
        yield grid([row], [WIDTH - 84 * mm, 56 * mm, 28 * mm], 0, ("ALIGN", (2, 0), (2, 0), "RIGHT"))
    else:
        yield from left
    yield sheet.text(sheet.joined(train.book.label, train.book.status != "validated" and NOT_CERTIFIED), SMALL)
    yield Spacer(0, 5)


def verdict(sheet: Sheet, briefing: Briefing) -> Iterator[Flowable]:
    """Only an issued bulletin ever says that the train may leave."""
    assessment = sheet.assessment
    braking = Message("Braking {braking}", braking=assessment.braking)
    if briefing.need is None:
        lines = [
            sheet.text(sheet.say(VERDICTS["refused"]).upper(), style(32, True, textColor=white, alignment=TA_CENTER)),
            sheet.text(NO_LEAVE, style(14, True, textColor=white, alignment=TA_CENTER)),
        ]
        yield grid([[lines]], [WIDTH], 9, ("BACKGROUND", (0, 0), (-1, -1), INK))
        yield sheet.text(sheet.joined(assessment.train.category, assessment.braking and braking), VALUE)
        return
    words = VERDICTS[assessment.verdict] if sheet.stamped else NO_LEAVE
    lines = [sheet.text(sheet.say(words).upper(), style(20 if words is VERDICTS["compliant"] else 13, bold=True))]
    if not sheet.stamped:
        lines.append(sheet.text(_DRAFT_RESULTS[assessment.verdict], style(10)))
    lines.append(sheet.text(braking, VALUE))
    row = [
        lines,
        fact(sheet, briefing.runs_as, style(22 if len(briefing.runs_as.value) <= 7 else 14, bold=True)),
        fact(sheet, briefing.need, style(16, bold=True)),
        fact(sheet, briefing.speed, style(28, bold=True, alignment=TA_RIGHT)),
    ]
    frame = ("BOX", (0, 0), (-1, -1), 3, INK) if sheet.stamped else ("BOX", (0, 0), (-1, -1), 1.5, INK, 0, (5, 4))
    yield grid([row], [WIDTH - 124 * mm, 36 * mm, 32 * mm, 56 * mm], 6, frame, ("VALIGN", (0, 0), (-1, -1), "MIDDLE"))


def restrictions(sheet: Sheet, briefing: Briefing, is_brief: bool = False) -> Iterator[Flowable]:
    """Where the page is short of room, their reasons are left to `reasons`."""
    if errors := [sheet.say(found.message) for found in sheet.assessment.findings if found.severity == "error"]:
        yield sheet.text(Message("Why the train is refused"), HEADING)
        yield from (Paragraph(markup(sentence), LARGE, bulletText="■") for sentence in dict.fromkeys(errors))
    if briefing.restrictions:
        yield Spacer(0, 3)
    for each in briefing.restrictions:
        is_one_of_many = is_brief and len(briefing.restrictions) > 3
        yield Paragraph(markup(each.order), LESS_LARGE if is_one_of_many else LARGE, bulletText="▲")
        if each.reason and not is_brief:
            yield sheet.text(each.reason, REASON)


def reasons(sheet: Sheet, briefing: Briefing) -> Iterator[Flowable]:
    if explained := [each for each in briefing.restrictions if each.reason]:
        yield sheet.text(Message("Why the train is restricted"), HEADING)
        yield from (Paragraph(markup(f"{each.order} {each.reason}"), REASON, bulletText="•") for each in explained)


def totals(sheet: Sheet, briefing: Briefing) -> Iterator[Flowable]:
    shares = _TOTALS_SHARES[: len(briefing.totals)]
    yield Spacer(0, 6)
    yield _figures_row(sheet, briefing.totals, [share / sum(shares) for share in shares], size=15)


def percentages(sheet: Sheet) -> Iterator[Flowable]:
    """Where percentages are compared: the brakes that are cut in, κ, and the greatest need at the speeds allowed.

    A train that brakes in both modes has a row for each, since a need is met only by its own mode's percentage.
    """
    modes = sheet.assessment.modes
    if not modes:
        return

    def row(facts: Sequence[tuple[Message, object]], shares: Sequence[float]) -> Flowable:
        return _figures_row(
            sheet, [Fact(label=sheet.say(label), value=sheet.say(value)) for label, value in facts], shares, 12
        )

    cut_in = (Message("Brakes cut in"), _brakes_cut_in(sheet.assessment.vehicles))
    if len(modes) == 1:
        yield row([cut_in, *_factor_and_need(sheet, modes[0])], (0.7, 0.18, 0.12))
        return
    yield row([cut_in], (1,))
    for mode in modes:
        facts = [(Message("By the tables for"), mode.braking), (Message("% after κ"), sheet.say(mode.available, "%"))]
        yield row([*facts, *_factor_and_need(sheet, mode)], (0.535, 0.165, 0.18, 0.12))


def screens(sheet: Sheet, briefing: Briefing) -> Iterator[Flowable]:
    """A row for each system, read from left to right as it is typed."""
    for screen in briefing.screens:
        name = sheet.text(screen.name, style(13, True, textColor=white, alignment=TA_CENTER))
        cells = [fact(sheet, each, style(15, bold=True)) for each in screen.facts]
        notes = [sheet.text(note, style(8.5)) for note in screen.notes]
        width = (WIDTH - 18 * mm) / 5
        # A short row has room for its notes beside it.
        beside = [notes] if len(cells) < 5 else []
        widths = [18 * mm, *[width] * len(cells), *[width * (5 - len(cells))] * len(beside)]
        looks = [_RULED, ("BACKGROUND", (0, 0), (0, 0), INK), ("VALIGN", (0, 0), (-1, -1), "MIDDLE")]
        yield Spacer(0, 4)
        yield grid([[name, *cells, *beside]], widths, 3, *looks)
        if not beside:
            yield from (sheet.text(note, STRONG) for note in screen.notes)


def fact(sheet: Sheet, shown: Fact, look: ParagraphStyle) -> list[Paragraph]:
    small = LABEL.clone("", alignment=look.alignment)
    lines = [sheet.text(shown.label, small), sheet.text(shown.value, look)]
    return [*lines, sheet.text(f"({shown.note})", small)] if shown.note else lines


def _factor_and_need(sheet: Sheet, mode: ModePercents) -> list[tuple[Message, object]]:
    return [(Message("Length factor κ"), mode.length_factor), (Message("% required"), sheet.say(mode.required, "%"))]


def _figures_row(sheet: Sheet, facts: Sequence[Fact], shares: Sequence[float], size: int) -> Flowable:
    cells = [fact(sheet, each, style(size, bold=True)) for each in facts]
    return grid([cells], [WIDTH * share for share in shares], 3, _RULED)


def _brakes_cut_in(vehicles: Sequence[Counted]) -> Message | int:
    """Their number, then by regime, and by kind of block where that is known."""
    acting = [item for item in vehicles if item.acts]
    regimes = Counter(item.regime for item in acting).most_common()
    blocks = Counter(BLOCKS[kind] for item in acting if (kind := item.vehicle.markings.blocks)).most_common()
    kinds = [Message("{count} in {regime}", count=count, regime=regime) for regime, count in regimes]
    kinds += [Message("{count} × {kind}", count=count, kind=kind) for kind, count in blocks]
    return Message("{count}, of which {kinds}", count=len(acting), kinds=kinds) if acting else 0
