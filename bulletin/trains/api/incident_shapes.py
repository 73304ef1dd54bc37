"""What REST says of an incident on the line."""

import datetime
from typing import Any

from pydantic import BaseModel, Field

from bulletin.trains.journeys import Journey
from bulletin.trains.models import Incident
from regles.engine.incidents import Kind


class SectionAhead(BaseModel):
    name: str
    speed_kmh: int | None = Field(description="Null where the train may not run.")


class IncidentOutcome(BaseModel):
    kind: Kind = Field(description="Only `continue` means that the train can finish its route.")
    summary: str
    working: list[str]
    sections: list[SectionAhead]


class DeclaredIncident(BaseModel):
    vehicle: str
    section: str
    at: datetime.datetime
    declared_by: str
    outcome: IncidentOutcome = Field(description="As it was answered then.")
    still_holds: bool = Field(description="False once the train, a vehicle, a section or the rules have changed.")


def declared_incident(journey: Journey, incident: Incident) -> dict[str, Any]:
    facts = {name: getattr(incident, name) for name in ("section", "at", "declared_by", "outcome")}
    return {"vehicle": incident.vehicle_number, **facts, "still_holds": incident.fingerprint in journey.fingerprints}
