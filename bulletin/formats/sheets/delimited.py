"""The lines of CSV or of pasted text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice

from bulletin.formats.sheets.cells import Cell
from bulletin.formats.sheets.lines import MOST_COLUMNS, SPARE_LINES, Line, place, too_large, too_wide
from vehicles.i18n import Message
from vehicles.reading.faults import InputError, refusal
from vehicles.reading.text import wide_encoding

# The comma comes last, because it is a decimal mark as well.
SEPARATORS = "\t;|,"
LONGEST_LINE = 100_000
FORMULA_START = re.compile(r"'*[=+\-@]")
"""A text that starts so is written behind an apostrophe, which keeps a spreadsheet from running it."""

_DECLARED = re.compile(r'"?sep=(.)"?[\r\n]', re.IGNORECASE)
_TEXT_LINE = re.compile(r"([^\r\n]*)(?:\r\n|\r|\n|\Z)")
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060\x1a"


def separators(text: str) -> list[str]:
    """Those that this text could be using, the likeliest first."""
    if declared := _DECLARED.match(text):
        return [declared[1]] if declared[1] in SEPARATORS else list(SEPARATORS)
    start = text[:LONGEST_LINE]
    return sorted(SEPARATORS, key=lambda separator: -_lines_split_alike(start, separator))


def _lines_split_alike(text: str, separator: str) -> int:
    widths: Counter[int] = Counter()
    with suppress(csv.Error, InputError):
        for cells in islice(csv.reader(_text_lines(text), delimiter=separator, skipinitialspace=True), SPARE_LINES):
            widths[len(cells)] += len(cells) > 1
    return max(widths.values(), default=0) * (2 if separator == "," else 3)


def _text_lines(text: str) -> Iterator[str]:
    for number, found in enumerate(_TEXT_LINE.finditer(text), start=1):
        if found.end() - found.start() > LONGEST_LINE:
            raise too_large(Message("A row has at most {most} characters.", most=LONGEST_LINE), place(number))
        yield found[0]


def has_more_lines(content: bytes, most: int) -> bool:
    """Counts those with a letter or a digit, as a stream: the text is neither held whole nor understood."""
    if max(content.count(b"\n"), content.count(b"\r")) < most:
        return False
    file = io.TextIOWrapper(io.BytesIO(content), wide_encoding(content) or "ascii", errors="ignore", newline="")
    with suppress(csv.Error):
        separator = separators(file.read(LONGEST_LINE))[0]
        file.seek(0)
        lines = csv.reader(iter(partial(file.readline, LONGEST_LINE), ""), delimiter=separator, skipinitialspace=True)
        return sum(any(map(str.isalnum, "".join(fields))) for fields in islice(lines, 2 * most)) > most
    return False


def read_lines(text: str, separator: str, most_lines: int) -> Iterator[Line]:
    """`most_lines` counts blank lines too, so that a file of nothing else is soon refused."""
    # Strict, because an unclosed quotation mark would swallow the rows after it.
    reader = csv.reader(_text_lines(text), delimiter=separator, skipinitialspace=True, strict=True)
    number = lines_read = 0
    try:
        for number, fields in enumerate(reader, start=1):
            if number > most_lines:
                raise too_large(Message("The sheet has more than {most} rows.", most=most_lines))
            spans_lines, lines_read = reader.line_num > lines_read + 1, reader.line_num
            if spans_lines and any("\n" in each and each.count(separator) >= len(fields) - 1 > 0 for each in fields):
                raise _stray_quote(number)
            cells = [clean(field) if field else None for field in fields]
            while cells and cells[-1] is None:
                cells.pop()
            if len(cells) > MOST_COLUMNS:
                raise too_wide(number)
            if cells and not (number == 1 and _DECLARED.match(text)):
                yield Line(number, cells)
    except csv.Error:
        raise _stray_quote(number + 1) from None


def _stray_quote(row: int) -> InputError:
    return refusal(Message("A quotation mark is not closed where its cell ends."), place(row))


def clean(field: str) -> Cell:
    """Without the spaces around it, nor what was added to keep it text."""
    field = field.strip().strip(_INVISIBLE).strip()
    if not field:
        return None
    if field[0] == "'" and FORMULA_START.match(field):
        return field[1:]
    if field.startswith('="') and field.endswith('"') and field[2:-1].isdigit():
        return field[2:-1]
    return field
