"""Every change to sections and routes goes through here, whichever door it came by."""

from collections.abc import Sequence
from decimal import ROUND_CEILING
from itertools import pairwise
from typing import Annotated, Any

from django.db import transaction
from django.db.models import Q
from pydantic import Field, StringConstraints

from bulletin.accounts.models import User
from bulletin.journal.recording import record
from bulletin.journal.upserts import Changes, Table, upsert
from bulletin.register.changes import repeats
from regles.engine.document import MOST_SECTIONS
from regles.engine.figures import Gradient, StoppingDistance, TrainLength
from regles.models import LineSection, Route, RouteStep
from vehicles.i18n import Message
from vehicles.markings import Speed
from vehicles.models import thousandths
from vehicles.reading.faults import Fault, InputError, quote
from vehicles.reading.fields import Identifier, Name, Strict, Whole

SECTIONS = Table(LineSection, "code", "section", lambda row: Message("the section {code}", code=row["code"]))
ROUTE_KIND = "route"

Point = Annotated[Name, StringConstraints(max_length=58)]


class SectionRecord(Strict):
    """The gradients are those from start to end. With no `reverse_code`, the section is run that way only."""

    code: Identifier
    reverse_code: Identifier | None = None
    start: Point
    end: Point
    length_m: Annotated[int, Whole(1, 2_000_000, "m")] | None = None
    forfaitaire: bool
    down_permille: Gradient
    up_permille: Gradient
    speed_kmh: Speed
    stopping_distance_m: StoppingDistance | None = None
    max_length_m: TrainLength | None = None
    locomotive_surplus: bool = False
    mountain: bool = False


class StepRecord(Strict):
    section: Identifier = Field(description="The code of a section, or its reverse code.")
    reverses: bool = False


class RouteRecord(Strict):
    code: Identifier
    name: Name
    steps: list[StepRecord] = Field(min_length=1, max_length=MOST_SECTIONS)


@transaction.atomic
def save_sections(user: User | None, records: Sequence[SectionRecord], dry_run: bool = False) -> Changes:
    """Create or update by code. Faults have paths like `[3].code`."""
    if faults := repeats((each.code for each in records), "code") or _code_clashes(records):
        raise InputError(faults)
    return upsert(user, SECTIONS, [_section_row(each) for each in records], dry_run)


def _section_row(section: SectionRecord) -> dict[str, Any]:
    return {
        **dict(section),
        "reverse_code": section.reverse_code or "",
        "down_permille": thousandths(section.down_permille, ROUND_CEILING),
        "up_permille": thousandths(section.up_permille, ROUND_CEILING),
    }


def _code_clashes(records: Sequence[SectionRecord]) -> list[Fault]:
    """One code must never name two directions: the wrong one has its gradients swapped."""
    stored = dict(LineSection.objects.values_list("code", "reverse_code"))
    owners = {reverse: code for code, reverse in stored.items() if reverse}
    codes = {*stored, *(each.code for each in records)}
    faults = []
    for index, each in enumerate(records):
        if each.code in owners:
            faults.append(Fault(f"[{index}].code", _taken(each.code)))
        reverse = each.reverse_code
        if reverse and (reverse in codes or owners.setdefault(reverse, each.code) != each.code):
            faults.append(Fault(f"[{index}].reverse_code", _taken(reverse)))
    return faults


def _taken(code: str) -> Message:
    return Message("The code {code} already names another section or direction.", code=quote(code))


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
    thing = Message("the route {code}", code=route.code)
    if created:
        record(user, ROUTE_KIND, route.code, Message("Created {thing}", thing=thing))
    elif differences := {name: (before[name], after[name]) for name in after if before[name] != after[name]}:
        record(user, ROUTE_KIND, route.code, Message("Changed {thing}", thing=thing), differences)
    return stored


def _step_name(step: RouteStep) -> str:
    return ("⇄ " if step.reverses else "") + (step.section.reverse_code if step.backwards else step.section.code)


def _steps(route: RouteRecord) -> list[RouteStep]:
    codes = {step.section for step in route.steps}
    found = LineSection.objects.filter(Q(code__in=codes) | Q(reverse_code__in=codes))
    by_code = {code: section for section in found for code in (section.code, section.reverse_code)}
    if faults := [
        Fault(f"steps[{rank}].section", Message("No stored section has the code {code}.", code=quote(step.section)))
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
    return steps
