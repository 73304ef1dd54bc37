"""All that the composer shows of one train and one of its legs."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

from django.utils import timezone
from django.utils.safestring import SafeString

from bulletin.trains.brake_tests import is_too_early
from bulletin.trains.display.drawing import draw
from bulletin.trains.display.route import Gauge, Stretch, stretches, tightest
from bulletin.trains.display.rows import Row, rows_of
from bulletin.trains.display.words import CALCULATED, SIGNS, TONES, fault_text
from bulletin.trains.display.words import GRAVEST_FIRST as GRAVEST_FIRST
from bulletin.trains.journeys import Journey, Leg, ends
from bulletin.trains.models import QueuedChange
from bulletin.trains.progress import Progress, TrainProgress, progress_of
from bulletin.trains.strangers import wanting_figures
from regles.engine.findings import Finding
from regles.engine.result import VERDICTS
from vehicles.i18n import Message, current_language

UNDER_WAY = {"compliant": Message("Under way"), "restricted": Message("Under way, with a restriction")}


@dataclass(frozen=True)
class Remark:
    finding: Finding
    tone: str
    sign: str
    positions: str
    rule: str


@dataclass(frozen=True)
class RefusedLeg:
    number: int
    place: str
    """Where it starts."""
    book_id: str
    cause: Finding

    @classmethod
    def of(cls, leg: Leg) -> "RefusedLeg":
        first_error = next(found for found in leg.assessment.findings if found.severity == "error")
        return cls(leg.number, ends(leg.train.sections[0])[0], leg.train.book.id, first_error)


@dataclass
class Composer:
    journey: Journey
    leg_number: int = 1

    @cached_property
    def leg(self) -> Leg | None:
        legs = self.journey.legs
        return legs[min(max(self.leg_number, 1), len(legs)) - 1] if legs else None

    @cached_property
    def whole(self) -> TrainProgress:
        return progress_of([self.journey])[0]

    @property
    def progress(self) -> Progress | None:
        return self.whole.legs[self.leg.number - 1] if self.leg else None

    @cached_property
    def stamp(self) -> str:
        """Changes with anything shown, so that an open page can ask whether it is still current."""
        legs = [
            (each.leg.fingerprint, each.stage, each.test.is_valid, each.test.last and each.test.last.pk)
            for each in self.whole.legs
        ]
        bulletins = [(each.bulletin.pk, each.reads) for each in self.whole.bulletins]
        findings = [(each.finding.code, each.positions) for each in self.remarks]
        undecided = [(each.pk, each.reason) for each in self.undecided]
        shown = (self.journey.stored.revision, self.whole.life, self.faults, findings, legs, bulletins, undecided)
        return hashlib.sha256(repr(shown).encode()).hexdigest()

    @cached_property
    def undecided(self) -> list[QueuedChange]:
        train = self.journey.stored
        return list(train.queued_changes.filter(state__in=QueuedChange.UNDECIDED)) if train.undecided_changes else []

    @property
    def held_ids(self) -> list[str]:
        return [str(each.pk) for each in self.undecided if each.is_held]

    @cached_property
    def faults(self) -> list[str]:
        return [fault_text(fault, self.journey.stored.vehicles) for fault in self.journey.faults]

    @property
    def is_cleared(self) -> bool:
        """This leg has a valid bulletin. Nothing else is green, or says that the train may leave."""
        return self.progress is not None and self.progress.stage == "issued"

    @property
    def tone(self) -> str:
        if self.whole.life == "ended":
            return "ended"
        if self.journey.stored.undecided_changes:
            return "error"
        if self.leg is None:
            return "error" if self.faults else "info"
        tone = TONES[self.leg.assessment.verdict]
        return "info" if tone == "success" and not self.is_cleared else tone

    @property
    def sign(self) -> str:
        return SIGNS[self.tone]

    @property
    def verdict(self) -> Message:
        if self.whole.life == "ended":
            return Message("Journey ended")
        if self.journey.stored.undecided_changes:
            return Message("A change awaits a decision")
        if self.leg is None:
            return VERDICTS["refused"] if self.faults else Message("No vehicle yet")
        verdict = self.leg.assessment.verdict
        if verdict == "refused":
            return VERDICTS[verdict]
        if not self.is_cleared:
            return CALCULATED[verdict]
        return UNDER_WAY[verdict] if self.whole.life == "departed" and not self.leg.start else VERDICTS[verdict]

    @property
    def is_too_early_to_test(self) -> bool:
        return self.leg is not None and is_too_early(self.journey.stored, self.leg.start, timezone.now())

    @property
    def causes(self) -> list[str]:
        """The titles of the findings that make the verdict."""
        decisive = [each.finding for each in self.remarks if each.tone == self.tone != "info"]
        return list(dict.fromkeys(str(finding.title) for finding in decisive))

    @property
    def other_legs_refused(self) -> list[RefusedLeg]:
        refused = [leg for leg in self.journey.legs if leg is not self.leg and leg.assessment.verdict == "refused"]
        return [RefusedLeg.of(leg) for leg in refused]

    @cached_property
    def remarks(self) -> list[Remark]:
        if self.leg is None:
            return []
        book, language = self.leg.train.book, current_language()
        return [
            Remark(each, tone, SIGNS[tone], " ".join(map(str, each.positions)), book.cite(each.citation, language))
            for each in sorted(self.leg.assessment.findings, key=lambda each: GRAVEST_FIRST.index(each.severity))
            for tone in [TONES[each.severity]]
        ]

    @cached_property
    def rows(self) -> list[Row]:
        return rows_of(self.journey, self.leg)

    @cached_property
    def wanting_figures(self) -> int:
        return len(wanting_figures(self.journey))

    @cached_property
    def drawing(self) -> SafeString:
        return draw(self.leg.assessment) if self.leg else SafeString()

    @cached_property
    def route(self) -> list[Stretch]:
        return stretches(self.leg.assessment) if self.leg else []

    @cached_property
    def gauge(self) -> Gauge | None:
        return tightest(self.route)
