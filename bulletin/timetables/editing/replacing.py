"""Putting another vehicle in the place of one, in every plan that lists it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django.utils import timezone

from bulletin.timetables.editing.amending import Amendment, plans_by_number
from bulletin.timetables.editing.effects import Effect
from bulletin.timetables.editing.periods import ALWAYS, ONE_DAY, Period, days_applying
from bulletin.timetables.models import Plan
from bulletin.timetables.planned import plans_by_id
from bulletin.timetables.rechecks.finding import with_vehicles
from bulletin.timetables.records import PlanRecord, from_content
from vehicles import numbers, register
from vehicles.declared import implied_load_kg
from vehicles.i18n import Message
from vehicles.reading.faults import refusal
from vehicles.reading.validation import validate

# What a plan says of the vehicle itself. Its load, its goods and its place pass to the one that replaces it.
_OF_THE_VEHICLE = {"number", "type", "count", "markings", "declared", "defects"}
_HANDLES = ("regime", "lever", "brake_state", "hand_brake_manned")


class Replacement(NamedTuple):
    number: str
    by: dict[str, str]
    """Its `number` or its `type`. With neither, the vehicle is only taken out."""
    period: Period

    @property
    def old_name(self) -> str:
        return numbers.display(self.number)

    @property
    def new_name(self) -> str:
        return numbers.display(self.by["number"]) if "number" in self.by else self.by.get("type", "")

    @property
    def summary(self) -> Message:
        if not self.by:
            return Message("took out {old}.", old=self.old_name)
        return Message("replaced {old} with {new}.", old=self.old_name, new=self.new_name)


def in_its_place(entry: dict[str, Any], other: dict[str, Any]) -> dict[str, Any]:
    """The entry of another vehicle, whose handles are as the rules prescribe."""
    return {key: value for key, value in entry.items() if key not in (*_OF_THE_VEHICLE, *_HANDLES)} | other


def amendments_for(replacement: Replacement) -> list[Amendment]:
    """One for each plan that lists the vehicle, and applies on a coming day of the period."""
    today, period = timezone.localdate(), replacement.period
    coming = Period(max(period.first, today), period.last)
    listing = plans_listing(replacement.number)
    known = plans_by_number(plan.number for plan in listing)
    return [
        Amendment(plan, _replaced(plan, replacement), _stored_for(plan, coming))
        for plan in listing
        if any(days_applying(plan, coming, known[plan.number]))
    ]


def _stored_for(plan: Plan, coming: Period) -> Period:
    """From today on, a plan is changed as it stands, unless last night's train still has the vehicle."""
    today = timezone.localdate()
    return ALWAYS if coming == Period(today) and not (plan.is_overnight and plan.covers(today - ONE_DAY)) else coming


def plans_listing(number: str) -> list[Plan]:
    return list(plans_by_id(sorted(pk for pk, _ in with_vehicles(Plan.objects.current(), {numbers.key(number)}))))


def _replaced(plan: Plan, replacement: Replacement) -> PlanRecord:
    data, key = from_content(plan.content).as_data(), numbers.key(replacement.number)
    vehicles = []
    for entry in data["vehicles"]:
        if numbers.key(entry.get("number", "")) != key:
            vehicles.append(entry)
        elif replacement.by:
            vehicles.append(in_its_place(entry, replacement.by) | _declared_load(entry))
    if not vehicles:
        raise refusal(Message("The train {number} would have no vehicle left.", number=plan.number))
    return validate(PlanRecord, {**data, "vehicles": vehicles})


def _declared_load(entry: dict[str, Any]) -> dict[str, int]:
    """A load may be given as the old vehicle's gross mass, which is dropped with its other figures."""
    if not (gross_kg := entry.get("declared", {}).get("gross_kg")):
        return {}
    registered = register.look_up([numbers.key(entry["number"])]).values()
    tares_kg = [entry.get(account, {}).get("tare_kg") for account in ("declared", "markings")]
    tares_kg += [each.markings.tare_kg for each in registered]
    loads_kg = [implied_load_kg(gross_kg, tare_kg) for tare_kg in tares_kg if tare_kg]
    return {"load_kg": max(*loads_kg, entry.get("load_kg", 0))} if loads_kg else {}


def refuse_if_unfit(effects: Sequence[Effect]) -> None:
    """The other vehicle may not fit a plan, as a wagon that would have no load."""
    for each in effects:
        if each.after.verdict == "invalid" and each.before.verdict != "invalid":
            raise refusal(Message("Train {number}: {cause}", number=each.plan.number, cause=each.after.reason))
