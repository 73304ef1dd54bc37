"""Remarks that a person must weigh: on a brake, a speed, a regime or a mass, or that take a vehicle out."""

from collections.abc import Callable, Iterator, Sequence

from bulletin.formats.lists import parsers, remarks
from bulletin.formats.lists.numbering import numbers_in
from bulletin.formats.lists.questions import KEEP_OR_LEAVE, Dialogue
from bulletin.formats.lists.rows import ListRow
from bulletin.formats.lists.sources import Source
from bulletin.formats.lists.values import Listed
from bulletin.formats.sheets import Line, place
from regles.engine import labels
from vehicles.i18n import Message, Quoted
from vehicles.reading.faults import quote

_LONGEST_CAUTION = 300
_NO_CHANGE = Message("It changes nothing")
_OF_A_BRAKE = {
    "isolated": Message("The brake is isolated"),
    "half": Message("Half the brake is isolated"),
    "on": Message("The brake works"),
}

Said = tuple[str, ...]


def weigh_remarks(listed: list[Listed], rows: Sequence[ListRow], source: Source, dialogue: Dialogue) -> list[Listed]:
    """Gives the vehicles that stay."""
    if source.table.layout.strikes_by_rule:
        text = Message(
            "This sheet can strike rows through by a conditional format, which isn't read. Does it show any so?"
        )
        dialogue.ask("formats", "", text, {"none": Message("No row is struck through")})
    for line in _text_around(rows, source, listed[0].line.number):
        _take_text_around(line, listed, dialogue)
    _take_other_tabs(source, listed)
    _doubt_brake_cells(listed)
    kept = [each for each in listed if not _is_withdrawn(each, rows, dialogue)]
    for said, group in _alike(kept, _said_of_the_brake):
        _ask_about_brakes(said, group, dialogue)
    for said, group in _alike(kept, _said_of_speed):
        _ask_about_speed(" ".join(said), group[0].line.number, group, dialogue)
    for said, group in _alike(kept, _said_of_a_change):
        _ask_if_it_matters(" ".join(said), group[0].line.number, group, dialogue)
    for each in kept:
        _take_goods(each)
        _ask_if_dead(each, dialogue)
    return kept


def _alike(listed: Sequence[Listed], said_of: Callable[[Listed], Said]) -> Iterator[tuple[Said, list[Listed]]]:
    """The same remark on several vehicles is one question."""
    groups: dict[Said, list[Listed]] = {}
    for each in listed:
        if said := said_of(each):
            groups.setdefault(said, []).append(each)
    yield from groups.items()


def _as_caution(text: str) -> str:
    return str(Message("The list says: “{value}”.", value=text[:_LONGEST_CAUTION]))


def _keep_as_note(listed: Listed, text: str) -> None:
    if not any(text in note for note in listed.notes):
        listed.notes.append(text)


def _text_around(rows: Sequence[ListRow], source: Source, first_vehicle: int) -> Iterator[Line]:
    yield from (row.line for row in rows if row.role in ("text", "total", "subtotal"))
    own_rows = {row.line.number for row in rows if row.role in ("vehicle", "struck", "declined", "helper")}
    for number, said in source.table.layout.comments.items():
        if number not in own_rows and number > first_vehicle:
            yield Line(number, list(said))


def _take_text_around(line: Line, listed: list[Listed], dialogue: Dialogue) -> None:
    """Text that names a vehicle of the list is a remark on it. Any other may concern them all."""
    text, keys = parsers.text_of(line), numbers_in(line)
    named = [each for each in listed if each.key in keys]
    if named and remarks.bears_on_a_vehicle(text):
        for each in named:
            each.remarks.append(text)
            _keep_as_note(each, text)
        return
    is_inside = listed[0].line.number < line.number < listed[-1].line.number and not text.endswith(":")
    is_of_a_brake = remarks.warns_of_a_brake(text) or (
        is_inside and remarks.speaks_of_the_brake(text) and not any(map(str.isdigit, text))
    )
    is_of_one = bool(named) or remarks.names_a_rank(text)
    corrects_one = is_of_one and (remarks.withdraws(text) or remarks.gives_a_mass(text))
    if is_of_a_brake or corrects_one or any(_is_another_regime(text, each) for each in listed):
        _ask_if_it_matters(text, line.number, named or listed, dialogue)
    _ask_about_speed(text, line.number, listed, dialogue)
    if not set(remarks.un_numbers_in(text)) <= {number for each in listed for number in _un_numbers(each)}:
        for each in listed:
            each.cautions.append(_as_caution(text))


def _take_other_tabs(source: Source, listed: Sequence[Listed]) -> None:
    by_key = {each.key: each for each in listed}
    for line in source.elsewhere:
        text = parsers.text_of(line)
        if remarks.is_out_of_use(text) or remarks.withdraws(text):
            for key in by_key.keys() & numbers_in(line):
                by_key[key].remarks.append(text)


def _doubt_brake_cells(listed: Sequence[Listed]) -> None:
    """Under “brake”, “none” may mean no brake or no fault. So may a blank, where the other rows say “yes”."""
    column = listed[0].columns.get("brake_state")
    others_are_on = any(each.values.get("brake_state") == "on" and not each.is_locomotive for each in listed)
    for each in listed:
        if column and each.values.get("brake_state") is None and not each.is_locomotive:
            cell = each.line.cell(column.index)
            if others_are_on or any(map(str.isalpha, str(cell or ""))):
                each.brake_doubt = f"{column.header or column.letters}: {cell or '—'}"


