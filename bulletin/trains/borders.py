"""The borders of a yard's train. Once it has left, it keeps its networks, and each leg keeps its bulletin's book."""

from collections.abc import Sequence
from typing import Any

from bulletin.issued.kept_books import kept_book, was_in_force
from bulletin.issued.models import Bulletin
from bulletin.trains import life
from bulletin.trains.lookups import Lookups
from bulletin.trains.models import Train
from regles.engine.document import BorderEntry, Section
from regles.engine.paths import NetworkBooks, Path
from regles.engine.resolving import resolve_borders
from regles.engine.train import Border
from vehicles.reading.faults import Fault
from vehicles.reading.validation import validate


def borders_of(train: Train, path: Path, lookups: Lookups, faults: list[Fault]) -> Sequence[Border]:
    stated = [validate(BorderEntry, entry) for entry in train.borders]
    borders = resolve_borders(train, stated, path, life.rules_day(train), lookups, faults, by_networks=True)
    if not (borders and train.departed_at):
        return borders
    last = lookups.bulletins_set_for_a_border[train.pk]
    issued = {each.leg_start: each for each in last if not hasattr(each, "withdrawal")}
    return [_as_issued(border, issued[border.start], train) if border.start in issued else border for border in borders]


def networks_as_data(sections: Sequence[Section], networks: Sequence[NetworkBooks | None]) -> dict[str, Any]:
    """For `Train.departed_networks`."""
    pairs = zip(sections, networks or [None] * len(sections), strict=True)
    return {section.code: network and network._asdict() for section, network in pairs if section.code}


def with_networks_as_it_left(path: Path, train: Train) -> Path:
    """A change to a network strands no train on the line. A section that is added under way has today's network."""
    if not (kept := train.departed_networks):
        return path
    networks = list(path.networks or [None] * len(path.sections))
    for index, section in enumerate(path.sections):
        if section.code in kept:
            networks[index] = kept[section.code] and NetworkBooks(**kept[section.code])
    return path._replace(networks=networks if any(networks) else ())


def _as_issued(border: Border, bulletin: Bulletin, train: Train) -> Border:
    """Neither a new version nor a retirement strands a leg that has its bulletin."""
    kept = kept_book(bulletin.book_id)
    if kept.id != border.book.id or border.category not in kept.categories:
        return border
    if bulletin.kept.train["category"] == border.category and bulletin.number not in train.bulletins_left_behind:
        border = border._replace(notices=())
    since = max(bulletin.issued_at, life.leaves_at(train))
    return border._replace(book=kept) if kept.version != border.book.version and was_in_force(kept, since) else border
