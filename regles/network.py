"""Stored sections and routes as the engine sees them on a given day, and the ways between points."""

import datetime
import heapq
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise, permutations
from typing import NamedTuple

from django.conf import settings
from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery
from django.utils import timezone

from regles.engine import Section
from regles.engine.paths import Path, Placed, path_of
from regles.models import LineSection, RouteStep, SpeedLimit
from vehicles.i18n import Message
from vehicles.reading.faults import Fault, InputError, nearest, quote, refusal

# Only to rank ways: a section of unknown length must not pass for a short cut.
UNKNOWN_LENGTH_M = 50_000
_STORABLE = re.compile(r"[^\x00\ud800-\udfff]+")


def longest_journey() -> datetime.timedelta:
    return datetime.timedelta(hours=settings.JOURNEY_HOURS)


def last_day_under_way(departure: datetime.datetime) -> datetime.date:
    """The last day whose limits count for a train that leaves then."""
    return timezone.localdate(departure.astimezone(datetime.UTC) + longest_journey())


def _lowest_limit(section_field: str, date: datetime.date, until: datetime.date | None) -> Subquery:
    last = max(date, until or date)
    limits = SpeedLimit.objects.filter(section=OuterRef(section_field), first_day__lte=last, last_day__gte=date)
    return Subquery(limits.order_by("speed_kmh").values("speed_kmh")[:1])


def sections_named(codes: Collection[str]) -> QuerySet[LineSection]:
    """By the code of either direction."""
    wanted = [code for code in codes if code and _STORABLE.fullmatch(code)]
    return LineSection.objects.filter(Q(code__in=wanted) | Q(reverse_code__in=wanted))


def sections_by_code(codes: Collection[str], date: datetime.date) -> dict[str, Section]:
    return {code: placed.section for code, placed in placed_by_code(codes, date).items()}


def placed_by_code(
    codes: Collection[str], date: datetime.date, until: datetime.date | None = None
) -> dict[str, Placed]:
    """It takes one query, and a second where a stored route reverses on one of these sections."""
    reversal = Exists(RouteStep.objects.filter(section=OuterRef("pk"), reverses=True))
    named = sections_named(codes).select_related("network")
    sections = list(named.annotate(limit_kmh=_lowest_limit("pk", date, until), has_reversal=reversal))
    reversals = {}
    if len(sections) > 1 and any(section.has_reversal for section in sections):
        steps = RouteStep.objects.filter(section__in=sections)
        reversals = reversals_of(
            steps.values_list("route", "rank", "section__code", "section__reverse_code", "reverses")
        )
    found = {}
    for section in sections:
        for code, backwards in ((section.code, False), (section.reverse_code, True)):
            if code and code in codes:
                placed = section.placed(backwards, limit_kmh=section.limit_kmh)
                found[code] = placed._replace(reverses_after=reversals.get(code, frozenset()))
    return found


def reversals_of(steps: Iterable[tuple[object, int, str, str, bool]]) -> dict[str, frozenset[str]]:
    """For each code, those to or from which a train must reverse: every stored route that joins the two does.

    A step is its route, its rank, its section's two codes and whether it reverses, in the order of the routes.
    """
    joints: dict[bool, set[frozenset[tuple[str, str]]]] = {False: set(), True: set()}
    for one, other in pairwise(steps):
        if (one[0], one[1] + 1) == other[:2]:
            joints[other[4]].add(frozenset((one[2:4], other[2:4])))
    found: defaultdict[str, frozenset[str]] = defaultdict(frozenset)
    for joint in joints[True] - joints[False]:
        for own, others in permutations(joint, 2):
            for code in filter(None, own):
                found[code] |= frozenset(filter(None, others))
    return dict(found)


def route_path(route_id: int, date: datetime.date, until: datetime.date | None = None) -> Path:
    """Under the lowest limits from `date` to `until`. It takes one query."""
    return path_of(placed for _, placed in _placed_steps(route_id, date, until))


def route_sections(route_id: int, date: datetime.date) -> list[Section]:
    return route_path(route_id, date).sections


