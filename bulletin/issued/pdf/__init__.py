"""The bulletin on A4, in black on white and in large type: a driver reads it in a dim cab. No Django."""

from dataclasses import replace
from functools import partial

from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, PageBreak

from bulletin.formats.printing import BOLD, PAGE_HEIGHT, PAGE_WIDTH, build
from bulletin.issued.content import Particulars, Stamped
from bulletin.issued.pdf import front, lists
from bulletin.issued.pdf.sheet import Sheet
from regles.engine import Assessment
from regles.engine.result import VERDICTS
from vehicles.i18n import Message


def draft_pdf(assessment: Assessment, language: str, particulars: Particulars | None = None) -> bytes:
    """Marked as a draft on every page, with no number, QR code or place to sign."""
    return _pdf(Sheet(assessment, language, particulars))


def issued_pdf(assessment: Assessment, language: str, stamped: Stamped) -> bytes:
    if assessment.verdict == "refused":
        raise ValueError("A refused train has no bulletin")
    return _pdf(Sheet(assessment, language, stamped))


def _story(sheet: Sheet) -> list[Flowable]:
    return [
        *front.heading(sheet),
        *front.verdict(sheet),
        *front.restrictions(sheet),
        *front.totals(sheet),
        *front.percentages(sheet),
        *lists.consignments(sheet),
        *lists.sections(sheet),
        *front.observations(sheet),
        *front.brake_test(sheet),
        *front.signatures(sheet),
        *lists.vehicles(sheet),
        *lists.notes(sheet),
    ]


def _pdf(sheet: Sheet) -> bytes:
    """A train document that crosses borders gets the pages of each leg in turn."""
    train, legs = sheet.assessment.train, sheet.assessment.parts
    story = [each for leg in legs for each in (PageBreak(), *_story(replace(sheet, assessment=leg)))][1:]
    books = [leg.train.book.label for leg in legs]
    name = sheet.stamped.reference if sheet.stamped else sheet.say(front.NO_LEAVE)
    parts = [name, Message("Train {number}", number=train.number), sheet.day(train.date), books]
    return build(
        story,
        title=sheet.joined(front.TITLE, *parts[:3]),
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
