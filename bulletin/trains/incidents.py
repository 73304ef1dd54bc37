"""A brake isolated on the line, and a rake left standing."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, cast

from django.db import transaction

from bulletin.accounts.models import User
from bulletin.accounts.roles import Ability
from bulletin.issued.running import depart_if_cleared
from bulletin.issued.states import bulletins_of
from bulletin.journal.recording import actor_name
from bulletin.register.changes import record_defect
from bulletin.trains.brake_tests import standing
from bulletin.trains.changes import change_train, lock
from bulletin.trains.coupling import coupled
from bulletin.trains.journeys import Journey, Leg, ends, judge, judge_as_told, known_vehicles, leg_of
from bulletin.trains.life import has_ended
from bulletin.trains.models import Incident, Train
from bulletin.trains.records import IncidentRecord
from bulletin.web.conflicts import ConflictError
from regles import engine
from regles.engine.brake_tests import Change, Due, due_test, lost_since
from regles.engine.document import BrakeState
from regles.engine.holding import Holding, hold
from regles.engine.incidents import Outcome, after_isolation
from regles.engine.remedies import Remedy
from regles.engine.train_data import train_data_as_dict
from vehicles import numbers
from vehicles.i18n import LANGUAGES, Message, in_sequence, render
from vehicles.models import Vehicle
from vehicles.reading.faults import quote, refusal
from vehicles.reading.fields import Exact

NO_DEFECT_RECORDED = Message(
    "No defect was recorded in the register: the brake was isolated in this train only. "
    "Have it recorded, or the next train will count this brake."
)


class AlreadyOutOfUseError(ConflictError):
    """The brake that is declared doesn't act anyway."""


@transaction.atomic
def declare(user: User | None, train_id: int, revision: int | None, given: IncidentRecord) -> Incident:
    """The brake stays isolated in the train, so its bulletin shows as outdated. This can't be undone."""
    lock(user, train_id, revision)
    # News from the line says that the train has left, and so that it keeps its book.
    depart_if_cleared(user, train_id)
    journey = judge_as_told(lock(user, train_id))
    leg, section_index = _leg_over(journey, given.section)
    vehicles, key = known_vehicles(leg), numbers.key(given.vehicle)
    index = next((index for index, vehicle in enumerate(vehicles) if vehicle.key == key), None)
    if index is None:
        raise refusal(Message("The train has no vehicle {number} there.", number=quote(given.vehicle)), "vehicle")
    # A brake that the rules isolate at departure may be in use after a reversal.
    counted = [*leg.assessment.vehicles, *(leg.assessment.after_reversal or ())]
    if not any(item.acts for item in counted if item.position == index + 1):
        raise AlreadyOutOfUseError(Message("The brake of this vehicle is already out of use."))
    number, section = numbers.display(vehicles[index].number), leg.train.sections[section_index].name
    as_it_left, earlier = _before_incidents(journey.stored, leg, vehicles)
    outcome = after_isolation(as_it_left, sorted({*earlier, index + 1}), section_index)
    cautions, events = [_caution(journey, leg), _handles_in_doubt(journey, leg)], _events(journey, leg)

    def isolate(train: Train) -> Message:
        train.vehicles[leg.indices[index]]["brake_state"] = "isolated"
        return Message("brake of {number} isolated on the line, from {section}", number=number, section=section)

    train = change_train(user, train_id, None, isolate).stored
    train.undo_steps.all().delete()
    defect_recorded = given.record_defect and _may_record_defect(user, key)
    if defect_recorded:
        record_defect(user, number, "brake", f"{journey.stored.number}, {section}")
    cautions.append(_refused_further_on(judge_as_told(train), leg))
    caution = in_sequence(*filter(None, cautions)) if any(cautions) else None
    return Incident.objects.create(
        train=journey.stored,
        vehicle_id=leg.ids[index],
        vehicle_number=number,
        brake_state_before=vehicles[index].brake_state,
        section=section,
        outcomes={
            language: {
                **outcome_as_data(outcome, language, events),
                "caution": caution and caution.render(language),
                "defect_recorded": defect_recorded,
            }
            for language in LANGUAGES
        },
        fingerprint=leg_of(judge(train), leg.number).fingerprint,
        declared_by=actor_name(user),
    )


@transaction.atomic
def declare_before_leaving(user: User | None, train_id: int, vehicle_number: str) -> None:
    """A train that hasn't left gets no speeds to go on at: its bulletin is outdated, and the yard judges it again."""
    journey = judge(lock(user, train_id))
    key, number = numbers.key(vehicle_number), numbers.display(vehicle_number)
    index = next((index for index, vehicle in enumerate(journey.vehicles) if vehicle.key == key), None)
    if index is None:
        raise refusal(Message("The train has no vehicle {number} there.", number=quote(vehicle_number)), "vehicle")

    def isolate(train: Train) -> Message:
        train.vehicles[index]["brake_state"] = "isolated"
        return Message("brake of {number} failed before departure", number=number)

    change_train(user, train_id, None, isolate).stored.undo_steps.all().delete()
    record_defect(user, number, "brake", journey.stored.number)


def _caution(journey: Journey, leg: Leg) -> Message | None:
    """The answer is a calculation, and takes the other brakes on trust."""
    if has_ended(journey.stored):
        return Message("This train has ended, so this answer clears no run.")
    if due := standing(journey, leg, at=journey.stored.departed_at).due:
        return Message("These speeds hold only once its brakes are tested: a {test} is due.", test=due.label)
    return None


