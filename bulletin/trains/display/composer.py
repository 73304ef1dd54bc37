"""All that the composer shows of one train and one of its legs."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

from django.utils.safestring import SafeString

from bulletin.trains.display.drawing import draw
from bulletin.trains.display.route import Gauge, Stretch, stretches, tightest
from bulletin.trains.display.rows import Row, rows_of
from bulletin.trains.display.words import SIGNS, TONES, fault_text
from bulletin.trains.journeys import Journey, Leg
from bulletin.trains.progress import Progress, TrainProgress, progress_of
from bulletin.trains.strangers import wanting_figures
from regles.engine.findings import Finding
from regles.engine.result import VERDICTS
from vehicles.i18n import Message, current_language

GRAVEST_FIRST = ("error", "restriction", "warning")


@dataclass(frozen=True)
class Remark:
    finding: Finding
    tone: str
    sign: str
    positions: str
    rule: str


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
        bulletins = [(each.bulletin.pk, each.state) for each in self.whole.bulletins]
        return hashlib.sha256(repr((self.journey.stored.revision, self.faults, legs, bulletins)).encode()).hexdigest()

    @cached_property
    def faults(self) -> list[str]:
        return [fault_text(fault, self.journey.stored.vehicles) for fault in self.journey.faults]

    @property
    def tone(self) -> str:
        return TONES[self.leg.assessment.verdict] if self.leg else "error" if self.faults else "info"

    @property
    def sign(self) -> str:
        return SIGNS[self.tone]

    @property
    def verdict(self) -> Message:
        if self.leg:
            return VERDICTS[self.leg.assessment.verdict]
        return VERDICTS["refused"] if self.faults else Message("No vehicle yet")

    @property
    def causes(self) -> list[str]:
        """The titles of the findings that make the verdict."""
        decisive = [each.finding for each in self.remarks if each.tone == self.tone]
        return list(dict.fromkeys(str(finding.title) for finding in decisive))

    @property
    def other_legs_refused(self) -> list[Leg]:
        return [leg for leg in self.journey.legs if leg is not self.leg and leg.assessment.verdict == "refused"]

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
