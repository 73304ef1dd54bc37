"""A wagon list from the text of a PDF: by its ruled cells where it has them, or else by its alignment."""

import io
from bisect import bisect_left
from itertools import groupby
from typing import Any

from bulletin.formats.lists import aligned
from bulletin.formats.lists.aligned import Chunk
from bulletin.formats.lists.numbering import IN_TEXT, number_in
from bulletin.formats.sheets.apart import read_apart, serve
from bulletin.formats.sheets.layout import Layout, Merge, Table, with_merged_cells
from bulletin.formats.sheets.lines import too_large
from vehicles.i18n import Message
from vehicles.reading.faults import refusal

MOST_PAGES = 20
_MOST_CHARACTERS = 20_000
"""On one page."""
# In points: edges that are this close are one edge, and words whose tops are this close are on one line.
_NEAR = 2.5


def read_table(content: bytes) -> tuple[Table, str]:
    """Its cells, and its plain text for a list that has no header."""
    pages = read_apart(__name__, content)
    if pages == "pages":
        raise too_large(Message("A PDF has at most {most} pages.", most=MOST_PAGES))
    if not pages:
        raise refusal(Message("This PDF is damaged or locked. Ask for the list as XLSX or CSV."))
    for number, page in enumerate(pages, start=1):
        if not page["rows"] and (page["is_drawn"] or not any(each["rows"] for each in pages)):
            message = Message(
                "This page of the PDF has no text: it is a scan or a picture. Ask for the list as a spreadsheet, "
                "or type it in."
            )
            raise refusal(message, Message("page {number}", number=number))
    is_ruled = all(page["cells"] is not None for page in pages)
    rows = [row for page in pages for row in page["cells" if is_ruled else "rows"]]
    numbered = [
        (number, [Chunk(left, right, text, tuple(strikes)) for left, right, text, strikes, _ in row])
        for number, row in enumerate(rows, start=1)
    ]
    text = "\n".join("   ".join(chunk.text for chunk in chunks) for _, chunks in numbered)
    return _ruled_table(rows, numbered, _edges(pages)) if is_ruled else aligned.as_table(numbered), text


def _edges(pages: list[Any]) -> list[float]:
    """Where the columns start. A page with no vehicle, such as a brake sheet after the list, has columns of its own."""
    listing = [
        page for page in pages if sum(bool(number_in(" ".join(each[2] for each in row))) for row in page["cells"]) > 1
    ]
    edges: list[float] = []
    for left in sorted(each[0] for page in listing or pages for row in page["cells"] for each in row if each[4]):
        if not edges or left > edges[-1] + _NEAR:
            edges.append(left)
    return edges


def _ruled_table(rows: list[Any], numbered: list[aligned.Row], edges: list[float]) -> Table:
    """A ruled cell comes with the number of rows that it spans; text outside the rules comes with 0."""
    layout, lines = Layout(), []
    for row, (number, chunks) in zip(rows, numbered, strict=True):
        is_ruled = any(each[4] for each in row)
        places = [bisect_left(edges, chunk.left - _NEAR) if is_ruled else 0 for chunk in chunks]
        lines.append(aligned.line_of(number, chunks, places, layout))
        for (*_, height), chunk, first in zip(row, chunks, places, strict=True):
            last = bisect_left(edges, chunk.right - _NEAR) - 1
            if height > 1 or (height and last > first):
                layout.merge(Merge(number, number + height - 1, first, max(last, first)))
    return Table("", list(with_merged_cells(lines, layout)), layout)


def _read(content: bytes) -> Any:
    """In the other process: plain values, or the name of the limit that is passed."""
    import pdfplumber

    with pdfplumber.open(io.BytesIO(content)) as document:
        if len(document.pages) > MOST_PAGES:
            return "pages"
        return [_page(page) for page in document.pages]


def _page(page: Any) -> dict[str, Any]:
    if len(page.chars) > _MOST_CHARACTERS:
        raise MemoryError
    words = page.dedupe_chars().extract_words(x_tolerance_ratio=0.15, y_tolerance=1)
    strokes = [
        each for each in (*page.lines, *page.rects, *page.curves) if each["height"] < min(_NEAR, each["width"] / 2)
    ]
    strokes += [note | {"top": _middle(note), "bottom": _middle(note)} for note in page.annots if _strikes_out(note)]
    crossing = []
    for word in words:
        through = [stroke for stroke in strokes if _crosses(stroke, word)]
        word["struck"] = bool(through)
        crossing += through
    rows = [chunks for _, chunks in _rows_of(words)]
    boxes = set(map(_box, crossing))
    tables = page.filter(lambda each: _box(each) not in boxes).find_tables()
    found = {"rows": rows, "cells": _cells(tables, words), "is_drawn": bool(page.images or page.curves)}
    page.close()
    return found


