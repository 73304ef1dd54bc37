"""The bulletin on A4, in black on white and in large type: a driver reads it in a dim cab. No Django."""

from collections.abc import Iterable
from functools import partial
from typing import Literal

from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import CondPageBreak, Flowable, PageBreak

from bulletin.formats.printing import BOLD, FRAME_HEIGHT, PAGE_HEIGHT, PAGE_WIDTH, build
from bulletin.issued.content import Briefing, Particulars, Stamped
from bulletin.issued.pdf import front, international, lists, topics
from bulletin.issued.pdf.briefing import briefing_of
from bulletin.issued.pdf.parts import NO_LEAVE, height_of
from bulletin.issued.pdf.sheet import Sheet
from regles.engine import Assessment
from regles.engine.failures import Failures, single_failures
from regles.engine.result import VERDICTS
from vehicles.i18n import Message

Layout = Literal["bulletin", "international"]


def draft_pdf(
    assessment: Assessment, language: str, particulars: Particulars | None = None, layout: Layout = "bulletin"
) -> bytes:
    """Marked as a draft on every page, with no number, QR code or place to sign.

    A train document that crosses borders gets the pages of each leg in turn.
    """
    whole = Sheet(assessment, language, particulars)
    legs = [Sheet(leg, language, particulars) for leg in assessment.parts]
    if layout == "international":
        return _pdf(whole, international.TITLE, map(international.story, legs))
    return _pdf(whole, front.TITLE, [_story(leg, briefing_of(leg, failures_of(leg.assessment))) for leg in legs])


def issued_pdf(assessment: Assessment, language: str, stamped: Stamped, briefing: Briefing | None = None) -> bytes:
    """Give the `briefing` if it is at hand, since it takes a judgement for each brake."""
    sheet = _issued(assessment, language, stamped)
    return _pdf(sheet, front.TITLE, [_story(sheet, briefing or briefing_of(sheet, failures_of(assessment)))])


def international_pdf(assessment: Assessment, stamped: Stamped, briefings: dict[str, Briefing] | None = None) -> bytes:
    """One file serves both languages. Give the `briefings`, by language, if they are at hand."""
    sheet = _issued(assessment, "fr", stamped)
    return _pdf(sheet, international.TITLE, [international.story(sheet, briefings)])


def failures_of(assessment: Assessment) -> Failures | None:
    return None if assessment.verdict == "refused" else single_failures(assessment)


def _issued(assessment: Assessment, language: str, stamped: Stamped) -> Sheet:
    if assessment.verdict == "refused":
        raise ValueError("A refused train has no bulletin")
    return Sheet(assessment, language, stamped)


def _story(sheet: Sheet, briefing: Briefing) -> list[Flowable]:
    """Page 1 is enough to drive by. Where it is short of room, details move to the next page, and then observations."""
    first, details = _for_driving(sheet, briefing, is_brief=False), []
    observations = list(topics.observations(sheet, briefing))
    if not sheet.is_refused and height_of(first + observations) > FRAME_HEIGHT:
        first = _for_driving(sheet, briefing, is_brief=True)
        details = [*topics.in_full(sheet, briefing), *front.reasons(sheet, briefing)]
        if height_of(first) < FRAME_HEIGHT < height_of(first + observations):
            observations = [
                *topics.observations_elsewhere(sheet, briefing),
                CondPageBreak(FRAME_HEIGHT / 2),
                *observations,
            ]
    signing = list(topics.signing(sheet))
    # The test and the signatures stay together.
    signing.insert(0, CondPageBreak(min(height_of(signing), FRAME_HEIGHT / 2)))
    return [
        *first,
        *observations,
        *signing,
        *lists.sections(sheet),
        *details,
        *lists.vehicles(sheet),
        *lists.notes(sheet),
        *lists.ticks(sheet),
    ]


def _for_driving(sheet: Sheet, briefing: Briefing, is_brief: bool) -> list[Flowable]:
    return [
        *front.heading(sheet),
        *front.verdict(sheet, briefing),
        *front.restrictions(sheet, briefing, is_brief),
        *front.totals(sheet, briefing),
        *front.percentages(sheet),
        *front.screens(sheet, briefing),
        *topics.for_driving(sheet, briefing, is_brief),
    ]


def _pdf(sheet: Sheet, title: Message, stories: Iterable[list[Flowable]]) -> bytes:
    train = sheet.assessment.train
    books = [leg.train.book.label for leg in sheet.assessment.parts]
    name = sheet.stamped.reference if sheet.stamped else sheet.say(NO_LEAVE)
    parts = [name, Message("Train {number}", number=train.number), sheet.day(train.date), books]
    return build(
        [each for story in stories for each in (PageBreak(), *story)][1:],
        title=sheet.joined(title, *parts[:3]),
        language=sheet.language,
        footer=sheet.joined(*parts),
        decorate=None if sheet.stamped else partial(_watermark, sheet),
    )


def _watermark(sheet: Sheet, canvas: Canvas, page: int) -> None:
    words = sheet.say(VERDICTS["refused"] if sheet.is_refused else Message("draft")).upper()
    canvas.translate(PAGE_WIDTH / 2, PAGE_HEIGHT / 2)
    canvas.rotate(55)
    size = min(150, 760 / canvas.stringWidth(words, BOLD, 1))
    canvas.setFont(BOLD, size)
    canvas.setFillGray(0.85)
    canvas.drawCentredString(0, -size / 3, words)
