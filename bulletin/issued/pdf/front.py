"""What the driver reads first: which train, at what speed, and who vouches for it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from reportlab.graphics.barcode.qr import QrCode
from reportlab.lib.colors import white
from reportlab.lib.enums import TA_CENTER, TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.platypus import CondPageBreak, Flowable, Paragraph, Spacer, Table

from bulletin.formats.printing import BODY, HEADING, INK, MUTED, PAGE_HEIGHT, RULE, SMALL, STRONG, WIDTH, markup, style
from bulletin.issued.pdf.sheet import Sheet
from bulletin.trains.coupling import due_at_reversal, is_one_person, name_of_test
from regles.engine.codes import Trait
from regles.engine.counting import Counted
from regles.engine.findings import Finding
from regles.engine.result import VERDICTS, ModePercents
from vehicles.i18n import Message, in_sequence
from vehicles.markings import BLOCKS

TITLE = Message("Brake bulletin")
NO_LEAVE = Message("Draft: not a leave to run")

QR_SIZE = 27 * mm
# The brake test and the signatures stay on one page.
SIGNING_HEIGHT = 42 * mm
LABEL = style(9, textColor=MUTED)
VALUE = style(12, bold=True)
LARGE = style(14, bold=True, leftIndent=14, bulletFontName=STRONG.fontName, bulletFontSize=11, spaceAfter=3)
REASON = style(10.5, leftIndent=14, spaceAfter=4)
REMARK = style(10.5, leftIndent=10, bulletFontName=BODY.fontName, spaceAfter=1)

_DRAFT_RESULTS = {
    "compliant": Message("The check finds no fault."),
    "restricted": Message("The check finds a restriction."),
}


def heading(sheet: Sheet) -> Iterator[Flowable]:
    train, known, stamped = sheet.assessment.train, sheet.particulars, sheet.stamped
    when = sheet.moment(known.departure) if known else sheet.day(train.date)
    way = known.leg.name if known else " … ".join(dict.fromkeys(train.sections[end].name for end in (0, -1)))
    if known and known.leg.count > 1:
        way = sheet.joined(way, Message("leg {number} of {count}", number=known.leg.number, count=known.leg.count))
    left = [
        sheet.text(sheet.say(TITLE).upper(), VALUE),
        sheet.text(Message("Train {number}", number=train.number), style(28, bold=True)),
        sheet.text(when, style(14, bold=True)),
        sheet.text(way, style(14, bold=True)),
    ]
    if stamped:
        middle = [sheet.text(stamped.reference, style(15, bold=True, alignment=TA_RIGHT))]
        if stamped.supersedes:
            replaces = Message("Cancels and replaces {reference}", reference=stamped.supersedes)
            middle.append(sheet.text(replaces, style(11, bold=True, alignment=TA_RIGHT)))
        middle.append(sheet.text(Message("Scan to see if it is still valid"), style(9, alignment=TA_RIGHT)))
        code = QrCode(stamped.state_url, width=QR_SIZE, height=QR_SIZE, qrLevel="M", qrBorder=0)
        widths = [WIDTH - 82 * mm, 50 * mm, 32 * mm]
        yield _grid([[left, middle, code]], widths, 0, ("ALIGN", (2, 0), (2, 0), "RIGHT"))
    else:
        yield from left
    yield Spacer(0, 6)
    category = train.book.categories[train.category].title.render(sheet.language)
    if train.category.lower() not in category.lower():
        category = sheet.joined(train.category, category)
    facts: list[tuple[Message, object]] = [
        (Message("Category"), category),
        (Message("Braking"), sheet.assessment.braking),
        (Message("Rule book"), train.book.label),
    ]
    if known:
        facts.append((Message("Yard"), known.yard_name))
    widths = [WIDTH * share for share in (0.35, 0.12, 0.3, 0.23)]
    yield _grid([_labelled(sheet, facts, VALUE)], widths[: len(facts)], 0, ("RIGHTPADDING", (0, 0), (-1, -1), 8))
    if train.book.status != "validated":
        yield sheet.text(Message("This rule book is not certified: the operator's consigne prevails."), SMALL)
    yield Spacer(0, 7)


def verdict(sheet: Sheet) -> Iterator[Flowable]:
    """Only an issued bulletin ever says that the train may leave."""
    assessment = sheet.assessment
    if sheet.is_refused:
        lines = [
            sheet.text(sheet.say(VERDICTS["refused"]).upper(), style(32, True, textColor=white, alignment=TA_CENTER)),
            sheet.text(NO_LEAVE, style(14, True, textColor=white, alignment=TA_CENTER)),
        ]
        yield _grid([[lines]], [WIDTH], 9, ("BACKGROUND", (0, 0), (-1, -1), INK))
        return
    words = VERDICTS[assessment.verdict] if sheet.stamped else NO_LEAVE
    lines = [sheet.text(sheet.say(words).upper(), style(20 if sheet.stamped else 17, bold=True))]
    if not sheet.stamped:
        lines.append(sheet.text(_DRAFT_RESULTS[assessment.verdict], style(12)))
    varies = any(row.speed_kmh != assessment.speed_kmh for row in assessment.sections)
    label = Message("Lowest limit: see each section") if varies else Message("Maximum speed")
    speed = [
        sheet.text(label, style(10, alignment=TA_RIGHT)),
        sheet.text(sheet.say(assessment.speed_kmh, "km/h"), style(32, bold=True, alignment=TA_RIGHT)),
    ]
    frame = ("BOX", (0, 0), (-1, -1), 3, INK) if sheet.stamped else ("BOX", (0, 0), (-1, -1), 1.5, INK, 0, (5, 4))
    yield _grid([[lines, speed]], [WIDTH - 68 * mm, 68 * mm], 7, frame, ("VALIGN", (0, 0), (-1, -1), "MIDDLE"))


def restrictions(sheet: Sheet) -> Iterator[Flowable]:
    findings = sheet.assessment.findings
    if errors := [found for found in findings if found.severity == "error"]:
        yield sheet.text(Message("Why the train is refused"), HEADING)
        yield from _listed(sheet, errors, LARGE, "■")
    if limits := [found for found in findings if _limits_speed(sheet, found)]:
        yield sheet.text(Message("Restrictions"), HEADING)
        for order, reason in dict.fromkeys(_order_and_reason(sheet, found.message) for found in limits):
            yield Paragraph(markup(order), LARGE, bulletText="▲")
            if reason:
                yield sheet.text(reason, REASON)


def observations(sheet: Sheet) -> Iterator[Flowable]:
    findings = sheet.assessment.findings
    remarks = [found for found in findings if found.severity != "error" and not _limits_speed(sheet, found)]
    yield sheet.text(Message("Observations"), HEADING)
    easings = sheet.particulars.easings if sheet.particulars else []
    yield from _listed(sheet, remarks, REMARK, "•")
    for easing in easings:
        words = Message(
            "{vehicle}: {change}, by {actor} on {moment}.",
            vehicle=easing.vehicle,
            change=easing.what[sheet.language],
            actor=easing.by,
            moment=sheet.moment(easing.at),
        )
        yield Paragraph(markup(sheet.say(words)), REMARK, bulletText="•")
    if not (remarks or easings):
        yield sheet.text(Message("No observation."))


def totals(sheet: Sheet) -> Iterator[Flowable]:
    figures = sheet.assessment.totals()
    facts = [
        (Message("Vehicles"), figures["vehicles"]),
        (Message("Axles"), figures["axles"]),
        (Message("Length"), sheet.say(figures["length_m"], "m")),
        (Message("Hauled mass"), sheet.say(figures["hauled_mass_t"], "t")),
        (Message("Total mass"), sheet.say(figures["mass_t"], "t")),
        (Message("Braked weight"), sheet.say(figures["braked_t"], "t")),
    ]
    if (after_factor := sheet.assessment.percent_after_factor) is None:
        facts.append((Message("Percentage"), sheet.say(figures["percent"], "%")))
    else:
        facts.append((Message("% after κ"), sheet.say(after_factor, "%")))
    yield Spacer(0, 8)
    yield _figures_row(sheet, facts, (0.11, 0.11, 0.15, 0.165, 0.165, 0.165, 0.135), size=18)


def percentages(sheet: Sheet) -> Iterator[Flowable]:
    """Where percentages are compared: the brakes that are cut in, κ, and the greatest need at the speeds allowed.

    A train that brakes in both modes has a row for each, since a need is met only by its own mode's percentage.
    """
    modes = sheet.assessment.modes
    if not modes:
        return
    cut_in = (Message("Brakes cut in"), _brakes_cut_in(sheet.assessment.vehicles))
    if len(modes) == 1:
        yield _figures_row(sheet, [cut_in, *_factor_and_need(sheet, modes[0])], (0.7, 0.165, 0.135))
        return
    yield _figures_row(sheet, [cut_in], (1,))
    for mode in modes:
        facts = [(Message("By the tables for"), mode.braking), (Message("% after κ"), sheet.say(mode.available, "%"))]
        yield _figures_row(sheet, [*facts, *_factor_and_need(sheet, mode)], (0.535, 0.165, 0.165, 0.135))


def _factor_and_need(sheet: Sheet, mode: ModePercents) -> list[tuple[Message, object]]:
    return [(Message("Length factor κ"), mode.length_factor), (Message("% required"), sheet.say(mode.required, "%"))]


def _figures_row(
    sheet: Sheet, facts: Sequence[tuple[Message, object]], shares: Sequence[float], size: int = 14
) -> Flowable:
    widths = [WIDTH * share for share in shares]
    return _grid([_labelled(sheet, facts, style(size, bold=True))], widths, 5, ("GRID", (0, 0), (-1, -1), 0.5, RULE))


def _brakes_cut_in(vehicles: Sequence[Counted]) -> Message | int:
    """Their number, then by regime, and by kind of block where that is known."""
    acting = [item for item in vehicles if item.acts]
    regimes = Counter(item.regime for item in acting).most_common()
    blocks = Counter(BLOCKS[kind] for item in acting if (kind := item.vehicle.markings.blocks)).most_common()
    kinds = [Message("{count} in {regime}", count=count, regime=regime) for regime, count in regimes]
    kinds += [Message("{count} × {kind}", count=count, kind=kind) for kind, count in blocks]
    return Message("{count}, of which {kinds}", count=len(acting), kinds=kinds) if acting else 0


def brake_test(sheet: Sheet) -> Iterator[Flowable]:
    if sheet.particulars is None:
        return
    yield CondPageBreak(SIGNING_HEIGHT if sheet.stamped else 0)
    yield sheet.text(Message("Brake test"), HEADING)
    if test := sheet.particulars.brake_test:
        words = Message(
            "Passed on {moment}: {test}. Applied by {one}; watched at the tail by {other}.",
            moment=sheet.moment(test.at),
            test=name_of_test(test.kind, test.names),
            one=test.applied_by,
            other=test.watched_by,
        )
        place = Message("Place: {place}.", place=test.place)
        yield sheet.text(in_sequence(words, place) if test.place else words)
        if is_one_person(test.applied_by, test.watched_by):
            yield sheet.text(Message("One person both applied the brake and watched it."), STRONG)
    else:
        yield sheet.text(Message("No valid brake test."), STRONG)
    if due := due_at_reversal(sheet.assessment):
        yield sheet.text(due, STRONG)


def signatures(sheet: Sheet) -> Iterator[Flowable]:
    if not (stamped := sheet.stamped):
        return
    issued = Message(
        "Settings confirmed and bulletin issued by {actor} on {moment}.",
        actor=stamped.issued_by,
        moment=sheet.moment(stamped.issued_at),
    )
    boxes = [
        [sheet.text(Message("Signature of the yard agent"), STRONG), sheet.text(issued, SMALL), Spacer(0, 11 * mm)],
        [sheet.text(Message("Signature of the driver"), STRONG), sheet.text(Message("Name and time"), SMALL)],
    ]
    yield Spacer(0, 9)
    yield _grid([boxes], [WIDTH / 2] * 2, 5, ("GRID", (0, 0), (-1, -1), 0.75, INK))


def _limits_speed(sheet: Sheet, finding: Finding) -> bool:
    """A temporary limit changes no verdict, but is as binding. A refused train is shown no speed in large type."""
    return not sheet.is_refused and Trait.LIMITS_SPEED in finding.code.traits


def _order_and_reason(sheet: Sheet, message: Message) -> tuple[str, str]:
    """The reason names the speed that was missed, which must not be read in large type."""
    sentence, parts = sheet.say(message), [message]
    for part in parts:
        if "reason" in part.figures and sentence.endswith(reason := sheet.say(part.figures["reason"])):
            return sentence.removesuffix(reason), reason
        parts += [figure for figure in part.figures.values() if isinstance(figure, Message)]
    return sentence, ""


def _listed(sheet: Sheet, findings: Sequence[Finding], look: ParagraphStyle, bullet: str) -> list[Flowable]:
    sentences = dict.fromkeys(sheet.say(found.message) for found in findings)
    return [Paragraph(markup(sentence), look, bulletText=bullet) for sentence in sentences]


def _labelled(sheet: Sheet, facts: Sequence[tuple[Message, object]], look: ParagraphStyle) -> list[list[Paragraph]]:
    return [[sheet.text(label, LABEL), sheet.text(value, look)] for label, value in facts]


def _grid(rows: Sequence[list[Any]], widths: Sequence[float], padding: float, *more: tuple[Any, ...]) -> Table:
    pads = [(f"{side}PADDING", (0, 0), (-1, -1), padding) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")]
    looks: list[Any] = [("FONT", (0, 0), (-1, -1), BODY.fontName), ("VALIGN", (0, 0), (-1, -1), "TOP"), *pads, *more]
    grid = Table(rows, widths, style=looks, hAlign="LEFT")
    # Only absurd names make a row taller than a page; it is then cut, rather than refused.
    grid.splitInRow = int(grid.wrap(WIDTH, PAGE_HEIGHT)[1] > PAGE_HEIGHT / 2)
    return grid
