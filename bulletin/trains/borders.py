"""The borders of a yard's train. Once it has left, a leg that has a bulletin keeps that one's book and handles."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from bulletin.issued.kept_books import kept_book, was_in_force
from bulletin.issued.models import Bulletin
from bulletin.trains import life
from bulletin.trains.lookups import Lookups
from bulletin.trains.models import Train
from regles import engine
from regles.engine.borders.handles import SetLeg, set_handles
from regles.engine.borders.options import Stage
from regles.engine.codes import Code
from regles.engine.document import BorderEntry
from regles.engine.paths import Path
from regles.engine.resolving import resolve_borders
from regles.engine.train import Border, Notice
from vehicles.i18n import Message
from vehicles.reading.faults import Fault
from vehicles.reading.validation import validate


def borders_of(train: Train, path: Path, lookups: Lookups, faults: list[Fault]) -> Sequence[Border]:
    stated = [validate(BorderEntry, entry) for entry in train.borders]
    borders = resolve_borders(train, stated, path, life.rules_day(train), lookups, faults, by_networks=True)
    if not (borders and train.departed_at):
        return borders
    issued = _standing(train, lookups)
    return [_as_issued(border, issued[border.start], train) if border.start in issued else border for border in borders]


def set_for_the_borders(
    train: Train, legs: Mapping[int, engine.Train], borders: Sequence[Border], lookups: Lookups
) -> list[SetLeg]:
    """`legs` are by the index of their first section. Each that ends at a border says so, for its bulletin."""
    settled = _settled_choices(train, lookups) if train.departed_at else {}
    stages = [Stage(leg, engine.assess, not start, settled.get(start, "")) for start, leg in legs.items()]
    border_starts = {border.start for border in borders}
    as_set = set_handles(stages)
    for index, start in enumerate(legs):
        if start in border_starts:
            arriving = as_set[index - 1].train
            told = replace(arriving, notices=[*arriving.notices, _ends_at_a_border(legs[start])])
            as_set[index - 1] = as_set[index - 1]._replace(train=told)
    return as_set


def _ends_at_a_border(beyond: engine.Train) -> Notice:
    message = Message(
        "This leg ends at the border before {section}. Beyond it, the train needs the bulletin of its next leg.",
        section=beyond.sections[0].name,
    )
    return Notice(Code.BORDER, message)


def _standing(train: Train, lookups: Lookups) -> dict[int, Bulletin]:
    """The last bulletin of each leg, by the leg's start, unless it was withdrawn."""
    last = {bulletin.leg_start: bulletin for bulletin in lookups.bulletins_under_way[train.pk]}
    return {start: bulletin for start, bulletin in last.items() if not hasattr(bulletin, "withdrawal")}


def _as_issued(border: Border, bulletin: Bulletin, train: Train) -> Border:
    kept = kept_book(bulletin.book_id)
    if kept.id != border.book.id or kept.version == border.book.version or border.category not in kept.categories:
        return border
    return border._replace(book=kept) if was_in_force(kept, max(bulletin.issued_at, life.leaves_at(train))) else border


def _settled_choices(train: Train, lookups: Lookups) -> dict[int, str]:
    """The handles stand as they were set, even where a failed brake would now make another setting the better one."""
    bulletins = lookups.bulletins_under_way[train.pk]
    choices = bulletins[-1].kept.handles if bulletins else {}
    issued = _standing(train, lookups)
    return {start: choice for start, choice in choices.items() if start == 0 or start in issued}
