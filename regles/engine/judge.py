"""What the three ways of judging have in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from typing import TypeVar

from regles.engine.consist import Consist
from regles.engine.counting import RegimePlan
from regles.engine.document import Braking, Section
from regles.engine.figures import DistanceFigure
from regles.engine.findings import Findings
from regles.engine.makeup import Makeup
from regles.engine.methods import FallingCategory
from regles.engine.result import SectionResult
from regles.engine.train import Train
from vehicles.i18n import Message

Falling = TypeVar("Falling", bound=FallingCategory)


class Judge(ABC):
    """Judges one order of one train. The work that grows with the vehicles is done once, in `take`."""

    braking: Braking
    consist: Consist

    def __init__(self, train: Train, makeup: Makeup, findings: Findings) -> None:
        self.train = train
        self.makeup = makeup
        self.findings = findings

    @abstractmethod
    def plan(self) -> RegimePlan:
        """The regimes to ask for."""

    @abstractmethod
    def take(self, consist: Consist) -> None:
        """Judge what doesn't depend on the section."""

    @abstractmethod
    def section(self, section: Section, speed_kmh: int) -> SectionResult:
        """Judge a section, on which all but the brakes allow this speed."""

    def warn_of_length(self, section: Section) -> None:
        """For rules that set no length: a limit that the section states is still not passed over in silence."""
        if section.max_length_m and self.makeup.length_m > section.max_length_m:
            message = Message(
                "{section} takes {most} m and the train has {length} m, but this category's rules don't judge length.",
                section=section.name,
                most=section.max_length_m,
                length=self.makeup.length_m,
            )
            self.findings.add("length-not-judged", message, self.train.book.general.counting, section=section)

    def warn_of_distance(self, section: Section, usual: DistanceFigure) -> None:
        """For a section that the forfait settles."""
        if section.stopping_distance_m and section.stopping_distance_m < usual.value:
            message = Message(
                "{section} leaves {distance} m to stop, less than the usual {usual} m, but the forfait ignores that.",
                section=section.name,
                distance=section.stopping_distance_m,
                usual=usual.value,
            )
            self.findings.add("distance-not-judged", message, usual, section=section)


def downwards(categories: Mapping[str, Falling], first: str) -> Iterator[tuple[str, Falling]]:
    """A category, then each that it falls back to."""
    name: str | None = first
    while name is not None:
        yield name, categories[name]
        name = categories[name].falls_back_to
