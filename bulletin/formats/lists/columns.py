"""Giving each column of a list its meaning: by an answer, by what is remembered, by its header or by its cells."""

import hashlib
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from bulletin.formats.lists import meanings, parsers, remarks, vocabulary
from bulletin.formats.lists.meanings import BY_KEY, UNJUDGED
from bulletin.formats.lists.numbering import is_number, joined
from bulletin.formats.lists.questions import LEAVE_OUT, Dialogue, Question
from bulletin.formats.lists.sources import Source
from bulletin.formats.marking_columns import step_key
from bulletin.formats.sheets import Amount, Cell, Column, Line, cells, place
from bulletin.formats.sheets.lines import column_letters
from regles.engine.document import MOST_VEHICLES
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.reading.faults import Fault, quote

_MOST_PARTS = 14

Recall = Callable[[str], Mapping[str, str]]
"""For the signature of a header, the answers that were given for its columns, by their letters."""


@dataclass
class ListColumn:
    index: int
    header: str
    key: str | None = None
    """None while its meaning is unknown."""
    unit: str = ""
    told: Literal["", "answer", "memory"] = ""
    is_blank: bool = False
    is_declined: bool = False
    """It is hidden, and a person has said that it is out of date."""

    @property
    def letters(self) -> str:
        return column_letters(self.index)

    @property
    def column(self) -> Column:
        return BY_KEY[self.key or "ignore"]

    @property
    def is_judged(self) -> bool:
        return self.key is not None and self.key not in UNJUDGED

    @property
    def as_answer(self) -> str:
        """With the unit in which it is read, where one is known."""
        read = self.column.read
        own_unit = read.unit if isinstance(read, Amount) and not (read.sure_from and not self.unit) else ""
        return meanings.name_of(self.key, self.unit or own_unit) if self.key else ""

    @property
    def label(self) -> Message:
        return meanings.label(self.column, self.as_answer.partition(":")[2])

    def place(self, row: int) -> Message:
        return place(row, self.index, self.header)


def signature(source: Source) -> str:
    """The same for lists with the same headers in the same places. A list with no header has none."""
    if source.header is None:
        return ""
    return hashlib.sha256(
        "\n".join(" ".join(text.casefold().split()) for text in source.header.texts).encode()
    ).hexdigest()


def first_meanings(
    source: Source, body: Sequence[Line], dialogue: Dialogue, remembered: Mapping[str, str]
) -> list[ListColumn]:
    """Enough to tell the rows of vehicles from the others. `settle` does the rest, on those rows alone."""
    texts = source.header.texts if source.header else []
    width = max([len(texts), *(len(line.cells) for line in body)])
    columns = [
        ListColumn(index, " ".join(texts[index].split()) if index < len(texts) else "") for index in range(width)
    ]
    for column in columns:
        if source.header and column.index < len(texts) and (meaning := source.header.meanings[column.index]):
            column.key, column.unit = meaning
        column.key = source.plain_columns.get(column.index, column.key)
        _take_told(column, dialogue, remembered)
    letters = {f"column-{column.letters}" for column in columns}
    for key in dialogue.answers:
        if key.startswith("column-") and key not in letters:
            dialogue.faults.append(Fault(key, Message("The sheet has no such column.")))
    _find_number(columns, [line for line in body if line.number not in source.table.layout.hidden_rows])
    return columns


def _take_told(column: ListColumn, dialogue: Dialogue, remembered: Mapping[str, str]) -> None:
    key = f"column-{column.letters}"
    answer = dialogue.answers.get(key)
    if meant := meanings.named(answer or remembered.get(column.letters, "")):
        column.key, column.unit, column.told = meant[0].key, meant[1], "answer" if answer else "memory"
    elif answer:
        dialogue.faults.append(
            Fault(
                key,
                cells.expected(Message("one of {choices}", choices=list(meanings.choices())), answer).faults[0].message,
            )
        )


def _find_number(columns: list[ListColumn], body: Sequence[Line]) -> None:
    """Of the columns that could hold the number, alone or in parts, those that give the most European numbers."""

    def merit(group: Sequence[ListColumn]) -> tuple[bool, int, int, int, int]:
        """A person's word comes first, and last, as “N° wagon” beside “N°”, the longer header."""
        found = [number for line in body if is_number(number := joined([line.cell(each.index) for each in group]))]
        valid = sum(not numbers.is_mistyped(numbers.key(str(number))) for number in found)
        return bool(group[0].told), valid, len(found), -len(group), len(group[0].header)

    named = [each for each in columns if each.key == "number"]
    if not named and not any(each.header for each in columns):
        named = [each for each in columns if each.key is None][:_MOST_PARTS]
    groups = [group for first in named[: 2 * _MOST_PARTS] for group in _runs_from(first, columns)]
    if not groups:
        return
    best = max(groups, key=merit)
    for each in columns:
        if each in best:
            each.key = "number"
        elif each.key == "number" and not each.told:
            are_ranks = _are_ranks([line.cell(each.index) for line in body], loosely=True)
            each.key = vocabulary.HASH if are_ranks else None