def _strikes_out(annotation: dict[str, Any]) -> bool:
    return getattr(annotation["data"].get("Subtype"), "name", "") == "StrikeOut"


def _middle(box: dict[str, Any]) -> float:
    return float(box["top"] + box["bottom"]) / 2


def _crosses(stroke: dict[str, Any], word: dict[str, Any]) -> bool:
    is_level = abs(_middle(stroke) - _middle(word)) < 0.25 * (word["bottom"] - word["top"])
    covered = min(stroke["x1"], word["x1"]) - max(stroke["x0"], word["x0"])
    return bool(is_level and covered > (word["x1"] - word["x0"]) / 2)


def _lines_of(words: list[Any]) -> list[list[Any]]:
    lines: list[list[Any]] = []
    for word in sorted(words, key=_middle):
        if lines and _middle(word) - _middle(lines[-1][0]) <= _NEAR:
            lines[-1].append(word)
        else:
            lines.append([word])
    return [sorted(line, key=lambda word: word["x0"]) for line in lines]


def _rows_of(words: list[Any]) -> list[tuple[float, list[list[Any]]]]:
    """The top of each line, and its chunks as [left, right, text, strikes, 0]."""
    # A figure at the right of one column may touch a text at the left of the next, which starts under its header.
    widest = max((chunks for _, chunks in _chunked(words, [])), key=len, default=[])
    return _chunked(words, [chunk[0] for chunk in widest])


def _chunked(words: list[Any], starts: list[float]) -> list[tuple[float, list[list[Any]]]]:
    rows = []
    for line in _lines_of(words):
        text = " ".join(word["text"] for word in line)
        number = number_in(text)
        start, end = number.span() if number else (0, 0)
        chunks: list[list[Any]] = []
        at = 0
        for word in line:
            # A space is about a third of the height, and a whole letter in a typewriter's font.
            space = max(0.4 * (word["bottom"] - word["top"]), 1.15 * (word["x1"] - word["x0"]) / len(word["text"]))
            is_near = bool(chunks) and word["x0"] - chunks[-1][1] <= space and at not in (start, end + 1 if end else 0)
            is_near = is_near and not any(abs(word["x0"] - left) < 0.3 for left in starts)
            if is_near or start < at < end:
                chunks[-1][1:4] = word["x1"], f"{chunks[-1][2]} {word['text']}", [*chunks[-1][3], word["struck"]]
            else:
                chunks.append([word["x0"], word["x1"], word["text"], [word["struck"]], 0])
            at += len(word["text"]) + 1
        rows.append((line[0]["top"], chunks))
    return rows


def _cells(tables: list[Any], words: list[Any]) -> list[list[Any]] | None:
    """Rows of [left, right, text, strikes, rows spanned]; None unless each vehicle has a ruled row of its own."""
    boxes = sorted({box for table in tables for box in table.cells}, key=lambda box: (round(box[1]), box[0]))
    inside: dict[Any, list[Any]] = {}
    for word in words:
        x, y = (word["x0"] + word["x1"]) / 2, _middle(word)
        inside.setdefault(next((b for b in boxes if b[0] <= x < b[2] and b[1] <= y < b[3]), None), []).append(word)
    outside = _rows_of(inside.pop(None, []))
    tops = sorted({round(box[1]) for box in inside})
    rows = list(outside)
    for top, row in groupby((box for box in boxes if box in inside), lambda box: round(box[1])):
        cells = []
        for box in row:
            text = "\n".join(" ".join(word["text"] for word in line) for line in _lines_of(inside[box]))
            height = sum(top <= other < box[3] - _NEAR for other in tops)
            cells.append([box[0], box[2], text, [word["struck"] for word in inside[box]], max(height, 1)])
        rows.append((top, cells))
    is_crowded = any(len(IN_TEXT.findall(cell[2])) > 1 for _, row in rows for cell in row)
    stray = sum(bool(IN_TEXT.fullmatch(chunk[2])) for _, row in outside for chunk in row)
    if is_crowded or stray > 1 or (stray and not inside):
        return None
    return [row for _, row in sorted(rows, key=lambda row: row[0])]


def _box(drawn: dict[str, Any]) -> tuple[object, ...]:
    """What it is and where it lies on the page."""
    return tuple(drawn.get(key) for key in ("object_type", "x0", "x1", "top", "bottom"))


if __name__ == "__main__":
    serve(_read)
