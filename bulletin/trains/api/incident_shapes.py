"""What REST says of an incident on the line."""

import datetime
from typing import Any

from pydantic import BaseModel, Field

from bulletin.api.results import ResultRemedy, ResultTrainData
from bulletin.trains.incidents import NO_DEFECT_RECORDED
from bulletin.trains.journeys import Journey
from bulletin.trains.models import Incident
from regles.engine.book import BrakeTestKind
from regles.engine.incidents import Kind


class SectionAhead(BaseModel):
    name: str
    speed_kmh: int | None = Field(description="Null where the train may not run.")


class RemedyBrakeTest(BaseModel):
    kind: BrakeTestKind
    label: str
    vehicles: list[str] = Field(description="The numbers of the vehicles whose brakes are watched.")


class IncidentRemedy(ResultRemedy):
    """Judged over the rest of the leg. Once it is done, the train needs a new bulletin."""

    sections: list[SectionAhead]
    brake_test: RemedyBrakeTest | None = Field(description="The test that it makes due, if any.")


class IncidentOutcome(BaseModel):
    kind: Kind = Field(description="Only `continue` means that the train can finish its route.")
    summary: str = Field(description="Unless the train may go on, it opens with the first cause.")
    caution: str | None = Field(
        description="Where a test is due, a later leg is refused, or the train has ended. Act on it first."
    )
    causes: list[str] = Field(description="What stops the train, or else what slows it.")
    remedies: list[IncidentRemedy] = Field(description="What would let a stopped train go on, least work first.")
    train_data: ResultTrainData | None = Field(description="The new figures for the cab, where the train may go on.")
    working: list[str]
    sections: list[SectionAhead]


class DeclaredIncident(BaseModel):
    vehicle: str
    section: str
    at: datetime.datetime
    declared_by: str
    outcome: IncidentOutcome = Field(description="As it was answered then.")
    still_holds: bool = Field(description="False once the train, a vehicle, a section or the rules have changed.")
    defect_recorded: bool | None = Field(
        description="False if that wasn't asked for, or the token lacks `register`. Null for an older incident."
    )
    warning: str | None = Field(description="Says so, where no defect was recorded.")


def declared_incident(journey: Journey, incident: Incident) -> dict[str, Any]:
    # Older incidents were stored with no causes, remedies or figures for the cab, and don't tell of the defect.
    outcome = {"causes": [], "remedies": [], "caution": None, "train_data": None, **incident.outcome}
    defect_recorded = outcome.pop("defect_recorded", None)
    return {
        "vehicle": incident.vehicle_number,
        **{name: getattr(incident, name) for name in ("section", "at", "declared_by")},
        "outcome": outcome,
        "still_holds": incident.fingerprint in journey.fingerprints,
        "defect_recorded": defect_recorded,
        "warning": str(NO_DEFECT_RECORDED) if defect_recorded is False else None,
    }
