"""What the composer shows of a list before it is added: the sheet, how it was read, and what is still to say."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from bulletin.formats.lists import ListReading, Question, meanings
from bulletin.formats.lists.columns import ListColumn
from bulletin.formats.lists.entries import FOR_THE_WHOLE_LIST, LATER, MAY_WAIT, answer_key, question_for_all
from bulletin.formats.lists.parsers import one_line
from bulletin.formats.lists.rows import ROLES, ListRow
from bulletin.formats.sheets import Cell
from vehicles.i18n import Message, current_language, render

_MOST_COLUMNS = 40
_LONGEST_CELL = 60


class ShownColumn(NamedTuple):
    column: ListColumn
    answer: str
    is_asked: bool


class ShownRow(NamedTuple):
    number: int
    role: str
    cells: list[str]
    """Empty for a row that is shown as one text."""
    text: str
    why: Message | str


@dataclass
class Preview:
    reading: ListReading

    @property
    def questions(self) -> list[Question]:
        """The tab has a field of its own, and so has a figure for the whole list that nobody asks for."""
        return [each for each in self.reading.dialogue.questions.values() if each.key != "tab" and each.answer != LATER]

    @property
    def may_wait(self) -> bool:
        """Whether a figure is asked for that can also be given wagon by wagon."""
        return any(answer_key(key) in self.reading.dialogue.questions for key in MAY_WAIT)

    @property
    def waits(self) -> bool:
        return LATER in self.reading.dialogue.answers.values()

    @property
    def asks_for_tab(self) -> bool:
        return any(each.key == "tab" for each in self.reading.open_questions)

    @cached_property
    def for_the_whole_list(self) -> list[Question]:
        asked, answers = {each.key for each in self.questions}, self.reading.dialogue.answers
        return [
            question_for_all(key, "", meanings.label(meanings.BY_KEY[key], ""), None if answer == LATER else answer)
            for key in FOR_THE_WHOLE_LIST
            if answer_key(key) not in asked
            for answer in [answers.get(answer_key(key))]
        ]

    @property
    def has_figures_for_all(self) -> bool:
        return any(each.answer for each in self.for_the_whole_list)

    @cached_property
    def columns(self) -> list[ShownColumn]:
        dialogue = self.reading.dialogue
        return [
            ShownColumn(each, dialogue.answers.get(key, ""), key in dialogue.questions)
            for each in self.reading.columns
            for key in [f"column-{each.letters}"]
            if not each.is_blank or key in dialogue.answers
        ][:_MOST_COLUMNS]

    @cached_property
    def choices(self) -> dict[str, Message]:
        return meanings.choices()

    @property
    def rows(self) -> list[ShownRow]:
        return [self._shown(row) for row in self.reading.rows if row.role not in ("header", "unused", "helper")]

    @property
    def passed_over(self) -> int:
        return sum(row.role in ("unused", "helper") for row in self.reading.rows)

    def _shown(self, row: ListRow) -> ShownRow:
        cells = [] if row.role == "text" else [_text(row.line.cell(each.column.index)) for each in self.columns]
        return ShownRow(row.line.number, row.role, cells, row.text[: 4 * _LONGEST_CELL], ROLES.get(row.role, ""))


def _text(cell: Cell) -> str:
    if cell is None or isinstance(cell, (bool, int)):
        return "" if cell is None else str(cell)
    return one_line(render(cell, current_language()))[:_LONGEST_CELL]
