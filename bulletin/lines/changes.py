"""Every change to sections, limits and routes goes through here, whichever door it came by."""

from collections.abc import Mapping, Sequence
from decimal import ROUND_CEILING
from itertools import pairwise
from typing import Any

from django.db import transaction
from django.db.models import Q

from bulletin.accounts.models import User
from bulletin.journal.recording import record
from bulletin.journal.upserts import Changes, Table, upsert
from bulletin.lines import consistency
from bulletin.lines.records import LimitRecord
from bulletin.lines.records import RouteRecord as RouteRecord
from bulletin.lines.records import SectionRecord as SectionRecord
from bulletin.register.changes import repeats
from regles import network
from regles.engine.paths import path_of
from regles.models import LineProfile, LineSection, Route, RouteStep, SpeedLimit
from vehicles.i18n import Message
from vehicles.models import thousandths
from vehicles.reading.faults import Fault, InputError, quote, refusal

SECTIONS = Table(LineSection, "code", "section", lambda row: Message("the section {code}", code=row["code"]))
ROUTES = Table(Route, "code", "route", lambda row: Message("the route {code}", code=row["code"]))


@transaction.atomic
def save_sections(user: User | None, records: Sequence[SectionRecord], dry_run: bool = False) -> Changes:
    """Create or update by code. Faults have paths like `[3].code`."""
    stored = {section.code: section for section in LineSection.objects.all()}
    profiles = {each.section.code: each for each in LineProfile.objects.defer("stretches").select_related("section")}
    if faults := repeats((each.code for each in records), "code") or [
        *consistency.code_clashes(records, stored),
        *consistency.unknown_networks(records),
        *consistency.broken_routes(records, stored),
        *consistency.profile_misfits(records, stored, profiles),
    ]:
        raise InputError(faults)
    rows = [_section_row(each, stored.get(each.code), profiles.get(each.code)) for each in records]
    return upsert(user, SECTIONS, rows, dry_run)


def _section_row(section: SectionRecord, stored: LineSection | None, profile: LineProfile | None) -> dict[str, Any]:
    still_derived = bool(profile and profile.section.derived) and consistency.gives_the_gradients(profile, section)
    # A program that doesn't know these three keys must not take them away.
    if stored:
        as_stored = {
            "network": stored.network_id,
            "required_percent": stored.required_percent,
            "line_class": stored.line_class or None,
        }
        left_out = {name: value for name, value in as_stored.items() if name not in section.model_fields_set}
        section = section.model_copy(update=left_out)
    return {
        **{name: value for name, value in section if name != "network"},
        "network_id": section.network,
        "reverse_code": section.reverse_code or "",
        "line_class": section.line_class or "",
        "down_permille": thousandths(section.down_permille, ROUND_CEILING),
        "up_permille": thousandths(section.up_permille, ROUND_CEILING),
        "derived": still_derived if section.derived is None else section.derived,
    }


def renaming_points(code: str, new_names: Mapping[str, str]) -> list[SectionRecord]:
    """The other sections that touch these points, with the points renamed. Save them with the section `code`."""
    touching = LineSection.objects.filter(Q(start__in=new_names) | Q(end__in=new_names)).exclude(code=code)
    return [
        SectionRecord.of(other).model_copy(
            update={"start": new_names.get(other.start, other.start), "end": new_names.get(other.end, other.end)}
        )
        for other in touching
    ]


@transaction.atomic
def add_limit(user: User | None, given: LimitRecord) -> SpeedLimit:
    section = network.sections_named([given.section]).select_for_update().first()
    if section is None:
        raise refusal(_no_section(given.section), "section")
    if given.speed_kmh >= section.speed_kmh:
        message = Message("A limit is below the section's own speed, {speed} km/h.", speed=section.speed_kmh)
        raise refusal(message, "speed_kmh")
    limit, created = section.limits.get_or_create(
        speed_kmh=given.speed_kmh, first_day=given.first_day, last_day=given.last_day, reason=given.reason or ""
    )
    if created:
        record(user, SECTIONS.kind, section.code, Message("Created {thing}", thing=_limit_name(limit)))
    return limit


@transaction.atomic
def remove_limit(user: User | None, limit: SpeedLimit) -> None:
    if SpeedLimit.objects.filter(pk=limit.pk).delete()[0]:
        record(user, SECTIONS.kind, limit.section.code, Message("Removed {thing}", thing=_limit_name(limit)))


def _limit_name(limit: SpeedLimit) -> Message:
    return Message(
        "the limit of {speed} km/h on {code}, from {first} to {last}",
        speed=limit.speed_kmh,
        code=limit.section.code,
        first=limit.first_day.isoformat(),
        last=limit.last_day.isoformat(),
    )


def _no_section(code: str) -> Message:
    return Message("No stored section has the code {code}.", code=quote(code))


@transaction.atomic
def save_route(user: User | None, route: RouteRecord) -> Route:
    """Create or replace by code."""
    steps = _steps(route)
    stored, created = Route.objects.select_for_update().get_or_create(code=route.code, defaults={"name": route.name})
    before = {"name": stored.name, "sections": [_step_name(step) for step in stored.steps.select_related("section")]}
    after = {"name": route.name, "sections": [_step_name(step) for step in steps]}
    stored.name = route.name
    stored.save()
    stored.steps.all().delete()
    for step in steps:
        step.route = stored
    RouteStep.objects.bulk_create(steps)
    thing = ROUTES.name({"code": route.code})
    if created:
        record(user, ROUTES.kind, route.code, Message("Created {thing}", thing=thing))
    elif differences := {name: (before[name], after[name]) for name in after if before[name] != after[name]}:
        record(user, ROUTES.kind, route.code, Message("Changed {thing}", thing=thing), differences)
    return stored


def _step_name(step: RouteStep) -> str:
    return ("⇄ " if step.reverses else "") + step.code


def _steps(route: RouteRecord) -> list[RouteStep]:
    found = network.sections_named({step.section for step in route.steps}).select_for_update()
    by_code = {code: section for section in found for code in (section.code, section.reverse_code)}
    if faults := [
        Fault(f"steps[{rank}].section", _no_section(step.section))
        for rank, step in enumerate(route.steps)
        if step.section not in by_code
    ]:
        raise InputError(faults)
    steps = [
        RouteStep(rank=rank, section=section, backwards=step.section != section.code, reverses=step.reverses)
        for rank, step in enumerate(route.steps)
        for section in [by_code[step.section]]
    ]
    for earlier, step in pairwise(steps):
        arrival, departure = earlier.section.ends(earlier.backwards)[1], step.section.ends(step.backwards)[0]
        if arrival != departure:
            message = Message(
                "This section starts at {start}, but the one before ends at {end}.", start=departure, end=arrival
            )
            faults.append(Fault(f"steps[{step.rank}].section", message))
    if faults:
        raise InputError(faults)
    # A turn-back is judged as a reversal whether or not it is marked, so the route is kept as it is judged.
    path = path_of(step.section.placed(step.backwards, step.reverses) for step in steps)
    for step, travelled in zip(steps, path.sections, strict=True):
        step.reverses = travelled.reverses
    return steps
