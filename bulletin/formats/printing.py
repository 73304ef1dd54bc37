"""What every PDF shares: A4 pages, fonts, styles, and users' text kept as text. No Django.

story = [text("Łódź <b>", TITLE), table([["Name", "t"], [text(name), "12"]], [None, 20 * mm], figures=[1])]
build(story, title="…", language="fr", footer="…")
"""

import io
import threading
import unicodedata
from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import font_source_sans_pro
from reportlab.lib import colors
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, PageTemplate, Paragraph, Table

PAGE_WIDTH, PAGE_HEIGHT = A4
MARGIN = 14 * mm
WIDTH = PAGE_WIDTH - 2 * MARGIN
FRAME_HEIGHT = PAGE_HEIGHT - 2 * MARGIN - mm
PADDING = 4

INK, MUTED, RULE, SHADE = colors.black, colors.Color(0.25, 0.25, 0.25), colors.gray, colors.Color(0.92, 0.92, 0.92)

# reportlab's own fonts have no Ł.
REGULAR, BOLD = "SourceSansPro-Regular", "SourceSansPro-Bold"
_FONTS = [TTFont(name, Path(font_source_sans_pro.font_directory, f"{name}.ttf")) for name in (REGULAR, BOLD)]
for _font in _FONTS:
    pdfmetrics.registerFont(_font)
pdfmetrics.registerFontFamily(REGULAR, normal=REGULAR, bold=BOLD)
_GLYPHS = frozenset(map(chr, _FONTS[0].face.charToGlyph))

# A font's reader keeps its place in the file, so two threads can't embed it at once.
_building = threading.Lock()

Cell = str | Flowable | Sequence[Flowable]
Decoration = Callable[[Canvas, int], None]
"""Draws under a page's content, given the page's number."""


def style(size: float, bold: bool = False, **more: Any) -> ParagraphStyle:
    font = BOLD if bold else REGULAR
    return ParagraphStyle("", fontName=font, fontSize=size, leading=size * 1.2, embeddedHyphenation=1, **more)


TITLE = style(20, bold=True)
HEADING = style(12, bold=True, spaceBefore=10, spaceAfter=3, keepWithNext=True)
BODY = style(10.5)
STRONG = style(10.5, bold=True)
SMALL = style(8.5, textColor=MUTED)
COLUMN_HEAD = style(9, bold=True)
FIGURE_HEAD = style(9, bold=True, alignment=2)


def printable(value: object) -> str:
    """On one line. A character that the font lacks is spelled out, so that two different names never print alike."""
    return "".join(map(_glyph, unicodedata.normalize("NFC", str(value))))


def _glyph(character: str) -> str:
    if character.isspace():
        return "\N{NO-BREAK SPACE}" if character in "\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}" else " "
    return character if character in _GLYPHS and character.isprintable() else f"[U+{ord(character):04X}]"


def markup(value: object) -> str:
    """Text that is safe inside a paragraph's own tags."""
    return escape(printable(value))


def text(value: object, look: ParagraphStyle = BODY) -> Paragraph:
    """A paragraph that wraps, and in which nothing is read as markup."""
    return Paragraph(markup(value), look)


def shortened(value: object, width: float, font: str, size: float) -> str:
    """For a line that can't wrap."""
    whole = line = printable(value)
    while whole and pdfmetrics.stringWidth(line, font, size) > width:
        whole = whole[:-1]
        line = f"{whole}…"
    return line


def table(
    rows: Sequence[Sequence[Cell]],
    widths: Sequence[float | None],
    figures: Collection[int] = (),
    commands: Sequence[tuple[Any, ...]] = (),
) -> Table:
    """As wide as the page; columns of no width share what is left. The first row is repeated on every page.

    A string doesn't wrap: give `text(…)` for what may be long. The columns in `figures` are aligned right.
    """
    spare = (WIDTH - sum(filter(None, widths))) / max(1, list(widths).count(None))
    head = [
        text(cell, FIGURE_HEAD if column in figures else COLUMN_HEAD) if isinstance(cell, str) else cell
        for column, cell in enumerate(rows[0])
    ]
    body = [[printable(cell) if isinstance(cell, str) else cell for cell in row] for row in rows[1:]]
    looks: list[Any] = [
        ("FONT", (0, 0), (-1, -1), REGULAR, BODY.fontSize, BODY.leading),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("VALIGN", (0, 0), (-1, 0), "BOTTOM"),
        ("LEFTPADDING", (0, 0), (-1, -1), PADDING),
        ("RIGHTPADDING", (0, 0), (-1, -1), PADDING),
        ("TOPPADDING", (0, 0), (-1, -1), 1.5),
        ("BOTTOMPADDING", (0, 0), (-1, -1), 3),
        ("LINEBELOW", (0, 1), (-1, -1), 0.25, RULE),
        ("LINEBELOW", (0, 0), (-1, 0), 1, INK),
        *(("ALIGN", (column, 0), (column, -1), "RIGHT") for column in figures),
        *commands,
    ]
    return Table([head, *body], [width or spare for width in widths], style=looks, repeatRows=1)


def build(
    story: Sequence[Flowable], *, title: str, language: str, footer: str, decorate: Decoration | None = None
) -> bytes:
    """The same story always gives the same bytes. Each page carries the footer, and its number out of all."""

    def begin_page(canvas: Canvas, _: BaseDocTemplate) -> None:
        if decorate:
            canvas.saveState()
            decorate(canvas, canvas.getPageNumber())
            canvas.restoreState()
        canvas.setFont(REGULAR, 9)
        canvas.drawString(MARGIN, 9 * mm, shortened(footer, WIDTH - 20 * mm, REGULAR, 9))
        canvas.doForm(f"folio{canvas.getPageNumber()}")

    output = io.BytesIO()
    frame = Frame(MARGIN, MARGIN + mm, WIDTH, FRAME_HEIGHT, 0, 0, 0, 0)
    document = BaseDocTemplate(
        output,
        pagesize=A4,
        pageTemplates=[PageTemplate(frames=[frame], onPage=begin_page)],
        title=printable(title),
        author="",
        subject="",
        creator="bulletin",
        lang=language,
        invariant=1,
        initialFontName=REGULAR,
    )
    with _building:
        document.build(list(story), canvasmaker=_NumberingCanvas)
    return output.getvalue()


class _NumberingCanvas(Canvas):
    """Fills in each page's “2 / 5” once the count is known."""

    def save(self) -> None:
        count = self.getPageNumber() - 1
        for number in range(1, count + 1):
            self.beginForm(f"folio{number}")
            self.setFont(BOLD, 9)
            self.drawRightString(PAGE_WIDTH - MARGIN, 9 * mm, f"{number} / {count}")
            self.endForm()
        super().save()
