"""Puts the outcome of falling back into findings. It decides nothing: it keeps a route from repeating itself."""

from dataclasses import dataclass

from regles.engine.codes import Code
from regles.engine.document import Section
from regles.engine.findings import Breach, Findings, on_section
from regles.engine.methods.by_index.falling_back import Attempt
from regles.engine.methods.by_index.schema import IndexRules
from regles.engine.methods.categories import runs_lower
from vehicles.i18n import Message, in_sequence


@dataclass(slots=True)
class IndicesTried:
    """The outcome on the sections that the same forfaitaire tables serve."""

    attempts: list[Attempt]
    working: list[Message]
    is_local: bool
    """One of those tables was made for particular sections, so a finding names its section."""
    is_reported: bool = False


class Reporter:
    def __init__(self, rules: IndexRules) -> None:
        self._rules = rules
        self._conditions_reported: set[str] = set()

    def index_lowered(self, tried: IndicesTried, section: Section, findings: Findings) -> None:
        """Once for the train, or once for each section where the outcome is local. Only the first lists vehicles."""
        if tried.is_reported and not tried.is_local:
            return
        missed = [breach for attempt in tried.attempts for breach in (*attempt.of_weight, *attempt.of_conditions)]
        name = tried.attempts[-1].name
        message = runs_lower(name, self._rules.categories[name], in_sequence(*(each.message for each in missed)))
        positions = () if tried.is_reported else sorted({at for breach in missed for at in breach.positions})
        lowered = Breach(Code.INDEX_LOWERED, message, self._rules.fall_back, positions)
        _report([lowered], section if tried.is_local else None, findings)
        tried.is_reported = True

    def no_index_met(self, tried: IndicesTried, section: Section, findings: Findings) -> None:
        """What the train misses of the last index tried, on the first section where it does."""
        if not tried.is_reported:
            last, named = tried.attempts[-1], section if tried.is_local else None
            _report(last.of_weight, named, findings)
            self.conditions_missed(last.name, last.of_conditions, named, findings)
            tried.is_reported = True

    def conditions_missed(self, index: str, missed: list[Breach], section: Section | None, findings: Findings) -> None:
        """Once for each index, since no section changes them."""
        if missed and index not in self._conditions_reported:
            self._conditions_reported.add(index)
            _report(missed, section, findings)


def _report(breaches: list[Breach], section: Section | None, findings: Findings) -> None:
    for breach in breaches:
        message = on_section(section, breach.message) if section else breach.message
        findings.add(breach.code, message, breach.citation, breach.positions, section)
