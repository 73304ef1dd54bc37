"""Where a draft may ask less of a train than the book before it. A slip of one digit would do that unseen."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import product
from math import ceil, inf

from bulletin.books.gains import gains_lacking, is_earlier_shipped, with_gains
from bulletin.books.grids import Placed, tables_of
from bulletin.books.outline import Entry, leaves, parts
from regles.engine import Book
from regles.engine.book import SWITCHED_PARTS
from regles.engine.figures import Stricter
from regles.engine.tables import ForfaitTable, GradientTable, LengthTable, LineTable, StopTable, Table
from vehicles.i18n import Message
from vehicles.reading.faults import Fault
from vehicles.reading.fields import Exact

# Optional rules with which a book can only ask more, or warn more, than without.
_STRICTER_PRESENT = {
    *("axle_load", "light_engine", "arret", "off_the_plain", "part_loaded", "forfait_distance", "marked_length"),
    *("rise_speed", "section_length", "both_modes", "one_regime", "g_counts_for_locomotives"),
}
_STRICTER_PARTS = (*SWITCHED_PARTS, "left_to_operator")
_UNITS: dict[type[Table], tuple[str, ...]] = {
    StopTable: ("‰", "km/h"),
    LineTable: ("m", "km/h"),
    GradientTable: ("‰",),
    ForfaitTable: ("t",),
    LengthTable: ("m",),
}

Demand = Exact | Fraction | float


def easings(old: Book, new: Book) -> list[Fault]:
    return [*_left_behind(old, new), *_in_rules(old, new), *_in_tables(old, new)]


def _left_behind(old: Book, new: Book) -> Iterator[Fault]:
    """A copy of an earlier shipped version changes nothing in it, and yet drops what the later one gained."""
    if is_earlier_shipped(old) and gains_lacking(new):
        was = leaves(new)
        gained = leaves(with_gains(new)).items()
        if places := [place for key, (place, entry) in gained if entry.is_cited and key not in was]:
            message = Message(
                "It was copied from {book}, and lacks what the shipped book has gained since: {rules}. "
                "You can add these under “Differences”.",
                book=old.label,
                rules=places,
            )
            yield Fault("", message)


def _in_rules(old: Book, new: Book) -> Iterator[Fault]:
    was, now = leaves(old), leaves(new)
    # A category that only one of them has is no change to a rule.
    unmatched = tuple(f"{key}." for key in {part.key for part in parts(old)} ^ {part.key for part in parts(new)})
    for key, (place, entry) in (was | now).items():
        before, after = (side[key][1] if key in side else None for side in (was, now))
        is_no_rule = entry.kind == "wording" or key == "country"
        if is_no_rule or key.startswith(unmatched) or (before and after and _as_strict(before, after)):
            continue
        if before is None and (entry.steps[0] in _STRICTER_PARTS or entry.steps[1] in _STRICTER_PRESENT):
            continue
        texts = {"before": before.text if before else "—", "after": after.text if after else "—"}
        yield Fault(place, Message("{before} → {after}. This may ask less of a train.", **texts))


def _as_strict(before: Entry, after: Entry) -> bool:
    if after.kind == "rule":
        return True
    was, now = (each.value.value if each.kind == "figure" else each.value for each in (before, after))
    # Where the schema doesn't say which way is stricter, any change is pointed out.
    if was == now or after.stricter is None:
        return bool(was == now)
    return bool(now > was if after.stricter is Stricter.HIGHER else now < was)


def _in_tables(old: Book, new: Book) -> Iterator[Fault]:
    was, now = ({placed.use: placed for placed in tables_of(book)} for book in (old, new))
    for use, placed in (was | now).items():
        if use not in now:
            yield Fault(placed.title, Message("This table is removed. This may ask less of a train."))
        elif use not in was and isinstance(placed.table, LineTable):
            yield Fault(
                placed.title, Message("It takes the place of the tables for falls. This may ask less of a train.")
            )
        elif use not in was:
            yield from _below_the_book(placed, new)
        elif case := _first_eased(was[use].table, placed.table):
            yield Fault(placed.title, Message("It asks less than the table that it replaces, at {case}.", case=case))


def _first_eased(old: Table, new: Table) -> Message | None:
    """Tables are compared as they are read, so that a row taken out or a heading moved counts too."""
    for case in sorted({*_cases(old, new), *_cases(new, old)}):
        if _demand(new, *case) < _demand(old, *case):
            figures = zip(case, _UNITS[type(new)], strict=True)
            return Message("{value}", value=[Message("{value} {unit}", value=at, unit=unit) for at, unit in figures])
    return None


def _cases(table: Table, other: Table) -> list[tuple[Exact, ...]]:
    """Where its reading changes."""
    if isinstance(table, StopTable) and isinstance(other, StopTable):
        return list(product([row.permille for row in table.rows], {*table.speeds_kmh, *other.speeds_kmh}))
    if isinstance(table, LineTable) and isinstance(other, LineTable):
        return list(product([row.up_to_m for row in table.rows], {*table.speeds_kmh, *other.speeds_kmh}))
    if isinstance(table, GradientTable):
        return [(row.permille,) for row in table.rows]
    if isinstance(table, LengthTable):
        return [(row.up_to_m,) for row in table.rows]
    assert isinstance(table, ForfaitTable)
    limits = [band.up_to_t for band in table.bands if band.up_to_t]
    return [(mass_t,) for limit in limits for mass_t in (limit, limit + 1)] or [(1000,)]


def _demand(table: Table, at: Exact, speed_kmh: Exact = 0) -> Demand:
    """The higher, the more a train must bring. What is forbidden asks most."""
    found: Demand | None
    if isinstance(table, StopTable):
        found = table.percent(at, int(speed_kmh))
    elif isinstance(table, LineTable):
        found = table.percent(int(at), int(speed_kmh))
    elif isinstance(table, GradientTable):
        found = table.percent(at)
    elif isinstance(table, LengthTable):
        factor = table.factor(int(at))
        found = None if factor is None else -factor
    else:
        assert isinstance(table, ForfaitTable)
        if (band := table.band(int(at))) is None:
            return inf
        found = band.need_t if band.percent is None else ceil(Decimal(band.percent) * at / 100)
    return inf if found is None else found


def _below_the_book(placed: Placed, book: Book) -> Iterator[Fault]:
    """A forfaitaire table stands in for every percentage of its category, those of long trains included."""
    table = placed.table
    if not isinstance(table, ForfaitTable):
        return
    own = max(book.method(table.category).forfait_percents(table.category))
    if any(
        100 * (band.need_t or 0) < own * (band.up_to_t or 0) if band.percent is None else band.percent < own
        for band in table.bands
    ):
        message = Message(
            "It asks less than the {percent} % that {category} may need without it, and serves trains of any length.",
            percent=own,
            category=table.category,
        )
        yield Fault(placed.title, message)
