"""Telling the rows of vehicles from titles, unused rows, sums, signatures and a form's helper rows."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from bulletin.formats.lists import parsers, remarks
from bulletin.formats.lists.columns import ListColumn
from bulletin.formats.lists.meanings import BY_KEY
from bulletin.formats.lists.numbering import is_number, joined, numbers_in
from bulletin.formats.lists.questions import KEEP_OR_LEAVE, LEAVE_OUT, Dialogue
from bulletin.formats.lists.sources import Source
from bulletin.formats.lists.vocabulary import HASH, meaning_of
from bulletin.formats.sheets import Amount, Cell, Line, cells, place
from bulletin.formats.sheets.layout import Table
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.markings import REGIMES
from vehicles.reading.faults import Fault, quote

Role = Literal["header", "vehicle", "more", "struck", "declined", "unused", "total", "subtotal", "helper", "text"]

ROLES: dict[Role, Message] = {
    "struck": Message("struck through"),
    "declined": Message("left out, as answered"),
    "unused": Message("unused"),
    "total": Message("sums"),
    "subtotal": Message("sums"),
    "helper": Message("hidden helper row"),
    "text": Message("no vehicle"),
}
_SUBTOTAL = re.compile(r"sous total|sub ?tota|zwischensumme|ubertrag|a reporter|report\b|total (de la )?page|riporto")
_TOTAL = re.compile(
    r"((grand|masse|poids|peso|massa) )?(tot(al\w*|aux|aal\w*)?|sommes?|sum|summen?|gesamt\w*|insgesamt|som|wagenzug)\b"
)
_LOCOMOTIVE = re.compile(r"\b(loc|loco|lok|tfz|locomoti\w+|lokomotive|machine|engin|traction|triebfahrzeug)\b")
_NOT_A_VEHICLE = re.compile(
    r"\b(train|zug|trein|treno|date|datum|data|tel|fax|mob\w*|page|seite|pagina|le|am|voie|gleis|wagons|fin|end|"
    r"liste?|wagenliste|lijst|composition|composizione|"
    r"signature|visa|unterschrift|handtekening|firma|merci|thanks|danke|bonjour|hello|hallo|cordialement|cdt)\b"
)
_CLOSING = re.compile(
    r"\b(merci|thanks|danke|grazie|cordialement|cdt|salutations|regards|grusse?n?|mfg|groet\w*|mvg|saluti)\b"
)


@dataclass
class ListRow:
    line: Line
    role: Role
    number: Cell = None
    """As its cells give it."""

    @property
    def text(self) -> str:
        return parsers.text_of(self.line)


class RowSorter:
    """Goes down the sheet once."""

    def __init__(self, source: Source, columns: Sequence[ListColumn], dialogue: Dialogue) -> None:
        self._source, self._columns, self._dialogue = source, columns, dialogue
        self._layout = source.table.layout
        self._number_at = [each.index for each in columns if each.key == "number"]
        self._figures_at = [each.index for each in columns if _holds_figures(each)]
        self._goods_at = [each.index for each in columns if each.key in ("un_numbers", "danger_labels")]
        self._load_at = next((each.index for each in columns if each.key == "load_kg"), None)
        self._rank_at = next((each.index for each in columns if each.key in ("rank", HASH)), None)
        self._header_lines = source.header.lines if source.header else []
        self._rows: list[ListRow] = []
        self._keys: set[str] = set()
        self._has_ended = False
        shown = [line for line in source.table.lines if self._is_shown_european(line)]
        first_rows = {numbers.key(str(self._number(line))): line.number for line in reversed(shown)}
        self._last_european = max(first_rows.values(), default=0)
        self._inherited = inherited_cells(source.table)

    def sort(self) -> list[ListRow]:
        for line in self._source.table.lines:
            number = self._number(line)
            row = ListRow(line, self._role(line, number), number)
            self._rows.append(row)
            if row.role in ("vehicle", "struck", "declined"):
                self._keys.add(numbers.key(str(number)))
        for row in self._rows:
            if row.role == "text":
                self._ask_about_stray_number(row)
        return self._rows

    def _number(self, line: Line) -> Cell:
        number = joined([line.cell(index) for index in self._number_at])
        return None if number is None or not str(number).strip("0 -") else number

    def _is_shown_european(self, line: Line) -> bool:
        return line.number not in self._layout.hidden_rows and is_number(self._number(line))

    def _role(self, line: Line, number: Cell) -> Role:
        if self._header_lines and line.number <= self._header_lines[-1].number:
            return "header" if line.number >= self._header_lines[0].number else "text"
        if self._repeats_header(line):
            return "header"
        if self._is_helper(line, number):
            return "helper"
        if self._continues_a_vehicle(line, number):
            return self._role_of_a_further_row(line)
        if self._recalls_a_vehicle(line, number):
            return "text"
        if not is_number(number) and (total := self._total_role(line)):
            self._has_ended |= total == "total"
            return total
        if is_number(number) or self._is_free_identifier(line, number):
            return self._vehicle_role(line, number)
        return self._role_with_no_number(line)

    def _repeats_header(self, line: Line) -> bool:
        def filled(each: Line) -> list[str]:
            return [str(cell).casefold() for cell in each.cells if cell is not None]

        if any(filled(line) == filled(each) for each in self._header_lines):
            return True
        keys = {meaning.key for text in filled(line) if (meaning := meaning_of(text))} - {"note"}
        is_a_header = "number" in keys and len(keys) > 2 and not self._has_figures(line) and not numbers_in(line)
        if is_a_header and self._keys and line.number < self._last_european:
            message = Message("Another table starts here, with other columns. Keep one table in the sheet.")
            self._dialogue.faults.append(Fault(place(line.number), message))
        # A form may number its columns under the header.
        return (
            not self._keys and len(filled(line)) > 3 and filled(line) == [str(n + 1) for n in range(len(filled(line)))]
        )

    def _is_helper(self, line: Line, number: Cell) -> bool:
        """Hidden, apart from the table, and with no vehicle that the table doesn't have."""
        if line.number not in self._layout.hidden_rows or line.number < self._last_european:
            return False
        is_apart = (
            self._rows[-1].role != "vehicle" or line.number > self._rows[-1].line.number + 1 if self._rows else False
        )
        return is_apart and (not is_number(number) or numbers.key(str(number)) in self._keys)

    def _recalls_a_vehicle(self, line: Line, number: Cell) -> bool:
        """Under the table, a form names the last wagon again or works out check digits, and people add remarks."""
        if not is_number(number):
            return False
        is_labelled = any(str(cell).endswith(":") for cell in line.cells[: self._number_at[0]])
        is_in_footer = self._has_ended and (self._rows[-1].role != "total" or not self._has_figures(line))
        is_remark = not self._has_figures(line) and remarks.bears_on_a_vehicle(parsers.text_of(line))
        return numbers.key(str(number)) in self._keys and (is_in_footer or is_labelled or is_remark)

    def _continues_a_vehicle(self, line: Line, number: Cell) -> bool:
        """Under a merged number; or with no number, and nothing but further dangerous goods or a further load."""
        if not self._rows or self._rows[-1].role not in ("vehicle", "more"):
            return False
        if self._is_inherited(line, self._number_at[0]):
            return True
        has_goods = any(not parsers.is_no(line.cell(index) or False) for index in self._goods_at)
        is_among_vehicles = line.number < self._last_european
        is_next = line.number == self._rows[-1].line.number + 1 and not self._is_ranked(line)
        figures_at = self._filled_figures(line)
        is_a_further_load = figures_at == [self._load_at] and (is_among_vehicles or has_goods)
        return number is None and is_next and (is_a_further_load or (has_goods and not figures_at))

    def _role_of_a_further_row(self, line: Line) -> Role:
        if self._load_at not in self._filled_figures(line):
            return "more"
        text = Message("This row has a load but no vehicle of its own. Whose is it?")
        choices = {"above": Message("Add it to the vehicle above"), "leave": LEAVE_OUT}
        answer = self._dialogue.ask(f"row-{line.number}", place(line.number), text, choices)
        return "declined" if answer == "leave" else "more"

    def _is_ranked(self, line: Line) -> bool:
        return self._rank_at is not None and str(line.cell(self._rank_at))[0].isdigit()

    def _is_inherited(self, line: Line, index: int) -> bool:
        return (line.number, index) in self._inherited

    def _total_role(self, line: Line) -> Role | None:
        label = next((cell for cell in line.cells if isinstance(cell, str) and cell[0].isalpha()), "")
        words = " ".join(cells.words(label))
        if _SUBTOTAL.match(words):
            return "subtotal"
        return "total" if _TOTAL.match(words) and self._keys and not self._has_ended else None

    def _is_free_identifier(self, line: Line, number: Cell) -> bool:
        """Old stock has no European number. Where it could be one, it is taken as one: it can't then be overlooked."""
        text = str(number)
        if number is None or len(text) > 40 or text.endswith(":") or self._has_ended:
            return False
        if self._has_figures(line) and (self._source.header or line.number < self._last_european):
            return True
        words = cells.words(text)
        is_prose = sum(word.isalpha() and len(word) > 2 for word in words) > 1 or re.search(r"[:@!]|^\+|,$", text)
        if is_prose or _NOT_A_VEHICLE.search(" ".join(words)) or not isinstance(number, (str, int)):
            return False
        if self._rank_at is not None and line.cell(self._rank_at) is None and self._last_european:
            return False
        follows = bool(self._rows) and self._rows[-1].line.number == line.number - 1 and self._rows[-1].role != "text"
        return any(map(str.isdigit, text)) or (follows and self._source.header is not None and len(words) == 1)

    def _has_figures(self, line: Line) -> bool:
        return bool(self._filled_figures(line))

    def _filled_figures(self, line: Line) -> list[int]:
        """The columns in which the row itself has a figure other than 0."""
        own = (index for index in self._figures_at if not self._is_inherited(line, index))
        return [index for index in own if re.match(r"[0.,]*[1-9]", str(line.cell(index)))]

    def _may_be_other_text(self, line: Line, number: Cell) -> bool:
        """Under the last European number, a free identifier may be the label of a sum, or a line of an address."""
        if not 0 < self._last_european < line.number or is_number(number) or self._is_ranked(line):
            return False
        is_wordy = any(word.isalpha() and len(word) > 4 for word in cells.words(str(number)))
        lacks_figures = bool(self._source.header and self._figures_at) and not self._has_figures(line)
        return is_wordy or lacks_figures

    def _vehicle_role(self, line: Line, number: Cell) -> Role:
        judged = [each.index for each in self._columns if each.is_judged and each.index != self._rank_at]
        if self._layout.is_struck_out(line, judged):
            return "struck"
        name = numbers.display(parsers.one_line(number)[:40])
        if self._layout.touched(line.number) & set(self._number_at):
            doubt = Message(
                "The number {number} is struck through, but not its figures. Is it in the train?", number=name
            )
        elif line.number in self._layout.hidden_rows:
            doubt = Message("This row is hidden or filtered out. Is {number} in the train?", number=name)
        elif self._has_ended:
            doubt = Message("Nothing may follow the total row, but {number} does. Is it in the train?", number=name)
        elif self._may_be_other_text(line, number):
            doubt = Message("{value} is no European number. Is it a vehicle of the train?", value=quote(number))
        else:
            return "vehicle"
        answer = self._dialogue.ask(f"row-{line.number}", place(line.number), doubt, KEEP_OR_LEAVE)
        return "declined" if answer == "leave" else "vehicle"

    def _role_with_no_number(self, line: Line) -> Role:
        own = [cell for index, cell in enumerate(line.cells) if index != self._rank_at or not str(cell)[0].isdigit()]
        words = [cell for cell in own if isinstance(cell, str) and sum(map(str.isalpha, cell)) > 1]
        self._has_ended |= (
            (self._source.header is None or 0 < self._last_european < line.number)
            and bool(self._keys)
            and any(_CLOSING.search(" ".join(cells.words(each))) for each in words)
        )
        if not self._has_figures(line):
            return "text" if words else "unused"
        is_below = line.number > self._last_european and bool(self._keys) and not self._is_ranked(line)
        first = next(cell for cell in own if cell is not None)
        is_labelled = first in words and not parsers.can_read(BY_KEY["kind"].read, [first])
        # With as many figures as a vehicle, it is checked as a sum: if it is a vehicle, the sum will be wrong.
        is_full = len(self._filled_figures(line)) >= min(3, len(self._figures_at))
        if self._has_ended or not self._source.header or (is_below and is_labelled and not is_full):
            return "text"
        # No sum has a regime.
        if is_below and not any(
            str(line.cell(each.index)) in REGIMES for each in self._columns if each.key == "regime"
        ):
            self._has_ended = True
            return "total"
        text = Message("This row has figures but no vehicle number. If it is a vehicle, give its number in the file.")
        answer = self._dialogue.ask(f"row-{line.number}", place(line.number), text, {"leave": LEAVE_OUT})
        return "declined" if answer else "text"

    def _ask_about_stray_number(self, row: ListRow) -> None:
        """A form may name its locomotive or its last wagon outside the table. Any other vehicle there may be lost."""
        strays = [key for key in numbers_in(row.line) if key not in self._keys]
        figures = sum(str(cell)[0].isdigit() for cell in row.line.cells if cell is not None)
        if figures < 3 and _LOCOMOTIVE.search(" ".join(cells.words(row.text))):
            strays = [key for key in strays if numbers.kind_of(key) != "locomotive"]
        if not strays:
            return
        is_above = bool(self._header_lines) and row.line.number < self._header_lines[0].number
        text = (
            Message(
                "This row looks like data, but it stands above the header. "
                "If {number} is in the train, move it into the table.",
                number=numbers.display(strays[0]),
            )
            if is_above
            else Message(
                "{number} stands outside the list, in {value}. If it is in the train, give it a row.",
                number=numbers.display(strays[0]),
                value=quote(row.text),
            )
        )
        if self._dialogue.ask(f"row-{row.line.number}", place(row.line.number), text, {"leave": LEAVE_OUT}):
            row.role = "declined"


def inherited_cells(table: Table) -> set[tuple[int, int]]:
    """The row and column of each cell whose value comes from a merged cell that starts above it."""
    rows = [line.number for line in table.lines]
    return {
        (row, merge.first_column)
        for merge in table.layout.merges
        for row in rows[bisect_right(rows, merge.first_row) : bisect_right(rows, merge.last_row)]
    }


def _holds_figures(column: ListColumn) -> bool:
    """Those that only a vehicle or a sum has. A form may come with the speed or the rank already filled in."""
    if column.key is None or column.key not in BY_KEY:
        return column.key != HASH and (column.index > 0 or bool(column.header))
    return isinstance(column.column.read, Amount) and column.key not in ("rank", "max_speed_kmh", "units")
