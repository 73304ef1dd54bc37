"""Typed rows from a sheet with declared columns."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache, partial
from itertools import chain, islice
from typing import Any, NamedTuple

from bulletin.formats.sheets import cells, grid
from bulletin.formats.sheets.amounts import Amount
from bulletin.formats.sheets.cells import Cell, DateOrder
from bulletin.formats.sheets.columns import ByHabit, Column, Heading, Vocabulary, is_french
from bulletin.formats.sheets.layout import UNCOMPUTED, Layout
from bulletin.formats.sheets.lines import SPARE_LINES, USUAL_LIMITS, Limits, Line, place
from bulletin.formats.sheets.totals import is_total, total_faults
from vehicles.i18n import Message
from vehicles.reading.faults import Fault, InputError, quote, refusal
from vehicles.reading.fields import Exact

MOST_FAULTS = 200
# How many rows show a column's habits: its decimal mark, or the order within its dates.
_SAMPLE = 300


class NoHeaderError(InputError):
    """No line names any of the columns."""


class Row(NamedTuple):
    number: int
    values: dict[str, Any]
    """By key, for the columns that the sheet has. A blank is None."""
    faults: Sequence[Fault] = ()


class Sheet:
    """A sheet whose header is understood. Its rows can be gone through once."""

    def __init__(
        self,
        header: Line,
        lines: Iterator[Line],
        vocabulary: Vocabulary,
        limits: Limits,
        units: Mapping[str, str],
        layout: Layout | None = None,
        remarks: list[Fault] | None = None,
    ) -> None:
        self._header, self._limits = header, limits
        self._layout, self._remarks = layout or Layout(), remarks
        self._columns = {column.key: column for column in vocabulary.columns}
        self._headings = [
            # A header numbered 0 is the caller's, not the sheet's, so faults don't quote it.
            each._replace(
                unit=each.unit or units.get(each.column.key, ""), written=each.written if header.number else ""
            )
            for each in vocabulary.headings(header)
        ]
        self.keys = frozenset(heading.column.key for heading in self._headings)
        """Of the columns that the sheet has."""
        sample = list(islice(lines, _SAMPLE))
        self._lines = chain(sample, lines)
        self._parsers = [(heading, self._parser(heading, sample)) for heading in self._headings]
        self._unnamed = [index for index, cell in enumerate(header.cells) if cell is None]

    def place(self, row: int, key: str = "") -> Message:
        """The cell of this row under the column with this key, or else the row."""
        for heading in self._headings:
            if heading.column.key == key:
                return place(row, heading.at, heading.written)
        if column := self._columns.get(key):
            return Message("row {row}, missing column {name}", row=str(row), name=column.title)
        return place(row)

    def rows(self, keep_faulty: bool = False) -> Iterator[Row]:
        """The sound rows, then an `InputError` if any was not. `keep_faulty` yields those too, with their faults."""
        faults: list[Fault] = []
        sums: dict[str, Exact] = {each.column.key: 0 for each in self._headings if isinstance(each.column.read, Amount)}
        count, has_total, all_sound = 0, False, True
        for line in self._lines:
            if line.cells == self._header.cells:
                continue
            if self._layout.struck and self._leave_out(line):
                continue
            if has_total:
                faults.append(Fault(place(line.number), Message("Nothing may follow the total row.")))
                break
            if has_total := is_total(line, self._headings):
                faults += total_faults(line, self._headings, sums, count) if all_sound else []
                continue
            count += 1
            if count > self._limits.rows:
                raise self._limits.too_many_rows()
            if line.number in self._layout.hidden_rows:
                self._remark(line, Message("This row is hidden. It is read all the same."))
            row = self.read(line)
            all_sound = all_sound and not row.faults
            for key in sums:
                if (value := row.values.get(key)) and not isinstance(value, str):
                    sums[key] += value
            if keep_faulty or not row.faults:
                yield row
            else:
                add_faults(faults, row.faults)
        if faults:
            raise InputError(faults)
        if not count:
            raise refusal(Message("There is no row under the header."), place(self._header.number))

    @property
    def remarks(self) -> list[Fault]:
        """The rows so far that were struck through or hidden, for the user to be shown."""
        return self._remarks or []

    def is_hidden(self, row: int) -> bool:
        return row in self._layout.hidden_rows

    def _leave_out(self, line: Line) -> bool:
        """A row that is struck through, where the caller will name it. Otherwise its cells are refused."""
        if self._remarks is None or not self._layout.is_struck_out(line, [each.at for each in self._headings]):
            return False
        first = next(line.cell(each.at) for each in self._headings if each.at in self._layout.struck[line.number])
        self._remark(line, Message("Struck through, so it is left out: {value}.", value=quote(first)))
        return True

    def _remark(self, line: Line, message: Message) -> None:
        if self._remarks is not None and len(self._remarks) <= MOST_FAULTS:
            is_last = len(self._remarks) == MOST_FAULTS
            more = Message("Further rows are struck through or hidden from here on.")
            self._remarks.append(Fault(place(line.number), more if is_last else message))

    def read(self, line: Line) -> Row:
        values: dict[str, Any] = {}
        faults = []
        found, width = line.cells, len(line.cells)
        struck = self._layout.touched(line.number) if self._layout.struck or self._layout.partly_struck else ()
        for (column, index, written, _), parse in self._parsers:
            cell = found[index] if index < width else None
            try:
                if cell is None and column.required:
                    raise refusal(Message("This cell is empty, and a value is required."))
                if index in struck or cell is UNCOMPUTED:
                    raise refusal(grid.NO_RESULT if cell is UNCOMPUTED else grid.STRUCK_CELL)
                values[column.key] = None if cell is None else parse(cell)
            except InputError as error:
                faults += [Fault(place(line.number, index, written), fault.message) for fault in error.faults]
        for index in chain(self._unnamed, range(len(self._header.cells), width)):
            if line.cell(index) is not None:
                message = Message("This cell is under no header. Name its column, or look for a stray separator.")
                faults.append(Fault(place(line.number, index), message))
                break
        return Row(line.number, values, faults)

    def _parser(self, heading: Heading, sample: Sequence[Line]) -> Callable[[Cell], object]:
        read = heading.column.read
        column = [line.cell(heading.at) for line in sample]
        if isinstance(read, Amount):
            read = partial(read, unit=heading.unit, decimal_mark=read.decimal_mark(column, heading.unit))
        elif read is cells.date:
            read = partial(cells.date, order=date_order(column, is_french(self._headings)))
        elif isinstance(read, ByHabit):
            read = read.fitted(column, is_french(self._headings))
        # Most columns repeat a few values.
        return lru_cache(maxsize=1024, typed=True)(read)


def add_faults(faults: list[Fault], more: Sequence[Fault]) -> None:
    """Collect faults, and refuse the sheet as soon as there are more than anyone would read."""
    faults += more
    if len(faults) > MOST_FAULTS:
        raise InputError([*faults[:MOST_FAULTS], Fault("", Message("Reading stopped here; more faults follow."))])


def date_order(column: Sequence[Cell], french: bool) -> DateOrder:
    dates = [found for cell in column if isinstance(cell, str) and (found := cells.YEAR_LAST.fullmatch(cell))]
    if any(int(found[1]) > 12 for found in dates):
        return "day first"
    # In a French sheet, one 13th month among other dates is a slip, not a habit.
    if (all if french else any)(int(found[3]) > 12 for found in dates) and dates:
        return "month first"
    return "day first" if french else "unknown"


class _Candidate(NamedTuple):
    known: int
    """How many columns its header names."""
    sheet_name: str
    above: list[Line]
    header: Line
    lines: Iterator[Line]
    layout: Layout


def read_sheet(
    content: bytes | str,
    columns: Sequence[Column],
    limits: Limits = USUAL_LIMITS,
    units: Mapping[str, str] | None = None,
    remarks: list[Fault] | None = None,
) -> Sheet:
    """Find the header. `units` gives, by key, the unit of a column whose header states none.

    With `remarks`, a row that is struck through is left out and named there. Without, it is refused.
    """
    vocabulary = Vocabulary(columns)
    candidates = _candidates(content, vocabulary, limits)
    best = max(candidates, key=lambda candidate: candidate.known)
    if not best.known:
        names = [column.title for column in columns if column.required] or [columns[0].title]
        raise NoHeaderError(
            [Fault("", Message("No header was found. A row must name the columns: {names}.", names=names))]
        )
    if faults := vocabulary.faults(best.header):
        raise InputError(faults)
    alike = [
        each.sheet_name for each in candidates if each.sheet_name and each.known and not vocabulary.faults(each.header)
    ]
    if len(alike) > 1:
        raise grid.several_sheets(alike)
    sheet = Sheet(best.header, best.lines, vocabulary, limits, units or {}, best.layout, remarks)
    for line in best.above:
        if len(line.cells) - line.cells.count(None) > 2 and not sheet.read(line).faults:
            raise refusal(Message("This row looks like data, but it stands above the header."), place(line.number))
    return sheet


def _candidates(content: bytes | str, vocabulary: Vocabulary, limits: Limits) -> list[_Candidate]:
    """The likeliest header of each reading. Quotation marks that fit one separator may not fit the others."""
    candidates = []
    likeliest_fails = None
    for rank, (name, lines, layout) in enumerate(grid.readings(content, limits)):
        try:
            top = list(islice(lines, SPARE_LINES))
        except InputError as error:
            if name:
                raise
            likeliest_fails = error if rank == 0 else likeliest_fails
            continue
        if top:
            counts = [len(vocabulary.headings(line)) for line in top]
            at = counts.index(max(counts))
            candidates.append(_Candidate(counts[at], name, top[:at], top[at], chain(top[at + 1 :], lines), layout))
    if likeliest_fails and not any(each.known > 1 and not vocabulary.faults(each.header) for each in candidates):
        raise likeliest_fails
    if not candidates:
        raise grid.empty()
    return candidates
