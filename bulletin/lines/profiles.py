"""Giving a section its gradient profile, and making a whole line of sections from one."""

from collections.abc import Iterator
from itertools import pairwise
from math import ceil
from typing import Annotated

from django.db import transaction
from pydantic import Field, StringConstraints

from bulletin.accounts.models import User
from bulletin.journal.recording import record
from bulletin.lines.changes import ROUTES, SECTIONS, save_route, save_sections
from bulletin.lines.consistency import length_misfit
from bulletin.lines.records import Point, RouteRecord, SectionRecord, StepRecord
from bulletin.lines.surveys import Survey
from bulletin.lines.surveys.documents import MOST_STOPS
from bulletin.lines.surveys.survey import Position, to_millimetre
from bulletin.records.revisions import newly_created
from bulletin.web.conflicts import ConflictError
from regles.engine.figures import StoppingDistance
from regles.models import LineProfile, LineSection, Route
from regles.physics.profile import WINDOW_M, Profile
from vehicles.i18n import Message
from vehicles.markings import Speed
from vehicles.reading.faults import Fault, InputError, refusal
from vehicles.reading.fields import Identifier, Strict, Whole
from vehicles.reading.validation import validate

Window = Annotated[int, Whole(100, 5000, "m")]
_WINDOW = Field(default=WINDOW_M, description="The length over which gradients are averaged.")


class Placing(Strict):
    """Where a section lies on a profile. By default it runs the whole of it, by rising kilometre point."""

    start_m: Position | None = Field(default=None, description="The position of the section's start.")
    end_m: Position | None = Field(default=None, description="That of its end, which may be the lower of the two.")
    window_m: Window = _WINDOW


class LinePlan(Strict):
    """How a profile is cut into sections."""

    code: Annotated[Identifier, StringConstraints(max_length=30)] = Field(
        description="Of the route. Its sections are CODE-1, CODE-2…, and R marks the other direction."
    )
    point: list[Point] = Field(min_length=2, max_length=MOST_STOPS, description="Names, by rising kilometre point.")
    at_m: list[Position] | None = Field(
        default=None, max_length=MOST_STOPS, description="Their positions. By default, the file's stops or its ends."
    )
    speed_kmh: Speed | None = Field(default=None, description="By default, the file's highest on each section.")
    forfaitaire: bool = False
    stopping_distance_m: StoppingDistance | None = None
    network: Identifier | None = Field(default=None, description="The code of its sections' network.")
    window_m: Window = _WINDOW


def placed(profile: Profile, placing: Placing) -> LineProfile:
    """That part of a profile, with the gradients that it gives. It is not yet stored."""
    start_m = profile.start_m if placing.start_m is None else to_millimetre(placing.start_m)
    end_m = profile.end_m if placing.end_m is None else to_millimetre(placing.end_m)
    part, descending = profile.between(*sorted((start_m, end_m))), end_m < start_m
    found = (part.reversed() if descending else part).characteristic(placing.window_m)
    return LineProfile(
        stretches=[[str(figure) for figure in stretch] for stretch in part.stretches],
        descending=descending,
        window_m=placing.window_m,
        length_m=ceil(part.length_m),
        down_permille=found.down_permille,
        up_permille=found.up_permille,
    )


@transaction.atomic
def set_profile(user: User | None, code: str, profile: LineProfile) -> None:
    """Published gradients stay as they are; derived ones follow the new profile."""
    section = _locked(code)
    if section.length_m and (cause := length_misfit(profile.length_m, section.length_m)):
        raise refusal(cause)
    LineProfile.objects.filter(section=section).delete()
    profile.section = section
    profile.save()
    text = Message(
        "Imported the profile of {code}: pente {down} ‰, rampe {up} ‰",
        code=code,
        down=profile.down_permille,
        up=profile.up_permille,
    )
    record(user, SECTIONS.kind, code, text)
    changed = {"length_m": section.length_m or profile.length_m, **(derived_from(profile) if section.derived else {})}
    save_sections(user, [validate(SectionRecord, {**dict(SectionRecord.of(section)), **changed})])


