"""What the three ways of judging have in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from typing import TypeVar

from regles.engine.consist import Consist
from regles.engine.counting import RegimePlan
from regles.engine.document import Braking, Section
from regles.engine.findings import Findings
from regles.engine.makeup import Makeup
from regles.engine.methods import FallingCategory
from regles.engine.result import SectionResult
from regles.engine.train import Train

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


def downwards(categories: Mapping[str, Falling], first: str) -> Iterator[tuple[str, Falling]]:
    """A category, then each that it falls back to."""
    name: str | None = first
    while name is not None:
        yield name, categories[name]
        name = categories[name].falls_back_to
