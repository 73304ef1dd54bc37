"""One reading of a list, from its bytes to its entries, with all that a preview shows."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from bulletin.formats.lists import columns, doubts, ranks, totals
from bulletin.formats.lists.columns import ListColumn, Recall
from bulletin.formats.lists.entries import EntryMaker
from bulletin.formats.lists.questions import Dialogue, Question
from bulletin.formats.lists.rows import ROLES, ListRow, RowSorter
from bulletin.formats.lists.sources import LIMITS, Source, open_source
from bulletin.formats.lists.values import read_values
from bulletin.formats.sheets import place
from bulletin.formats.sheets.lines import column_name
from bulletin.formats.sheets.rows import MOST_FAULTS
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.markings import Registered
from vehicles.reading.faults import Fault, InputError, quote

LookUp = Callable[[Collection[str]], Mapping[str, Registered]]


@dataclass
class ListReading:
    source: Source
    dialogue: Dialogue
    columns: list[ListColumn] = field(default_factory=list)
    rows: list[ListRow] = field(default_factory=list)
    entries: list[dict[str, Any]] = field(default_factory=list)
    """Whole only once nothing is open: see `vehicles`."""

    @property
    def open_questions(self) -> list[Question]:
        return [question for question in self.dialogue.questions.values() if question.answer is None]

    @property
    def is_whole(self) -> bool:
        return not self.dialogue.is_open

    def vehicles(self, option: str = "") -> list[dict[str, Any]]:
        """From head to tail. `option` is what a caller puts before the key of an answer."""
        if faults := [*self.dialogue.faults, *(question.as_fault(option) for question in self.open_questions)]:
            raise InputError(sorted(faults, key=_row_of)[:MOST_FAULTS])
        return self.entries

    @property
    def left_out(self) -> list[Fault]:
        """Each vehicle that the sheet has and the train won't, and each filled column that isn't read."""
        found = [
            Fault(
                place(row.line.number),
                Message("{value} is left out: {cause}.", value=_name(row), cause=ROLES[row.role]),
            )
            for row in self.rows
            if row.role in ("struck", "declined")
        ]
        unread = [
            each for each in self.columns if each.key == "ignore" and not each.is_blank and each.header[:1] != "#"
        ]
        if unread:
            names = [column_name(each.letters, each.header) for each in unread[:20]]
            found.append(Fault("", Message("Columns that are not read: {names}.", names=names)))
        return found

    @property
    def signature(self) -> str:
        return columns.signature(self.source)

    @property
    def lesson(self) -> dict[str, str]:
        """What to remember under `signature`: the meaning and unit that a person gave to a column, by its letters."""
        named = len(self.source.header.texts) if self.source.header else 0
        answers = self.dialogue.answers
        return {
            each.letters: answers[f"column-{each.letters}"] for each in self.columns[:named] if each.told == "answer"
        }


def _row_of(fault: Fault) -> int:
    return int(str(fault.path.figures.get("row", 0))) if isinstance(fault.path, Message) else 0


def _name(row: ListRow) -> str:
    return quote(row.text) if row.number is None else quote(numbers.display(str(row.number))).strip('"')


def read_list(
    content: bytes | str,
    answers: Mapping[str, str] | None = None,
    look_up: LookUp | None = None,
    recall: Recall | None = None,
    load_unit: str | None = None,
) -> ListReading:
    """It raises only for a file that can't be opened. `load_unit` serves where a load has no unit."""
    dialogue = Dialogue(answers or {})
    source = open_source(content, dialogue)
    reading = ListReading(source, dialogue)
    if not dialogue.is_open:
        _read_sheet(reading, recall, load_unit)
    # A column that is misread would make every row a fault, so the rows wait for the columns.
    if (
        reading.rows
        and not dialogue.faults
        and not any(each.key.startswith("column-") for each in reading.open_questions)
    ):
        _read_vehicles(reading, look_up)
    return reading


def _read_sheet(reading: ListReading, recall: Recall | None, load_unit: str | None) -> None:
    source, dialogue = reading.source, reading.dialogue
    last_of_header = source.header.lines[-1].number if source.header else 0
    body = [line for line in source.table.lines if line.number > last_of_header]
    remembered = recall(reading.signature) if recall and reading.signature else {}
    reading.columns = columns.first_meanings(source, body, dialogue, remembered)
    if not any(each.key == "number" for each in reading.columns):
        dialogue.faults.append(Fault("", Message("No column holds the vehicles' numbers.")))
        return
    reading.rows = RowSorter(source, reading.columns, dialogue).sort()
    vehicles = [row.line for row in reading.rows if row.role in ("vehicle", "more")]
    if sum(row.role == "vehicle" for row in reading.rows) > LIMITS.rows:
        raise LIMITS.too_many_rows()
    if not vehicles or _is_noise(reading):
        nothing = (
            Message("There is no row under the header.") if source.header else Message("No vehicle number was found.")
        )
        dialogue.faults.append(Fault(place(last_of_header) if source.header else "", nothing))
    columns.settle(reading.columns, vehicles, source, dialogue, load_unit)


def _is_noise(reading: ListReading) -> bool:
    """With no header to vouch for them, figures that happen to make twelve digits are no vehicles."""
    keys = [numbers.key(str(row.number)) for row in reading.rows if row.role == "vehicle"]
    return reading.source.header is None and sum(map(numbers.is_mistyped, keys)) > max(2, len(keys) / 2)


def _read_vehicles(reading: ListReading, look_up: LookUp | None) -> None:
    table, dialogue = reading.source.table, reading.dialogue
    if not any(each.key == "number" for each in reading.columns):
        dialogue.faults.append(Fault("", Message("No column holds the vehicles' numbers.")))
        return
    listed = read_values(reading.rows, reading.columns, table)
    sound = [each for each in listed if not each.faults]
    if len(sound) == len(listed):
        sound = doubts.weigh_remarks(listed, reading.rows, reading.source, dialogue)
        totals.check_totals(reading.rows, reading.columns, sound, dialogue)
        totals.check_count(reading.rows, sound, dialogue)
        sound = ranks.in_order(sound, reading.rows, dialogue)
    register = look_up([each.key for each in sound]) if look_up else None
    reading.entries = EntryMaker(sound, register, dialogue).entries()
    dialogue.faults += [fault for each in listed for fault in each.faults]
    if not (reading.entries or dialogue.faults):
        dialogue.faults.append(Fault("", Message("No vehicle number was found.")))
