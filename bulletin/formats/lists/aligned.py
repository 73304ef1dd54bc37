"""Cells from text that is only laid out in columns: with spaces in an e-mail, or by position in a PDF."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from bulletin.formats.lists.numbering import IN_TEXT, number_in
from bulletin.formats.sheets import Cell, Line
from bulletin.formats.sheets.layout import Layout, Merge, Table
from bulletin.formats.sheets.lines import MOST_COLUMNS, too_wide

_SLACK = 0.4
_CHUNK = re.compile(r"\S+(?: \S+)*")


class Chunk(NamedTuple):
    """Words with no wide gap between them."""

    left: float
    right: float
    text: str
    strikes: tuple[bool, ...] = ()
    """Whether each of its words is struck through."""


Row = tuple[int, list[Chunk]]
Span = tuple[float, float]


def chunks_of(line: str) -> list[Chunk]:
    """A vehicle's number is a chunk by itself, however little space there is around it."""
    line = line.expandtabs().replace("\xa0\xa0", "  ")
    number = number_in(line)
    bounds = [0, *(number.span() if number else ()), len(line)]
    chunks = []
    for index, (start, end) in enumerate(pairwise(bounds)):
        spans = [(start, end)] if index == 1 else [found.span() for found in _CHUNK.finditer(line, start, end)]
        chunks += [Chunk(left, right, line[left:right]) for left, right in spans]
    return chunks


def as_table(rows: Sequence[Row]) -> Table:
    """The rows of vehicles show where the columns are. Other rows are fitted to them."""
    vehicles = [row for row in rows if len(row[1]) > 1 and any(IN_TEXT.fullmatch(chunk.text) for chunk in row[1])]
    if not vehicles:
        return Table("", [Line(number, [chunk.text for chunk in chunks]) for number, chunks in rows], Layout())
    spans = _spans([chunk for _, chunks in vehicles for chunk in chunks])
    above = [chunks for number, chunks in rows if number < vehicles[0][0] and len(chunks) > 1]
    header = max(above, key=len, default=[])
    # With no blank cell anywhere, the order says all, however ragged the spacing.
    is_full = {len(chunks) for _, chunks in vehicles} == {len(header)}
    by_order = len(header) if is_full or len(header) == len(spans) else 0
    if not by_order:
        spans = _from_left_edges(spans, header) or _with_headers(spans, header)
    table = Table("", [], Layout())
    for number, chunks in rows:
        places = range(by_order) if len(chunks) == by_order else [_column(chunk, spans) for chunk in chunks]
        table.lines.append(line_of(number, chunks, places, table.layout))
        if number < vehicles[0][0] and len(chunks) != by_order:
            _note_groups(number, chunks, spans, table)
    return table


def line_of(number: int, chunks: Sequence[Chunk], places: Sequence[int], layout: Layout) -> Line:
    if max(places) >= MOST_COLUMNS:
        raise too_wide(number)
    found: list[Cell] = [None] * (max(places) + 1)
    for chunk, index in zip(chunks, places, strict=True):
        # Two chunks in one column stay apart, so that “6” and “296” are never read as one figure.
        found[index] = chunk.text if found[index] is None else f"{found[index]} · {chunk.text}"
        if any(chunk.strikes):
            layout.strike(number, index, wholly=all(chunk.strikes))
    return Line(number, found)


def _spans(chunks: Sequence[Chunk]) -> list[Span]:
    spans: list[Span] = []
    for left, right, *_ in sorted(chunks):
        if spans and left < spans[-1][1]:
            spans[-1] = spans[-1][0], max(right, spans[-1][1])
        else:
            spans.append((left, right))
    return spans


def _overlap(chunk: Chunk, span: Span) -> float:
    """Negative where they are apart."""
    return min(chunk.right, span[1]) - max(chunk.left, span[0])


def _from_left_edges(spans: list[Span], header: Sequence[Chunk]) -> list[Span]:
    """A spreadsheet prints headers at the left of their columns and figures at the right, out from under them."""
    if not header or all(any(_overlap(chunk, span) > 0 for chunk in header) for span in spans):
        return []
    edges = [chunk.left - _SLACK for chunk in header] + [max(spans[-1][1], header[-1].right) + _SLACK]
    columns = list(pairwise(edges))
    within = [[span for span in spans if left <= span[0] and span[1] <= right + 2 * _SLACK] for left, right in columns]
    return columns if sum(map(len, within)) == len(spans) and max(map(len, within)) == 1 else []


def _with_headers(spans: list[Span], header: Sequence[Chunk]) -> list[Span]:
    """A header over no figure is a column that is blank today."""
    blank = [(chunk.left, chunk.right) for chunk in header if all(_overlap(chunk, span) <= 0 for span in spans)]
    return sorted([*spans, *blank])


def _column(chunk: Chunk, spans: Sequence[Span]) -> int:
    return max(range(len(spans)), key=lambda index: _overlap(chunk, spans[index]))


def _note_groups(number: int, chunks: Sequence[Chunk], spans: Sequence[Span], table: Table) -> None:
    """A header that reaches over several columns is as a merged cell."""
    line = table.lines[-1]
    for chunk in chunks:
        under = [index for index, span in enumerate(spans) if _overlap(chunk, span) > 0]
        own = _column(chunk, spans)
        if len(under) > 1 and line.cells[own] == chunk.text and all(line.cell(i) is None for i in under if i != own):
            line.cells[own], line.cells[under[0]] = None, chunk.text
            table.layout.merge(Merge(number, number, under[0], under[-1]))
    while line.cells[-1] is None:
        line.cells.pop()
