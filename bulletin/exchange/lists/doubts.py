"""Remarks that a person must weigh: those that speak of the brake, or that take a vehicle out."""

from collections.abc import Sequence

from bulletin.exchange.lists import parsers, remarks
from bulletin.exchange.lists.numbering import numbers_in
from bulletin.exchange.lists.questions import LEAVE_OUT, Dialogue
from bulletin.exchange.lists.rows import ListRow
from bulletin.exchange.lists.values import Listed
from bulletin.exchange.sheets import place
from bulletin.exchange.sheets.layout import Layout
from vehicles.i18n import Message
from vehicles.reading.faults import quote

_LONGEST_CAUTION = 300
_OF_A_BRAKE = {
    "isolated": Message("The brake is isolated"),
    "half": Message("Half the brake is isolated"),
    "on": Message("The brake works"),
}


def weigh_remarks(listed: list[Listed], rows: Sequence[ListRow], layout: Layout, dialogue: Dialogue) -> list[Listed]:
    """Gives the vehicles that stay."""
    if layout.strikes_by_rule:
        text = Message(
            "This sheet can strike rows through by a conditional format, which isn't read. Does it show any so?"
        )
        dialogue.ask("formats", "", text, {"none": Message("No row is struck through")})
    _take_text_around(listed, rows, layout, dialogue)
    kept = [each for each in listed if not _is_withdrawn(each, rows, dialogue)]
    # The same remark on several vehicles is one question.
    alike: dict[tuple[str, ...], list[Listed]] = {}
    for each in kept:
        each.cautions += [_as_caution(text) for text in each.remarks if remarks.limits_speed(text)]
        is_isolated = each.values.get("isolated") or "isolated" in (
            each.values.get("brake_state"),
            each.values.get("regime"),
        )
        if not is_isolated and (said := tuple(filter(remarks.speaks_of_the_brake, each.remarks))):
            alike.setdefault(said, []).append(each)
    for said, group in alike.items():
        text = Message(
            "A remark speaks of the brake of {numbers}: {value}. How is that brake?",
            numbers=[*(each.name for each in group[:5]), *["…"][: len(group) > 5]],
            value=[f"“{each[:_LONGEST_CAUTION]}”" for each in said[:2]],
        )
        answer = dialogue.ask(f"remark-{group[0].line.number}", group[0].place(), text, _OF_A_BRAKE)
        for each in group:
            each.notes += [text for text in said if not any(text in note for note in each.notes)]
            if answer in ("isolated", "half"):
                each.values["brake_state"] = answer
    return kept


def _as_caution(text: str) -> str:
    return str(Message("The list says: “{value}”.", value=text[:_LONGEST_CAUTION]))


def _take_text_around(listed: list[Listed], rows: Sequence[ListRow], layout: Layout, dialogue: Dialogue) -> None:
    """Text that names a vehicle of the list is a remark on it. Any other that warns of a brake stays on them all."""
    by_key = {each.key: each for each in listed}
    first, last = listed[0].line.number, listed[-1].line.number
    own_rows = {row.line.number for row in rows if row.role in ("vehicle", "struck", "declined", "helper")}
    texts = [
        (row.line.number, row.text, numbers_in(row.line)) for row in rows if row.role in ("text", "total", "subtotal")
    ]
    texts += [
        (number, parsers.one_line(" ".join(said)), [])
        for number, said in layout.comments.items()
        if number not in own_rows and number > first
    ]
    for number, text, keys in texts:
        named = [by_key[key] for key in keys if key in by_key]
        is_inside = first < number < last and ":" not in text[-1:]
        warns = remarks.warns_of_a_brake(text, bool(named)) or (
            is_inside and remarks.speaks_of_the_brake(text) and not any(map(str.isdigit, text))
        )
        if named and (warns or remarks.withdraws(text) or remarks.limits_speed(text)):
            for each in named:
                each.remarks.append(text)
        elif warns:
            question = Message(
                "A remark speaks of a brake: “{value}”. Does it call for a change?", value=text[:_LONGEST_CAUTION]
            )
            choices = {
                "none": Message("It changes nothing"),
                "warn": Message("I will set it in the train; keep it as a warning"),
            }
            if dialogue.ask(f"remark-{number}", place(number), question, choices) == "warn":
                for each in listed:
                    each.cautions.append(_as_caution(text))


def _is_withdrawn(listed: Listed, rows: Sequence[ListRow], dialogue: Dialogue) -> bool:
    said = next(filter(remarks.withdraws, listed.remarks), None)
    if said is None:
        return False
    text = Message("A remark says {value}. Is {number} in the train?", value=quote(said), number=listed.name)
    choices = {"keep": Message("It is in the train"), "leave": LEAVE_OUT}
    if dialogue.ask(f"row-{listed.line.number}", listed.place(), text, choices) != "leave":
        return False
    next(row for row in rows if row.line.number == listed.line.number).role = "declined"
    return True
