"""A driver's news of a failed brake. It is always taken, and answered with speeds only where a bulletin backs them."""

from typing import NamedTuple

from bulletin.accounts.access import as_driver_of
from bulletin.accounts.models import User
from bulletin.issued.differences import why_void
from bulletin.issued.models import Bulletin
from bulletin.issued.states import listed
from bulletin.register.changes import record_defect
from bulletin.trains import incidents
from bulletin.trains.journeys import Journey, Leg
from bulletin.trains.life import has_ended
from bulletin.trains.models import Incident
from bulletin.trains.records import IncidentRecord
from bulletin.web.conflicts import ConflictError
from vehicles.i18n import Message
from vehicles.reading.faults import InputError

IN_THE_YARD = 0


class LastFailure(NamedTuple):
    incident: Incident
    leg: Leg | None
    """None where the route no longer has its section."""
    holds: bool
    """Whether the driver may go by its answer."""


def declare(user: User, bulletin: Bulletin, vehicle_number: str, section_number: int) -> Message:
    """Gives what to tell the driver. Where the train can't take the news, the vehicle's defect is still recorded."""
    driver = as_driver_of(user, bulletin.train_id)
    try:
        if section_number == IN_THE_YARD:
            incidents.declare_before_leaving(driver, bulletin.train_id, vehicle_number)
            return Message("The failure is recorded. Tell the yard, and wait for a new bulletin.")
        incidents.declare(
            driver, bulletin.train_id, None, IncidentRecord(vehicle=vehicle_number, section=section_number)
        )
    except incidents.AlreadyOutOfUseError:
        raise
    except (ConflictError, InputError):
        record_defect(driver, vehicle_number, "brake", bulletin.train_number)
        if not has_ended(bulletin.train):
            return Message("The vehicle's defect is recorded, but no speeds can be given. Stop, and call the yard.")
    return Message("The failure is recorded.")


def last_failure(bulletin: Bulletin, journey: Journey) -> LastFailure | None:
    """The last on any leg of the train since this bulletin, unless that leg has had a new bulletin since."""
    incident = journey.stored.incidents.filter(at__gte=bulletin.issued_at).first()
    if incident is None or has_ended(journey.stored):
        return None
    over_it = [leg for leg in journey.legs if incident.section in [each.name for each in leg.train.sections]]
    leg = max(over_it, key=lambda leg: leg.fingerprint == incident.fingerprint, default=None)
    last = listed().filter(train=bulletin.train_id, leg_start=leg.start).first() if leg else None
    if last and last.issued_at > incident.at:
        return None
    is_as_answered = leg is not None and leg.fingerprint == incident.fingerprint
    is_backed = last is not None and not hasattr(last, "withdrawal") and why_void(last) is None
    return LastFailure(incident, leg, is_as_answered and is_backed and journey.stored.departed_at is not None)
