"""What the engine has to say about a train, and the rule behind each remark."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from regles.engine.codes import BY_NAME, Code, Severity
from regles.engine.document import Section
from regles.engine.figures import Citation
from regles.engine.naming import Naming
from regles.engine.train import Train
from vehicles.i18n import Message

if TYPE_CHECKING:
    from regles.engine.book import Book


@dataclass(slots=True)
class Breach:
    """A rule that a train doesn't meet. It becomes a finding when it is reported."""

    code: Code
    message: Message
    citation: Citation
    positions: Sequence[int] = ()


@dataclass(slots=True)
class Finding:
    code: Code
    severity: Severity
    message: Message
    citation: Citation
    positions: Sequence[int]
    """From 1 at the head of the train as it was listed, also after a reversal."""
    section: str | None
    book: "Book | None" = None
    """The book that it cites, where that is one beyond a border."""

    @property
    def content(self) -> Hashable:
        """Equal for two findings that say the same thing."""
        return self.code, self.section, self.message.content

    @property
    def title(self) -> Message:
        return BY_NAME[self.code].heading


class Findings(Naming):
    """Collects the findings of one train."""

    def __init__(self, train: Train) -> None:
        super().__init__(train)
        self.all: list[Finding] = []
        self._reversal: Section | None = None
        self._said_before_reversal: set[Hashable] | None = None
        self._vehicles_listed: set[tuple[Code, bool]] = set()

    def report(self, breaches: Iterable[Breach], section: Section | None = None) -> None:
        for breach in breaches:
            self.add(breach.code, breach.message, breach.citation, breach.positions, section)

    def add(
        self,
        code: Code,
        message: Message,
        citation: Citation,
        positions: Sequence[int] = (),
        section: Section | None = None,
    ) -> None:
        """After a reversal, a finding about the whole train is kept only if it is new, and says from where it holds."""
        if section is None and self._reversal is not None:
            if message.content in (self._said_before_reversal or ()):
                return
            section = self._reversal
            message = Message("From the reversal before {section}: {finding}", section=section.name, finding=message)
        code = BY_NAME[code]
        self.all.append(Finding(code, code.severity, message, citation, positions, section.name if section else None))

    def add_recurring(self, breach: Breach, section: Section) -> None:
        """For a breach that may come back on every section.

        Only the first in each order of the train lists its vehicles, or a result would grow with vehicles × sections.
        """
        in_this_order = (breach.code, self._reversal is not None)
        positions = () if in_this_order in self._vehicles_listed else breach.positions
        self._vehicles_listed.add(in_this_order)
        self.add(breach.code, breach.message, breach.citation, positions, section)

    def drop_repeated_errors(self) -> None:
        """Of errors that say the same thing, the first stays."""
        kept, said = [], set()
        for found in self.all:
            if found.severity != "error" or found.content not in said:
                kept.append(found)
            said.add(found.content)
        self.all = kept

    def judging_from(self, reversal: Section | None) -> None:
        """Say which order is being judged: that after this reversal, or the listed one."""
        self._reversal = reversal
        if reversal is not None and self._said_before_reversal is None:
            self._said_before_reversal = {found.message.content for found in self.all if not found.section}


def on_section(section: Section, finding: Message) -> Message:
    return Message("{section}. {finding}", section=section.name, finding=finding)