def _handles_in_doubt(journey: Journey, leg: Leg) -> Message | None:
    """At a border the handles may have been turned, and only a valid bulletin vouches for them."""
    if leg.handles is None:
        return None
    stated = bulletins_of([journey])[journey.stored.pk]
    if any(each.state == "valid" and each.bulletin.leg_start == leg.start for each in stated):
        return None
    return Message(
        "This leg has no valid bulletin. The answer takes the train as braked in {braking}: check the handles.",
        braking=leg.assessment.braking,
    )


def _refused_further_on(journey: Journey, leg: Leg) -> Message | None:
    """The answer is for the rest of one leg. Beyond a border, or a change of vehicles, the train may not pass."""
    refused = next((each for each in journey.legs[leg.number :] if each.assessment.verdict == "refused"), None)
    if refused is None:
        return None
    return Message(
        "This holds only as far as {place}. As it stands, the train may not run its leg {number}, {name}.",
        place=ends(refused.train.sections[0])[0],
        number=refused.number,
        name=refused.name,
    )


def _events(journey: Journey, leg: Leg) -> list[Change]:
    """A remedy needs a new bulletin, and that needs a full test which is recent enough."""
    due = standing(journey, leg).due
    return ["lapsed"] if due and "lapsed" in due.changes else []


def _may_record_defect(user: User | None, key: str) -> bool:
    """The right to the register guards its own vehicles, but not from their driver. Someone else's wagon needs none."""
    if user is None or user.can(Ability.REGISTER) or user.can(Ability.DRIVE):
        return True
    return not Vehicle.objects.filter(key=key).exists()


def outcome_as_data(outcome: Outcome, language: str, events: Sequence[Change] = ()) -> dict[str, Any]:
    assessment = outcome.assessment
    return {
        "kind": outcome.kind,
        "summary": outcome.summary.render(language),
        "causes": [cause.render(language) for cause in outcome.causes],
        "remedies": [_remedy_as_data(remedy, assessment, language, events) for remedy in outcome.remedies],
        "train_data": train_data_as_dict(assessment, language) if outcome.kind == "continue" else None,
        "working": [render(line, language) for line in outcome.working],
        "sections": [
            {"name": section.name, "speed_kmh": speed_kmh}
            for section, speed_kmh in zip(assessment.train.sections, outcome.speeds_kmh, strict=True)
        ],
    }


def _remedy_as_data(
    remedy: Remedy, stopped: engine.Assessment, language: str, events: Sequence[Change]
) -> dict[str, Any]:
    mended, due = remedy.assessment, _test_due_after(remedy, stopped, events)
    return {
        "summary": remedy.summary.render(language),
        "verdict": mended.verdict,
        "speed_kmh": mended.speed_kmh,
        "sections": [{"name": row.section.name, "speed_kmh": row.speed_kmh} for row in mended.sections],
        "brake_test": due
        and {
            "kind": due.kind,
            "label": due.label.render(language),
            "vehicles": [mended.train.vehicles[position - 1].number for position in due.positions],
        },
    }


def _test_due_after(remedy: Remedy, stopped: engine.Assessment, earlier: Sequence[Change]) -> Due | None:
    before = [coupled(item.position, item) for item in stopped.vehicles]
    after = [coupled(position, item) for position, item in zip(remedy.order, remedy.assessment.vehicles, strict=True)]
    events = [*earlier, *lost_since(before, after).changes]
    if any("pipe_closed_behind" in handles for handles in remedy.settings.values()):
        events.append("cock_closed")
    return due_test(stopped.train.book.brake_tests, before, after, events)


def holding(leg: Leg, first: int, last: int, gradient_permille: Exact) -> Holding:
    """For the rake from one position of the leg to another."""
    vehicles = known_vehicles(leg)
    if not 1 <= first <= last <= len(vehicles):
        raise refusal(Message("Expected positions in order, from 1 to {count}.", count=len(vehicles)), "last")
    return hold(leg.train.book, vehicles[first - 1 : last], gradient_permille, first)


def _leg_over(journey: Journey, section_number: int) -> tuple[Leg, int]:
    leg_of(journey, 1)
    if section_number > len(journey.sections):
        raise refusal(Message("Expected a section from 1 to {count}.", count=len(journey.sections)), "section")
    leg = next(leg for leg in reversed(journey.legs) if leg.start < section_number)
    return leg, section_number - 1 - leg.start


def _before_incidents(train: Train, leg: Leg, vehicles: list[engine.Vehicle]) -> tuple[engine.Train, list[int]]:
    """The leg with the brakes that it left with, which chose its settings, and the positions lost since."""
    since = train.incidents.all()
    # A later bulletin came with its own setting list, which allowed for the brakes lost until then.
    if latest := train.bulletins.filter(leg_start=leg.start).order_by("-issued_at").first():
        since = since.filter(at__gte=latest.issued_at)
    states = dict(since.values_list("vehicle_id", "brake_state_before"))
    restored, positions = list(vehicles), []
    for index, (vehicle_id, vehicle) in enumerate(zip(leg.ids, vehicles, strict=True)):
        if vehicle_id in states and vehicle.brake_state == "isolated":
            restored[index] = replace(vehicle, brake_state=cast(BrakeState, states[vehicle_id]))
            positions.append(index + 1)
    return replace(leg.train, vehicles=restored), positions
