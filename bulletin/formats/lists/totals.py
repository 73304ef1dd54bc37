"""A row of sums is checked against the vehicles above it: it shows when one of them was lost."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from bulletin.formats.lists import remarks
from bulletin.formats.lists.columns import ListColumn
from bulletin.formats.lists.questions import Dialogue
from bulletin.formats.lists.rows import ListRow
from bulletin.formats.lists.values import Listed
from bulletin.formats.sheets import Amount, Cell, place
from vehicles.i18n import Message, in_sequence
from vehicles.reading.faults import InputError, quote
from vehicles.reading.fields import Exact

_NOT_SUMMED = ("rank", "max_speed_kmh", "todays_speed_kmh", "max_load_kg")
# A sum may be rounded to the tonne or the metre, whatever its column's unit.
_ROUNDED_TO = {"kg": 1000, "t": 1, "m": 1}
_WHOLE = {"whole": Message("The list is whole; the total is wrong")}


def check_totals(
    rows: Sequence[ListRow], columns: Sequence[ListColumn], listed: Sequence[Listed], dialogue: Dialogue
) -> None:
    since = 0
    for row in (each for each in rows if each.role in ("total", "subtotal")):
        above = [each for each in listed if each.line.number < row.line.number]
        left_out = [each for each in rows if each.role in ("struck", "declined") and each.line.number < row.line.number]
        wrong = [(each, cause) for each in columns if (cause := _disagreement(row, each, above, left_out, since))]
        if wrong:
            causes = in_sequence(*(cause for _, cause in wrong[:3]))
            text = Message("{cause} A row may be lost: is the list whole?", cause=causes)
            dialogue.ask(f"total-{row.line.number}", wrong[0][0].place(row.line.number), text, _WHOLE)
        since = row.line.number


def check_count(rows: Sequence[ListRow], listed: Sequence[Listed], dialogue: Dialogue) -> None:
    """With or without the locomotives, and the rows that are left out."""
    hauled = sum(not each.is_locomotive for each in listed)
    left_out = sum(row.role in ("struck", "declined") for row in rows)
    counts = {count + more for count in (hauled, len(listed)) for more in (0, left_out)}
    for row in rows:
        if row.role == "text" and (stated := remarks.count_in(row.text)) and stated not in counts:
            text = Message(
                "The list states {stated} vehicles, but has {count}. Is it whole?", stated=stated, count=len(listed)
            )
            dialogue.ask(f"total-{row.line.number}", place(row.line.number), text, _WHOLE)


def _disagreement(
    row: ListRow, column: ListColumn, above: Sequence[Listed], left_out: Sequence[ListRow], since: int
) -> Message | None:
    amount, cell = column.column.read, row.line.cell(column.index)
    if not isinstance(amount, Amount) or column.key in _NOT_SUMMED or not str(cell)[0].isdigit():
        return None
    written, sums = _readings(cell, column, amount), list(_likely_sums(above, since, column.key or ""))
    # A spreadsheet's sum goes on counting a row that is struck through.
    extra = sum(min(_readings(each.line.cell(column.index), column, amount), default=0) for each in left_out)
    if any(_agrees(one, total + more, amount) for one in written for total in sums for more in (0, extra)):
        return None
    # Under a column of plain numbers, people put the count of rows.
    if not amount.unit and len(above) in written:
        return None
    return Message(
        "The total is {value}, but the rows above add up to {sum}.",
        value=quote(cell),
        sum=Message("{figure} {unit}", figure=sums[0], unit=amount.unit) if amount.unit else sums[0],
    )


def _likely_sums(above: Sequence[Listed], since: int, key: str) -> Iterator[Exact]:
    """Of all the vehicles first; then of the page, the hauled vehicles, or the brakes that are on."""
    for part in (above, [each for each in above if each.line.number > since]):
        for hauled_only in (False, True):
            counted = [each for each in part if not (hauled_only and each.is_locomotive)]
            yield _sum(counted, key)
            if key == "braked_t" or key.startswith("step"):
                yield _sum(
                    [
                        each
                        for each in counted
                        if "isolated" not in each.values.values() and not each.values.get("isolated")
                    ],
                    key,
                )


def _sum(listed: Sequence[Listed], key: str) -> Exact:
    return sum(value for each in listed if isinstance(value := each.values.get(key), (int, Decimal)))


def _readings(cell: Cell, column: ListColumn, amount: Amount) -> set[Exact]:
    """Both readings of `1,250`, since the sum itself settles which is meant."""
    try:
        found = {Amount(amount.unit)(cell, column.unit, mark) for mark in ",."}
    except InputError:
        return set()
    return {each for each in found if not isinstance(each, str)}


def _agrees(written: Exact, total: Exact, amount: Amount) -> bool:
    unit = _ROUNDED_TO.get(amount.unit)
    steps = [Decimal(unit), Decimal(unit) / 10] if unit else []
    return written == total or any(written % step == 0 and abs(Decimal(written - total)) < step for step in steps)
