"""Finding a list's header, which may stand under a title and run over several rows."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from bulletin.formats.lists import lexicon
from bulletin.formats.lists.meanings import BY_KEY
from bulletin.formats.lists.numbering import is_number, numbers_in
from bulletin.formats.lists.vocabulary import Meaning, meaning_of
from bulletin.formats.sheets import Cell, Line
from bulletin.formats.sheets.layout import Layout, Table
from bulletin.formats.sheets.lines import SPARE_LINES

MOST_ROWS = 5
_FIGURE = re.compile(r"[-+]?\d[\d\s.,']*(?: ?(?:t|kg|m))?")
# Under “wagon number”, a form says which digits go in each cell: 1+2, 5 - 8, 12.
_DIGITS_LABEL = re.compile(r"\(?\d\d?\.?(?: ?[-+–/,à] ?\d\d?\.?)*\)?")


@dataclass(frozen=True)
class Header:
    lines: Sequence[Line]
    texts: Sequence[str]
    """For each column, all that stands over it, a row a line."""
    meanings: Sequence[Meaning | None]

    @property
    def score(self) -> tuple[int, int]:
        """The different things that it names, then the units that it states."""
        understood = {each.key: each for each in self.meanings if each and each.key not in ("note", "ignore")}
        return len(understood), sum(bool(each.unit) for each in understood.values())


def find_header(table: Table) -> Header | None:
    """The rows that name the most columns, one of them the vehicles' numbers."""
    top = table.lines[:SPARE_LINES]
    can_head = [not _holds_figures(line) for line in top]
    best = None
    for start in range(len(top)):
        for end in range(start + 1, min(start + MOST_ROWS, len(top)) + 1):
            if not can_head[end - 1]:
                break
            header = _header(top[start:end], table.layout)
            # Of two that say as much, the one without the title above it.
            is_better = best is None or header.score > best.score
            is_as_good = best is not None and header.score == best.score and top[start] in best.lines[1:]
            if (is_better or is_as_good) and any(each and each.key == "number" for each in header.meanings):
                best = header
    return best and _with_rows_of_units(best, table)


def _holds_figures(line: Line) -> bool:
    filled = [cell for cell in line.cells if cell is not None]
    figures = [cell for cell in filled if not isinstance(cell, str) or _FIGURE.fullmatch(cell)]
    words = [cell for cell in filled if isinstance(cell, str) and not any(map(str.isdigit, cell))]
    has_large_figure = any(not _DIGITS_LABEL.fullmatch(str(cell)) for cell in figures)
    return has_large_figure or len(figures) > len(words) or any(map(is_number, filled)) or bool(numbers_in(line))


def _with_rows_of_units(header: Header, table: Table) -> Header:
    """A row of words between the header and the first vehicle may change a unit, so it is never passed over."""
    for line in table.lines[table.lines.index(header.lines[-1]) + 1 :][: MOST_ROWS - len(header.lines)]:
        named = [(each.key, line.cell(index)) for index, each in enumerate(header.meanings) if each]
        is_own = [(key, cell) for key, cell in named if cell is not None and cell not in header.lines[-1].cells]
        has_identifier = any(key == "number" and not _is_part_label(cell) for key, cell in is_own)
        speaks_of_figures = any(key.endswith(("_kg", "_t", "_m", "_kmh", "_kn")) or " " in key for key, _ in is_own)
        if _holds_figures(line) or has_identifier or not speaks_of_figures or _is_rule(line):
            break
        header = _header([*header.lines, line], table.layout)
    return header


def _is_rule(line: Line) -> bool:
    return not any(character.isalnum() for cell in line.cells for character in str(cell or ""))


def _is_part_label(cell: Cell) -> bool:
    text = str(cell)
    return bool(_DIGITS_LABEL.fullmatch(text)) or not any(map(str.isdigit, text))


def _header(lines: Sequence[Line], layout: Layout) -> Header:
    merged = [dict(_merged_over(line, layout)) for line in lines]
    width = max(*(len(line.cells) for line in lines), *(max(each, default=0) + 1 for each in merged))
    texts, meanings = [], []
    for index in range(width):
        own = [each.get(index, line.cell(index)) for line, each in zip(lines, merged, strict=True)]
        parts = list(dict.fromkeys(str(cell) for cell in own if cell is not None))
        # A row of units may repeat the one above it, and `(m) m` is not `mm`.
        parts = [part for above, part in pairwise(["", *parts]) if not above.endswith(f"({part.strip('()[]')})")]
        text, meaning = _understood(parts)
        if parts and own[0] is None and (group := _group_at_left(lines, index)):
            # With no merged cells, a group's name stands over its first column only.
            with_group, grouped = _understood([group, *parts])
            if grouped and _belongs_to_group(text, meaning, grouped):
                text, meaning = with_group, grouped
        texts.append(text)
        meanings.append(meaning)
    return Header(lines, texts, meanings)


def _belongs_to_group(text: str, alone: Meaning | None, grouped: Meaning) -> bool:
    """The group may complete a header or give it a unit. It never changes what a header says by itself."""
    if alone and alone.key in BY_KEY:
        return alone.key == grouped.key
    notions = lexicon.notions(text)
    return notions is None or bool(notions[0])


def _understood(parts: list[str]) -> tuple[str, Meaning | None]:
    """Whatever stands under “wagon number” only names its parts."""
    if not parts:
        return "", None
    whole, first = meaning_of("\n".join(parts)), meaning_of(parts[0])
    names_a_part = all(_DIGITS_LABEL.fullmatch(part) for part in parts[1:])
    if not whole and first and names_a_part:
        return parts[0], first
    return "\n".join(parts), whole


def _merged_over(line: Line, layout: Layout) -> Iterator[tuple[int, Cell]]:
    for merge in layout.merges:
        if merge.first_row <= line.number <= merge.last_row and line.cell(merge.first_column) is not None:
            for index in range(merge.first_column + 1, min(merge.last_column, merge.first_column + 40) + 1):
                yield index, line.cell(merge.first_column)


def _group_at_left(lines: Sequence[Line], index: int) -> str:
    """The nearest name in the top row, if it has something under it too."""
    left = next((each for each in range(index - 1, -1, -1) if lines[0].cell(each) is not None), None)
    has_parts = left is not None and any(line.cell(left) is not None for line in lines[1:])
    return str(lines[0].cell(left)) if left is not None and has_parts else ""
