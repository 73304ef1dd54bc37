"""Lines with no header, as people type them in an e-mail: a number, perhaps after its rank and before its load."""

import re
from typing import NamedTuple

from bulletin.formats.lists import parsers
from bulletin.formats.lists.numbering import IN_TEXT, number_in
from bulletin.formats.sheets import Cell, Line, cells

_ANY_THEN_LOAD = re.compile(r"(.+?)(?:,\s|\s(?=[\d.,]+\s?(?:t|kg)$))(.+)", re.IGNORECASE)
_RANK_BEFORE = re.compile(r"[-*•·\s]*(?:[^\W\d]{1,12}\.? ?)?(\d{1,3})?[\s.):,/°-]*")
_FIGURE = re.compile(
    r"(\d+(?:[ \xa0\u202f']\d{3}(?!\d))*(?:[.,]\d+)?(?: ?(?:t|to|tonnes?|kg|m|km/h)\b)?)(?:[\s,]+|$)", re.IGNORECASE
)
_WORDS_BETWEEN = re.compile(r"^[\s,:=\-–—]+")
# Axles, then a length in dm, look like one figure with a space in it.
_AXLES_AND_LENGTH = re.compile(r"([2468]) ([1-3]\d\d|0?[89]\d)")


class Typed(NamedTuple):
    rank: Cell = None
    number: Cell = None
    figures: tuple[Cell, ...] = ()
    regime: Cell = None
    words: Cell = None


def typed_lines(text: str) -> tuple[list[Line], dict[int, str]]:
    """The lines in columns, and the key of each column that its place makes plain."""
    found = [(number, _typed(line.strip())) for number, line in enumerate(text.splitlines(), start=1) if line.strip()]
    figures = [figure for _, typed in found for figure in typed.figures]
    if len(figures) > 1 and all(_AXLES_AND_LENGTH.fullmatch(str(figure)) for figure in figures):
        found = [
            (number, typed._replace(figures=tuple(" ".join(map(str, typed.figures)).split())))
            for number, typed in found
        ]
    width = max((len(typed.figures) for _, typed in found), default=0)
    has_rank = any(typed.rank for _, typed in found)
    lines = []
    for number, typed in found:
        blanks = [None] * (width - len(typed.figures))
        row = [*([typed.rank] if has_rank else []), typed.number, *typed.figures, *blanks, typed.regime, typed.words]
        while row and row[-1] is None:
            row.pop()
        if row:
            lines.append(Line(number, row))
    first = int(has_rank)
    plain = {first: "number", first + width + 1: "regime", first + width + 2: "note"}
    return lines, plain | ({0: "rank"} if has_rank else {})


def _typed(line: str) -> Typed:
    if len(line) > cells.LONGEST_WORDING:
        return Typed(words=line)
    if re.search("[\t;]", line.rstrip(";,")):
        return _by_place([field.strip(' "\xa0') or None for field in re.split("[\t;]", line.rstrip(";,"))])
    line = line.rstrip(";,").strip(' "\xa0')
    if number := number_in(line):
        before = _RANK_BEFORE.fullmatch(line[: number.start()])
        return _after_number(before[1], number[0], line[number.end() :]) if before else Typed(words=line)
    first, *others = re.split(r"\s{2,}", line)
    if others:
        has_rank = first.rstrip(".)").isdigit() and len(first) <= 3 and len(others) > 1
        rank, name = (first.rstrip(".)"), others.pop(0)) if has_rank else (None, first)
        return _after_number(rank, name, "  ".join(others))
    found = _ANY_THEN_LOAD.fullmatch(line)
    return _after_number(None, found[1], found[2]) if found and found[2][0].isdigit() else Typed(number=line or None)


def _by_place(fields: list[str | None]) -> Typed:
    has_rank = (
        len(fields) > 1 and str(fields[0]).isdigit() and len(str(fields[0])) <= 3 and IN_TEXT.search(str(fields[1]))
    )
    rank = fields.pop(0) if has_rank else None
    return Typed(rank, fields[0], tuple(fields[1:]))


def _after_number(rank: Cell, number: str, rest: str) -> Typed:
    figures: list[Cell] = []
    while figure := _FIGURE.match(rest := _WORDS_BETWEEN.sub("", rest)):
        figures.append(figure[1])
        rest = rest[figure.end() :]
    if figures and re.match(r"[+x×] ?\d", rest):
        # A sum is refused as a figure, rather than cut short.
        return Typed(rank, number, (*figures[:-1], f"{figures[-1]} {rest}"))
    first, _, others = rest.partition(" ")
    if not figures and first.lower() in parsers.EMPTY_WORDS:
        figures, (first, _, others) = ["0"], others.strip().partition(" ")
    elif first[:1].isdigit():
        # A slip in a figure is refused as a figure, not kept as a note.
        figures, (first, _, others) = [*figures, first], others.strip().partition(" ")
    if first in ("G", "P", "R"):
        return Typed(rank, number, tuple(figures), first, others.strip() or None)
    return Typed(rank, number, tuple(figures), None, f"{first} {others}".strip() or None)
