"""What REST says of a train: each shape, and beside it the function that writes it."""

import datetime
from collections.abc import Sequence
from typing import Any, Literal

from django.utils import timezone
from pydantic import BaseModel, Field

from bulletin.api.problems import ProblemFault
from bulletin.api.results import Result
from bulletin.issued.states import State, Stated
from bulletin.trains import records
from bulletin.trains.api.incident_shapes import DeclaredIncident as DeclaredIncident
from bulletin.trains.api.incident_shapes import IncidentOutcome as IncidentOutcome
from bulletin.trains.api.incident_shapes import SectionAhead as SectionAhead
from bulletin.trains.api.incident_shapes import declared_incident as declared_incident
from bulletin.trains.display import settings
from bulletin.trains.journeys import Leg
from bulletin.trains.life import Life
from bulletin.trains.models import BrakeTest
from bulletin.trains.progress import Progress, Stage, TrainProgress
from bulletin.trains.shown import shown_token
from regles.engine.book import BrakeTestKind
from regles.engine.counting import Counted
from regles.engine.document import BrakeState
from regles.engine.result import Verdict
from vehicles.i18n import current_language
from vehicles.markings import Lever, Regime

Data = dict[str, Any]


class Voiding(BaseModel):
    reason: str
    at: datetime.datetime
    by: str


class PassedTest(BaseModel):
    id: int
    kind: BrakeTestKind
    applied_by: str
    watched_by: str
    watched: list[str] = Field(description="The numbers of the vehicles whose brakes were watched.")
    at: datetime.datetime
    recorded_by: str
    voiding: Voiding | None = Field(description="Where there is one, the test counts for nothing.")


def passed_test(test: BrakeTest) -> Data:
    facts = {name: getattr(test, name) for name in PassedTest.model_fields if name != "voiding"}
    voiding = {"reason": test.void_reason, "at": test.voided_at, "by": test.voided_by}
    return {**facts, "voiding": voiding if test.voided_at else None}


class DueTest(BaseModel):
    kind: BrakeTestKind
    met_by: list[BrakeTestKind] = Field(description="The kinds of test that would do.")
    reason: str
    positions: list[int] = Field(description="The vehicles to watch.")


class BrakeStanding(BaseModel):
    valid: bool
    last: PassedTest | None = Field(description="The test that the leg rests on; it may be an earlier leg's.")
    due: DueTest | None
    shown: str | None = Field(description="Names the brakes that act now. Give it as `seen` with the test.")


def brake_standing(progress: Progress) -> Data:
    last, due = progress.test.last, progress.test.due
    return {
        "valid": progress.test.is_valid,
        "last": last and passed_test(last),
        "due": due and {"kind": due.kind, "met_by": due.met_by, "reason": str(due.reason), "positions": due.positions},
        "shown": shown_token(progress.leg) if progress.leg.assessment.vehicles else None,
    }


class LastBulletin(BaseModel):
    id: int
    reference: str
    state: State
    reason: Literal["ended"] | None = Field(description="With `outdated`: the journey is over. No alarm.")


class JudgedLeg(BaseModel):
    """A stretch with the same vehicles and the same book. Each has its own verdict, brake test and bulletin."""

    number: int
    name: str
    stage: Stage
    fingerprint: str = Field(description="Names the train, vehicles, lines and rules that were judged.")
    result: Result
    brake_test: BrakeStanding
    bulletin: LastBulletin | None


def judged_leg(progress: Progress) -> Data:
    leg, latest = progress.leg, progress.latest
    return {
        "number": leg.number,
        "name": leg.name,
        "stage": progress.stage,
        "fingerprint": leg.fingerprint,
        "result": leg.assessment.as_dict(current_language()),
        "brake_test": brake_standing(progress),
        "bulletin": latest and _last_bulletin(latest),
    }


def _last_bulletin(latest: Stated) -> Data:
    names = {"id": latest.bulletin.pk, "reference": latest.bulletin.reference}
    return {**names, "state": latest.state, "reason": latest.reason}


