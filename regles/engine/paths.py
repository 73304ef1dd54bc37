"""A route is a path: its stored sections join, and the train reverses where it turns back."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from regles.engine.codes import Code
from regles.engine.document import Section
from regles.engine.train import Notice
from vehicles.i18n import Message

BETWEEN_POINTS = " – "


class NetworkBooks(NamedTuple):
    """A network, as far as it says which books may judge on its sections."""

    name: str
    books: Sequence[str]
    entry_rulebook: str = ""
    """With `entry_category`: how a train that enters from another network runs, unless it says."""
    entry_category: str = ""


class Path(NamedTuple):
    sections: list[Section]
    notices: list[Notice]
    """For `Train.notices`."""
    networks: Sequence[NetworkBooks | None] = ()
    """One for each section; or empty, where none belongs to a network."""


class Placed(NamedTuple):
    """A section in the direction of travel, and where it lies. The points are empty where they aren't known."""

    section: Section
    start: str = ""
    end: str = ""
    one_way: bool = False
    reverses_after: frozenset[str] = frozenset()
    """The codes of the sections from which stored routes reverse into this one."""
    network: NetworkBooks | None = None

    @classmethod
    def by_name(cls, section: Section) -> "Placed":
        points = section.name.split(BETWEEN_POINTS)
        return cls(section, points[0], points[1]) if len(points) == 2 else cls(section)

    def backwards(self) -> "Placed":
        swapped = {"down_permille": self.section.up_permille, "up_permille": self.section.down_permille}
        return Placed(self.section.model_copy(update=swapped), self.end, self.start, network=self.network)


def path_of(steps: Iterable[Placed]) -> Path:
    """A section whose points aren't known joins any other."""
    path, networks, before = Path([], []), [], None
    for step in steps:
        section = step.section
        if before and before.end and step.start:
            if before.end != step.start:
                path.notices.append(_gap(before, step))
            elif not section.reverses and _reverses(before, step):
                section = section.model_copy(update={"reverses": True})
        path.sections.append(section)
        networks.append(step.network)
        before = step
    return path._replace(networks=networks) if any(networks) else path


def _reverses(before: Placed, step: Placed) -> bool:
    round_a_loop_again = step.start == step.end and before.section.code == step.section.code
    return (before.start == step.end and not round_a_loop_again) or before.section.code in step.reverses_after


def _gap(before: Placed, step: Placed) -> Notice:
    message = Message(
        "The section {code} starts at {start}, but {before} ends at {end}. "
        "A section is missing, or one is given in the wrong direction.",
        code=step.section.code or step.section.name,
        start=step.start,
        before=before.section.code or before.section.name,
        end=before.end,
    )
    return Notice(Code.ROUTE_BROKEN, message)