def derived_from(profile: LineProfile) -> dict[str, object]:
    """The keys of a `SectionRecord` whose gradients follow this profile."""
    return {"down_permille": profile.down_permille, "up_permille": profile.up_permille, "derived": True}


@transaction.atomic
def remove_profile(user: User | None, code: str) -> None:
    section = _locked(code)
    if section.derived:
        raise ConflictError(Message("The section's gradients come from this profile. Give it published ones first."))
    if LineProfile.objects.filter(section=section).delete()[0]:
        record(user, SECTIONS.kind, code, Message("Removed the profile of {code}", code=code))


def _locked(code: str) -> LineSection:
    section = LineSection.objects.select_for_update().filter(code=code).first()
    if section is None:
        raise ConflictError(Message("This section has just been removed."))
    return section


def cut(survey: Survey, plan: LinePlan) -> list[tuple[SectionRecord, LineProfile]]:
    """The sections that `create_line` would store."""
    positions = plan.at_m or survey.stops_m or [survey.profile.start_m, survey.profile.end_m]
    if len(positions) != len(plan.point):
        message = Message("Give a name for each of the {count} positions.", count=len(positions))
        raise refusal(message, "point")
    if faults := list(_misplaced(survey.profile, plan)):
        raise InputError(faults)
    sections = []
    for rank, (start_m, end_m) in enumerate(pairwise(positions), start=1):
        profile = placed(survey.profile, Placing(start_m=start_m, end_m=end_m, window_m=plan.window_m))
        speed_kmh = plan.speed_kmh or survey.highest_speed(start_m, end_m)
        if speed_kmh is None:
            raise refusal(Message("The file gives no speed for this line. Give one."), "speed_kmh")
        section = {
            "code": f"{plan.code}-{rank}",
            "reverse_code": f"{plan.code}-{rank}R",
            "start": plan.point[rank - 1],
            "end": plan.point[rank],
            "length_m": profile.length_m,
            "forfaitaire": plan.forfaitaire,
            "speed_kmh": speed_kmh,
            "stopping_distance_m": plan.stopping_distance_m,
            "network": plan.network,
        }
        sections.append((validate(SectionRecord, section | derived_from(profile)), profile))
    return sections


def _misplaced(profile: Profile, plan: LinePlan) -> Iterator[Fault]:
    for index, at_m in enumerate(positions := plan.at_m or []):
        if cause := profile.outside(at_m):
            yield Fault(f"at_m[{index}]", cause)
        elif index and to_millimetre(at_m) <= to_millimetre(positions[index - 1]):
            yield Fault(f"at_m[{index}]", Message("Expected a position beyond {at} m.", at=positions[index - 1]))


@transaction.atomic
def create_line(user: User | None, survey: Survey, plan: LinePlan) -> list[Route]:
    """New sections with derived gradients, and a route over them each way. Nothing stored is replaced."""
    sections = cut(survey, plan)
    for section, profile in sections:
        with newly_created(SECTIONS, section.code):
            _create(user, section)
        LineSection.objects.filter(code=section.code).update(derived=True)
        set_profile(user, section.code, profile)
    there = [section.code for section, _ in sections]
    back = [str(section.reverse_code) for section, _ in reversed(sections)]
    ends = plan.point[0], plan.point[-1]
    routes = []
    for code, names, codes in ((plan.code, ends, there), (f"{plan.code}-R", ends[::-1], back)):
        route = RouteRecord(code=code, name=" → ".join(names), steps=[StepRecord(section=each) for each in codes])
        with newly_created(ROUTES, code):
            routes.append(save_route(user, route))
    return routes


def _create(user: User | None, section: SectionRecord) -> None:
    try:
        save_sections(user, [section.model_copy(update={"derived": False})])
    except InputError as error:
        places = ["network" if str(fault.path).endswith("network") else "code" for fault in error.faults]
        raise InputError(Fault(place, each.message) for place, each in zip(places, error.faults, strict=True)) from None