def _runs_from(first: ListColumn, columns: Sequence[ListColumn]) -> Iterator[list[ListColumn]]:
    """A number that is split over cells goes on under the same header, under none, or under one that isn't known."""
    run = [first]
    yield run
    for each in columns[first.index + 1 : first.index + _MOST_PARTS]:
        if each.key not in ("number", None) and not each.header.startswith(first.header.partition(" ")[0] or "?"):
            return
        run = [*run, each]
        yield run


def _are_ranks(column: Sequence[Cell], loosely: bool = False) -> bool:
    """Small whole numbers, each once. `loosely` passes over words, such as the label of a total."""
    texts = [str(cell).rstrip(".") for cell in column if cell is not None]
    ranks = [int(text) for text in texts if text.isascii() and text.isdigit() and len(text) < 10]
    is_whole = loosely or len(ranks) >= len(texts) - 2
    return bool(ranks) and is_whole and max(ranks) <= 3 * MOST_VEHICLES and (loosely or len(set(ranks)) == len(ranks))


def settle(
    columns: list[ListColumn], vehicles: Sequence[Line], source: Source, dialogue: Dialogue, load_unit: str | None
) -> None:
    """Settle what a header left open by the cells under it, and ask for the rest."""
    filled = {each.index: [line for line in vehicles if line.cell(each.index) is not None] for each in columns}
    for each in columns:
        each.is_blank = not filled[each.index]
        if not each.told:
            each.key = _by_cells(each, [line.cell(each.index) for line in filled[each.index]], columns)
    figures = [each for each in columns if each.key is None and not each.is_blank]
    if len(figures) == 1 and not any(each.told for each in columns) and _gives_loads(source):
        figures[0].key = "load_kg"
    header_row = source.header.lines[0].number if source.header else 0
    seen: dict[str, ListColumn] = {}
    for each in columns:
        if each.index in source.table.layout.hidden_columns:
            _ask_if_hidden(each, header_row, dialogue)
        if each.is_blank:
            if each.key in seen or (
                each.key and any(other.key == each.key and not other.is_blank for other in columns)
            ):
                each.key = "ignore"
            continue
        first = filled[each.index][0].number
        if each.key is None:
            _ask_meaning(each, _place_of(each, header_row, first), _why_unknown(each, source), dialogue)
        elif each.key in seen and each.key not in ("number", *UNJUDGED):
            text = Message(
                "This column repeats {other}. What does it hold?",
                other=quote(seen[each.key].header or seen[each.key].letters),
            )
            _ask_meaning(each, each.place(header_row or first), text, dialogue)
        else:
            seen[each.key] = each
    for each in seen.values():
        _settle_unit(each, filled[each.index], seen, dialogue, load_unit)


def _gives_loads(source: Source) -> bool:
    """With no header, a lone figure is the load, unless the text around speaks of gross masses."""
    return source.header is None and not any(
        remarks.speaks_of_gross_mass(parsers.text_of(line)) for line in source.table.lines
    )


def _by_cells(column: ListColumn, found: list[Cell], columns: Sequence[ListColumn]) -> str | None:
    key, others = column.key, {each.key for each in columns if each is not column}
    is_figures = parsers.can_read(lambda cell: cells.number(cell, "."), found)
    if key is None and not column.header and column.index == 0 and "rank" not in others and _counts_up(found):
        return "rank"
    if key == vocabulary.HASH:
        return "rank" if _are_ranks(found) and "rank" not in others else "ignore" if column.header == "#" else None
    if key == vocabulary.VEHICLE_MASS:
        return "tare_kg" if others & {"load_kg", "gross_kg"} and "tare_kg" not in others else None
    if key == vocabulary.HAND_BRAKE or key == "hand_brake_t":
        is_ticked = bool(found) and parsers.can_read(parsers.tick, found) and not is_figures
        return "note" if is_ticked else None if key == vocabulary.HAND_BRAKE else key
    if key in vocabulary.BARE_REGIMES:
        regime = vocabulary.BARE_REGIMES[key]
        if not others & {*vocabulary.BARE_REGIMES, step_key(0, "G"), step_key(0, "P"), "set_to_G", "set_to_P"}:
            return None
        return f"set_to_{regime}" if found and parsers.can_read(parsers.tick, found) else step_key(0, regime)
    return _by_words(key, found) if found else key if key in BY_KEY else None