def _said_of_the_brake(listed: Listed) -> Said:
    values = listed.values
    if values.get("isolated") or "isolated" in (values.get("brake_state"), values.get("regime")):
        return ()
    return (*filter(None, [listed.brake_doubt]), *filter(remarks.speaks_of_the_brake, listed.remarks))


def _ask_about_brakes(said: Sequence[str], group: Sequence[Listed], dialogue: Dialogue) -> None:
    question = Message(
        "A remark speaks of the brake of {numbers}: {value}. How is that brake?",
        numbers=[*(each.name for each in group[:5]), *["…"][: len(group) > 5]],
        value=[Quoted(f"“{each[:_LONGEST_CAUTION]}”") for each in said[:2]],
    )
    answer = dialogue.ask(f"remark-{group[0].line.number}", group[0].place(), question, _OF_A_BRAKE)
    for each in group:
        for text in filter(each.remarks.__contains__, said):
            _keep_as_note(each, text)
        if answer in ("isolated", "half"):
            each.values["brake_state"] = answer


def _said_of_speed(listed: Listed) -> Said:
    """A note has its column's header, which may be what makes its figure a speed."""
    return tuple(filter(remarks.speed_in, listed.notes)) or tuple(filter(remarks.speed_in, listed.remarks))


def _ask_about_speed(text: str, row: int, concerned: Sequence[Listed], dialogue: Dialogue) -> None:
    speed_kmh = remarks.speed_in(text)
    hauled = [each for each in concerned if not each.is_locomotive] or concerned
    if speed_kmh is None or all(_is_as_slow(each, speed_kmh) for each in hauled):
        return
    question = Message("A remark gives a speed: “{value}”. Is it a limit?", value=text[:_LONGEST_CAUTION])
    choices = {"limit": Message("At most {speed} km/h", speed=speed_kmh), "none": _NO_CHANGE}
    if dialogue.ask(f"speed-{row}", place(row), question, choices) == "limit":
        for each in concerned:
            each.values["todays_speed_kmh"] = min(speed_kmh, each.values.get("todays_speed_kmh") or speed_kmh)


def _is_as_slow(listed: Listed, speed_kmh: int) -> bool:
    speeds = filter(None, map(listed.values.get, ("max_speed_kmh", "todays_speed_kmh")))
    return any(each <= speed_kmh for each in speeds)


def _said_of_a_change(listed: Listed) -> Said:
    """A mass in a note may be that of the goods. In a cell's comment, it corrects the cell."""
    regimes = (text for text in listed.remarks if _is_another_regime(text, listed))
    return tuple(dict.fromkeys([*regimes, *filter(remarks.gives_a_mass, listed.comments)]))


def _is_another_regime(text: str, listed: Listed) -> bool:
    regime = remarks.regime_in(text)
    return regime is not None and listed.values.get("regime") in {"G", "P"} - {regime} and not listed.is_locomotive


def _ask_if_it_matters(text: str, row: int, concerned: Sequence[Listed], dialogue: Dialogue) -> None:
    question = Message("A remark says “{value}”. Does it call for a change?", value=text[:_LONGEST_CAUTION])
    choices = {"none": _NO_CHANGE, "warn": Message("I will set it in the train; keep it as a warning")}
    if dialogue.ask(f"change-{row}", place(row), question, choices) == "warn":
        for each in concerned:
            each.cautions.append(_as_caution(text))


def _un_numbers(listed: Listed) -> list[str]:
    """Its column may hold a tick in their place."""
    given = listed.values.get("un_numbers")
    return given if isinstance(given, list) else []


def _take_goods(listed: Listed) -> None:
    """A UN number in a remark counts. Any other sign of special goods stays as a warning."""
    if found := [number for text in listed.remarks for number in remarks.un_numbers_in(text)]:
        listed.values["un_numbers"] = list(dict.fromkeys([*_un_numbers(listed), *found]))
    if not any(map(listed.values.get, ("un_numbers", "danger_labels", "exceptional"))):
        listed.cautions += [_as_caution(note) for note in listed.notes if remarks.speaks_of_special_goods(note)]
    classes = [each for note in listed.notes for each in remarks.danger_classes_in(note)]
    if classes and not listed.values.get("danger_labels"):
        listed.values["danger_labels"] = _labels_for(classes)


def _labels_for(classes: Sequence[str]) -> list[str]:
    """Class 1 counts as its label. Goods of any other class may bear labels besides, so theirs are missing."""
    return list(dict.fromkeys(each if each in labels.CLASS_1 else labels.UNREAD for each in classes))


def _ask_if_dead(listed: Listed, dialogue: Dialogue) -> None:
    said = next(filter(remarks.says_dead, listed.remarks), None)
    if said is None or not listed.is_locomotive or listed.values.get("working") is not None:
        return
    text = Message("A remark says {value}. Does {number} pull?", value=quote(said), number=listed.name)
    choices = {"no": Message("It is hauled dead"), "yes": Message("It pulls")}
    if dialogue.ask(f"working-{listed.line.number}", listed.place(), text, choices) == "no":
        listed.values["working"] = False


def _is_withdrawn(listed: Listed, rows: Sequence[ListRow], dialogue: Dialogue) -> bool:
    said = next(filter(remarks.withdraws, listed.remarks), None)
    if said is None:
        return False
    text = Message("A remark says {value}. Is {number} in the train?", value=quote(said), number=listed.name)
    if dialogue.ask(f"row-{listed.line.number}", listed.place(), text, KEEP_OR_LEAVE) != "leave":
        return False
    next(row for row in rows if row.line.number == listed.line.number).role = "declined"
    return True