def route_steps(route_id: int, date: datetime.date) -> list[tuple[RouteStep, Section]]:
    steps = _placed_steps(route_id, date, None)
    sections = path_of(placed for _, placed in steps).sections
    return [(step, section) for (step, _), section in zip(steps, sections, strict=True)]


def _placed_steps(route_id: int, date: datetime.date, until: datetime.date | None) -> list[tuple[RouteStep, Placed]]:
    steps = RouteStep.objects.filter(route=route_id).select_related("section__network")
    return [
        (step, step.section.placed(step.backwards, step.reverses, step.limit_kmh))
        for step in steps.annotate(limit_kmh=_lowest_limit("section", date, until))
    ]


class Link(NamedTuple):
    """A section in one direction."""

    code: str
    start: str
    end: str
    length_m: int | None
    section_id: int


class Network:
    """Every section, in each direction in which it may be run. It takes one query."""

    def __init__(self) -> None:
        self.links: dict[str, Link] = {}
        self._leaving: defaultdict[str, list[Link]] = defaultdict(list)
        rows = LineSection.objects.values_list("code", "reverse_code", "start", "end", "length_m", "pk")
        for code, reverse_code, start, end, length_m, pk in rows:
            for link in (Link(code, start, end, length_m, pk), Link(reverse_code, end, start, length_m, pk)):
                if link.code:
                    self.links[link.code] = link
                    self._leaving[link.start].append(link)
        self.points = sorted({point for link in self.links.values() for point in (link.start, link.end)})

    def beside(self, link: Link) -> list[Link]:
        """All the sections between the same two points, this one included."""
        return [other for other in self._leaving[link.start] if other.end == link.end]

    def way_through(self, names: Sequence[str]) -> list[Link]:
        """The shortest way by these points in turn. Faults have paths like `point[1]`."""
        by_name = {**{point.casefold(): point for point in self.points}, **{point: point for point in self.points}}
        points = [by_name.get(name) or by_name.get(name.casefold(), "") for name in names]
        if faults := [
            Fault(f"point[{index}]", _unknown_point(name, self.points))
            for index, name in enumerate(names)
            if not points[index]
        ]:
            raise InputError(faults)
        return [link for index, ends in enumerate(pairwise(points), 1) for link in self._shortest(*ends, index)]

    def _shortest(self, start: str, end: str, index: int) -> list[Link]:
        if start == end:
            raise refusal(Message("{point} follows itself: name another point.", point=start), f"point[{index}]")
        reached_by: dict[str, str] = {}
        queue = [(0, start, "")]
        while queue and end not in reached_by:
            distance_m, point, code = heapq.heappop(queue)
            if point not in reached_by:
                reached_by[point] = code
                for link in self._leaving[point]:
                    heapq.heappush(queue, (distance_m + (link.length_m or UNKNOWN_LENGTH_M), link.end, link.code))
        if end not in reached_by:
            raise refusal(Message("No sections lead from {start} to {end}.", start=start, end=end), f"point[{index}]")
        way = []
        while end != start:
            way.append(self.links[reached_by[end]])
            end = way[-1].start
        return way[::-1]


def with_reversals(way: Sequence[Link]) -> list[tuple[Link, bool]]:
    """A train reverses where it goes back the way it came, and between two sections where a stored route does."""
    before = RouteStep.objects.filter(route=OuterRef("route"), rank=OuterRef("rank") - 1).values("section")
    reversals = RouteStep.objects.filter(reverses=True).annotate(before=Subquery(before))
    known = {frozenset(pair) for pair in reversals.values_list("before", "section")}
    turns = (one.start == other.end or {one.section_id, other.section_id} in known for one, other in pairwise(way))
    return list(zip(way, [False, *turns], strict=True))


def _unknown_point(name: str, points: Iterable[str]) -> Message:
    if match := nearest(name, points):
        return Message("No section touches {point}. Did you mean {match}?", point=quote(name), match=quote(match))
    return Message("No section touches {point}.", point=quote(name))
