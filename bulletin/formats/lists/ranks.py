"""The order of a list that has ranks. A gap, or a late start, is a vehicle or a page that the list has lost."""

from collections.abc import Sequence
from itertools import pairwise

from bulletin.formats.lists import remarks
from bulletin.formats.lists.questions import Dialogue
from bulletin.formats.lists.rows import ListRow
from bulletin.formats.lists.values import Listed
from bulletin.formats.sheets import place
from vehicles.i18n import Message
from vehicles.reading.faults import Fault, quote

_WHOLE = {"whole": Message("The list is whole")}


def in_order(listed: Sequence[Listed], rows: Sequence[ListRow], dialogue: Dialogue) -> list[Listed]:
    """From head to tail."""
    ordered = _by_rank(listed, rows, dialogue)
    said = next((row for row in rows if row.role == "text" and remarks.lists_from_the_tail(row.text)), None)
    if said is None:
        return ordered
    text = Message("A remark says {value}. Where does the list start?", value=quote(said.text))
    choices = {"tail": Message("At the tail"), "head": Message("At the head")}
    return ordered[::-1] if dialogue.ask("order", place(said.line.number), text, choices) == "tail" else ordered


def _by_rank(listed: Sequence[Listed], rows: Sequence[ListRow], dialogue: Dialogue) -> list[Listed]:
    ranked = sorted(
        (each for each in listed if each.values.get("rank") is not None), key=lambda each: each.values["rank"]
    )
    if not ranked:
        return list(listed)
    # Locomotives above the first wagon need no rank.
    first_row = min(each.line.number for each in ranked)
    unranked = [each for each in listed if each.values.get("rank") is None]
    leading = [each for each in unranked if each.is_locomotive and each.line.number < first_row]
    if blank := [each for each in unranked if each not in leading]:
        dialogue.faults += [
            Fault(each.place("rank"), Message("This cell is empty, and a value is required.")) for each in blank
        ]
        return list(listed)
    index = ranked[0].columns["rank"].index
    left_out = {str(row.line.cell(index)).rstrip(".") for row in rows if row.role in ("struck", "declined")}
    first = ranked[0].values["rank"]
    if any(str(rank) not in left_out for rank in range(1 + len(leading), min(first, 1000))):
        text = Message("The list starts at rank {rank}. A page may be lost: is it whole?", rank=first)
        dialogue.ask("ranks", ranked[0].place("rank"), text, _WHOLE)
    missing: list[tuple[int, Listed]] = []
    for before, each in pairwise(ranked):
        rank, due = each.values["rank"], before.values["rank"] + 1
        if rank < due:
            message = Message("Row {row} has the rank {rank} too.", row=str(before.line.number), rank=rank)
            dialogue.faults.append(Fault(each.place("rank"), message))
        missing += [(gap, each) for gap in range(due, min(rank, due + 20)) if str(gap) not in left_out]
    if missing:
        text = Message(
            "No row has the rank {rank}. A vehicle may be lost: is the list whole?",
            rank=[gap for gap, _ in missing[:20]],
        )
        dialogue.ask("gaps", missing[0][1].place("rank"), text, _WHOLE)
    return [*leading, *ranked]