def _by_words(key: str | None, found: list[Cell]) -> str | None:
    """A few headers have two usual meanings, which their cells tell apart."""
    says_a_regime = any(parsers.can_read(parsers.REGIME, [cell]) and not parsers.is_dash(cell) for cell in found)
    if key in ("brake_state", "rank", vocabulary.BRAKE_TYPE) and says_a_regime:
        return "regime" if parsers.can_read(parsers.regime_or_isolated, found) else None
    if key == vocabulary.BRAKE_TYPE:
        return "blocks" if parsers.can_read(BY_KEY["blocks"].read, found) else None
    if key == "brake_state" and any(
        parsers.is_yes(cell) and not parsers.can_read(parsers.BRAKE_STATE, [cell]) for cell in found
    ):
        # A tick under “brake” may mark those that work, or those that don't.
        return None
    if key == "un_numbers" and not any(re.search(r"\d{4}", str(cell)) or parsers.is_yes(cell) for cell in found):
        # Under “RID” may stand a class.
        are_labels = parsers.can_read(parsers.danger_labels, found) and not all(map(parsers.is_no, found))
        return "danger_labels" if are_labels else key
    if key in ("set_to_G", "set_to_P") and not parsers.can_read(parsers.tick, found):
        return None
    if key == "kind" and not any(parsers.can_read(BY_KEY["kind"].read, [cell]) for cell in found):
        return "note"
    return key


def _counts_up(found: list[Cell]) -> bool:
    ranks = (
        sorted(int(str(cell).rstrip(".")) for cell in found if str(cell).rstrip(".").isdecimal())
        if _are_ranks(found)
        else []
    )
    return len(ranks) > 1 and ranks[-1] - ranks[0] < 2 * len(ranks)


def _place_of(column: ListColumn, header_row: int, first_row: int) -> Message:
    return column.place(header_row if column.header else first_row) if header_row else place(first_row)


def _why_unknown(column: ListColumn, source: Source) -> Message:
    if source.header is None:
        return Message(
            "With no header, each row gives a vehicle number, then perhaps its load. What does column {letters} hold?",
            letters=column.letters,
        )
    if not column.header:
        return Message("This cell is under no header. Look for a stray separator, or say what its column holds.")
    text = Message("This column is not understood. What does it hold?")
    match = vocabulary.OWN_HEADERS.misspelt_as(column.header)
    return Message("{cause} The nearest name is {name}.", cause=text, name=quote(match)) if match else text


def _ask_meaning(column: ListColumn, where: Message, text: Message, dialogue: Dialogue) -> None:
    column.key = None
    dialogue.keep(Question(f"column-{column.letters}", where, text, meanings.choices()))


def _ask_if_hidden(column: ListColumn, header_row: int, dialogue: Dialogue) -> None:
    """A hidden column with no meaning is a form's helper."""
    if column.is_blank or not column.is_judged:
        column.key = "ignore"
        return
    text = Message("This column is hidden, so it may be out of date. Should it be read?")
    choices = {"read": Message("Read it"), "leave": LEAVE_OUT}
    if dialogue.ask(f"hidden-{column.letters}", column.place(header_row or 1), text, choices) == "leave":
        column.key, column.is_declined = "ignore", True


def _settle_unit(
    column: ListColumn, lines: Sequence[Line], seen: Mapping[str, ListColumn], dialogue: Dialogue, load_unit: str | None
) -> None:
    """No vehicle weighs under a tonne, so a small tare or gross mass is in tonnes. A small load could be either."""
    read = column.column.read
    if column.unit or not (isinstance(read, Amount) and read.sure_from):
        return
    bare = [line for line in lines if parsers.can_read(lambda cell: cells.number(cell, "."), [line.cell(column.index)])]
    figures = {
        line.number: cells.number(line.cell(column.index), ".")
        for line in bare
        if not parsers.is_dash(line.cell(column.index))
    }
    small = [
        line
        for line in bare
        if 0 < figures.get(line.number, 0) < read.sure_from
        and not cells.TWO_READINGS.fullmatch(str(line.cell(column.index)))
    ]
    if not small:
        return
    # Beside a tare and a gross mass, a wrong unit would show as a contradiction.
    if column.key in ("tare_kg", "gross_kg") or {"tare_kg", "gross_kg"} <= seen.keys():
        column.unit = "t"
        return
    if column.key == "load_kg" and load_unit:
        column.unit = load_unit
        return
    text = Message("The unit of {value} is not stated. Which is it?", value=quote(small[0].cell(column.index)))
    dialogue.keep(
        Question(f"column-{column.letters}", column.place(small[0].number), text, meanings.choices(column.column.key))
    )
