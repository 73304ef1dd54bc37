"""From a file or a pasted text to the table that holds the list."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice

from bulletin.formats.lists import aligned
from bulletin.formats.lists.header import Header, find_header
from bulletin.formats.lists.numbering import numbers_in
from bulletin.formats.lists.questions import Dialogue
from bulletin.formats.lists.typed import typed_lines
from bulletin.formats.sheets import Limits, Line, grid
from bulletin.formats.sheets.layout import Layout, Table
from bulletin.formats.sheets.lines import too_large
from regles.engine.document import MOST_VEHICLES
from vehicles.i18n import Message
from vehicles.reading.faults import InputError, TooLargeError, quote

LIMITS = Limits(rows=MOST_VEHICLES, megabytes=5, unpacked_megabytes=10, most_csv_megabytes=1)
# A form has unused rows and helper rows beside its vehicles.
MOST_LINES = 900
_MOST_MERGES = 5000
_LINE_LIMITS = Limits(MOST_LINES, LIMITS.megabytes, LIMITS.unpacked_megabytes, LIMITS.most_csv_megabytes)
_QUOTED = re.compile(r"^(?:> ?)+", re.MULTILINE)


@dataclass
class Source:
    table: Table
    header: Header | None
    plain_columns: dict[int, str] = field(default_factory=dict)
    """With no header: the key of each column that its place makes plain."""
    tabs: list[str] = field(default_factory=list)
    elsewhere: list[Line] = field(default_factory=list)
    """The lines of the tabs that are no list, and may hold remarks on this one."""


def open_source(content: bytes | str, dialogue: Dialogue) -> Source:
    LIMITS.check_size(len(content))
    if isinstance(content, bytes) and b"%PDF-" in content[:1024]:
        return _from_pdf(content)
    readings = grid.readings(content, _LINE_LIMITS)
    return _from_workbook(readings, dialogue) if grid.is_workbook(content) else _from_text(grid.as_text(content))


def _from_pdf(content: bytes) -> Source:
    from bulletin.formats.lists import pdf

    table, text = pdf.read_table(content)
    _check_size(table)
    header = find_header(table)
    if header or table.layout.struck or table.layout.partly_struck or table.layout.merges:
        return Source(table, header)
    return _typed(text)


def _check_size(table: Table) -> None:
    if len(table.lines) > MOST_LINES:
        raise _LINE_LIMITS.too_many_rows()
    if len(table.layout.merges) > _MOST_MERGES:
        raise too_large(Message("A sheet has at most {most} merged cells.", most=_MOST_MERGES))


def _from_workbook(readings: list[grid.Reading], dialogue: Dialogue) -> Source:
    """A tab that is too long for a list, such as a table of stations, is no obstacle unless it could be the list."""
    sources = {}
    for name, lines, layout in readings:
        table = Table(name, list(islice(lines, MOST_LINES + 1)), layout)
        if table.lines:
            sources[name] = Source(table, find_header(table) if len(layout.merges) <= _MOST_MERGES else None)
    if not sources:
        raise grid.empty()
    counts = {name: sum(bool(numbers_in(line)) for line in each.table.lines) for name, each in sources.items()}
    likely = [name for name, each in sources.items() if counts[name] > (0 if each.header else 1)]
    likely = likely or [name for name, each in sources.items() if each.header] or list(sources)
    chosen = dialogue.answers.get("tab")
    if len(likely) > 1 or (chosen is not None and chosen not in sources):
        text = Message("Several sheets could be meant: {names}. Which is the list?", names=list(map(quote, likely)))
        chosen = dialogue.ask("tab", "", text, {name: Message("{value}", value=name) for name in sources})
    source = sources[chosen or likely[0]]
    source.tabs = list(sources)
    others = (each for each in sources.values() if each is not source and not each.header)
    source.elsewhere = [line for each in others for line in each.table.lines if numbers_in(line)]
    _check_size(source.table)
    return source


def _from_text(text: str) -> Source:
    """The separator, or the alignment, under which a header names the most. With no header, the lines as typed."""
    if len(_QUOTED.findall(text)) > 1:
        text = _QUOTED.sub("", text)
    tables, failure = [], None
    for rank, reading in enumerate(grid.readings(text, _LINE_LIMITS)):
        try:
            tables.append(Table("", list(reading.lines), Layout()))
        except TooLargeError:
            if rank == 0:
                raise
        except InputError as error:
            failure = error if rank == 0 else failure
    lines = islice(((number, line) for number, line in enumerate(text.splitlines(), 1) if line.strip()), MOST_LINES + 1)
    with suppress(TooLargeError):
        tables.append(aligned.as_table([(number, aligned.chunks_of(line)) for number, line in lines]))
    headed = [Source(table, header) for table in tables if (header := find_header(table)) and _splits(table, header)]
    best = max(headed, key=lambda source: source.header.score if source.header else (0, 0), default=None)
    if failure and not (best and best.header and best.header.score[0] > 1):
        raise failure
    source = best or _typed(text)
    _check_size(source.table)
    return source


def _splits(table: Table, header: Header) -> bool:
    """A lone word such as “Wagons” over typed lines is a title, where those lines hold more than a number."""
    if len(set(header.texts) - {""}) > 1:
        return True
    below = "\n".join(str(cell) for line in table.lines if line.number > header.lines[-1].number for cell in line.cells)
    return all(len(line.cells) == 1 for line in [*typed_lines(below)[0], *table.lines])


def _typed(text: str) -> Source:
    lines, plain_columns = typed_lines(text)
    if not lines:
        raise grid.empty()
    return Source(Table("", lines, Layout()), None, plain_columns)