class TrainSummary(BaseModel):
    id: int
    revision: int
    yard: str
    number: str
    date: datetime.date
    departure: datetime.datetime
    verdict: Verdict | None = Field(description="The worst of its legs, judged now. Null with no vehicle, or a fault.")
    stage: Stage = Field(description="Of the first leg that has no valid bulletin.")
    life: Life = Field(description="`issued`: its first leg has a valid bulletin, and nobody has said that it left.")
    departed_at: datetime.datetime | None
    arrived_at: datetime.datetime | None
    changed_at: datetime.datetime
    changed_by: str


def train_summary(progress: TrainProgress) -> Data:
    train = progress.journey.stored
    return {
        "id": train.pk,
        "revision": train.revision,
        "yard": train.yard.code,
        "number": train.number,
        "date": train.date,
        "departure": timezone.localtime(train.departure),
        "verdict": progress.journey.verdict,
        "stage": progress.stage,
        "life": progress.life,
        "departed_at": train.departed_at and timezone.localtime(train.departed_at),
        "arrived_at": train.arrived_at and timezone.localtime(train.arrived_at),
        "changed_at": train.changed_at,
        "changed_by": train.changed_by,
    }


class JudgedTrain(TrainSummary):
    train: records.TrainRecord = Field(description="What was said of it. Amend this, and PUT it back.")
    faults: list[ProblemFault] = Field(
        description="What keeps it from being judged, since the register or a line changed."
    )
    legs: list[JudgedLeg]


def judged_train(progress: TrainProgress) -> Data:
    return {
        **train_summary(progress),
        "train": records.as_data(progress.journey.stored),
        "faults": [fault.as_dict(current_language()) for fault in progress.journey.faults],
        "legs": [judged_leg(leg) for leg in progress.legs],
    }


class VehicleSetting(BaseModel):
    position: int
    number: str
    regime: Regime | None = Field(description="Null where there is no handle to set.")
    lever: Lever | None
    brake_state: BrakeState | None = Field(description="Null for a vehicle with no brake of its own.")
    mountain: bool = Field(description="Its plaine-montagne handle goes to montagne over `mountain_sections`.")
    hand_brake_manned: bool


class SettingList(BaseModel):
    fingerprint: str = Field(description="Give it as `seen` when issuing, to confirm these very settings.")
    settings: list[VehicleSetting]
    mountain_sections: list[str]
    at_reversal: list[VehicleSetting] = Field(description="Those that change when the locomotives run round.")
    at_borders: list[str] = Field(description="What is turned at the start or the end of the leg, for another book.")


def setting_list(leg: Leg) -> Data:
    listed, assessment = settings.setting_list(leg.assessment), leg.assessment

    def rows(shown: list[settings.Setting], order: Sequence[Counted]) -> list[Data]:
        counted = {item.position: item for item in order}
        return [_setting(each, counted[each.position]) for each in shown]

    return {
        "fingerprint": leg.fingerprint,
        "settings": rows(listed.settings, assessment.vehicles),
        "mountain_sections": listed.mountain_sections,
        "at_reversal": rows(listed.at_reversal, assessment.after_reversal or ()),
        "at_borders": [str(change) for change in listed.at_borders],
    }


def _setting(shown: settings.Setting, item: Counted) -> Data:
    """As the page lists it, with codes for its words."""
    return {
        "position": shown.position,
        "number": item.vehicle.number,
        "regime": shown.regime,
        "lever": item.lever,
        "brake_state": item.brake_state if item.vehicle.markings.brake.steps else None,
        "mountain": shown.mountain,
        "hand_brake_manned": shown.screw_brake,
    }


class HeldRake(BaseModel):
    kind: Literal["holds", "insufficient", "undecided"]
    summary: str
    positions: list[int] = Field(description="The screw brakes to apply, by their position in the leg.")
    vehicles: list[str] = Field(description="The numbers of those vehicles.")
    required_t: int | None
    available_t: int | None
    working: list[str]
