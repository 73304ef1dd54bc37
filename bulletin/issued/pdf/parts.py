"""The small pieces from which both layouts are put together."""

from collections.abc import Sequence
from typing import Any

from reportlab.graphics.barcode.qr import QrCode
from reportlab.platypus import Flowable, Table

from bulletin.formats.printing import BODY, MUTED, PAGE_HEIGHT, WIDTH, style
from vehicles.i18n import Message

NO_LEAVE = Message("Draft: not a leave to run")
NOT_CERTIFIED = Message("This rule book is not certified: the operator's consigne prevails.")

LABEL = style(8.5, textColor=MUTED)


def grid(rows: Sequence[Any], widths: Sequence[float], padding: float, *more: tuple[Any, ...]) -> Table:
    pads = [(f"{side}PADDING", (0, 0), (-1, -1), padding) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")]
    looks: list[Any] = [("FONT", (0, 0), (-1, -1), BODY.fontName), ("VALIGN", (0, 0), (-1, -1), "TOP"), *pads, *more]
    table = Table(rows, widths, style=looks, hAlign="LEFT")
    # Only absurd names or lists make a row taller than half a page; it is then cut, rather than refused.
    table.splitInRow = int(table.wrap(WIDTH, PAGE_HEIGHT)[1] > PAGE_HEIGHT / 2)
    return table


def height_of(story: Sequence[Flowable], width: float = WIDTH) -> float:
    return sum(each.wrap(width, PAGE_HEIGHT)[1] + each.getSpaceBefore() + each.getSpaceAfter() for each in story)


def qr_code(address: str, size: float) -> Flowable:
    code: Flowable = QrCode(address, width=size, height=size, qrLevel="M", qrBorder=0)
    return code
