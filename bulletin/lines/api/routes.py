"""Routes, and the ways from which they are built."""

from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils import timezone
from pydantic import BaseModel, Field
from rest_framework.response import Response
from rest_framework.views import APIView

from bulletin.accounts.roles import Ability
from bulletin.api.endpoints import Call, endpoint
from bulletin.api.lists import page_of, paged
from bulletin.lines import finding
from bulletin.lines.changes import ROUTES, save_route
from bulletin.lines.records import MOST_VIAS, Point, RouteRecord, StepRecord
from bulletin.records import revisions
from bulletin.records.resources import Resource, Searching
from regles import network
from regles.engine import Section
from regles.engine.document import Date
from regles.models import Route
from vehicles.reading.fields import Strict


class Day(Strict):
    date: Date | None = Field(default=None, description="For the temporary limits. By default, today.")


class TravelledRoute(BaseModel):
    route: list[Section]


class WayQuery(Strict):
    point: list[Point] = Field(min_length=2, max_length=MOST_VIAS + 2, description="The start, any others, the end.")


class Way(BaseModel):
    steps: list[StepRecord]


def _found(text: str = "") -> QuerySet[Route]:
    return finding.routes(text).prefetch_related("steps__section")


def _shown(route: Route) -> dict[str, Any]:
    return RouteRecord.of(route).model_dump(mode="json")


_routes = Resource(ROUTES, lambda code: _shown(get_object_or_404(_found(), code=code)))


class Routes(APIView):
    ability = Ability.RULES

    @endpoint(query=Searching, returns=page_of(RouteRecord))
    def get(self, request: Call, query: Searching) -> Response:
        """List routes."""
        return paged(request, query, _found(query.q or ""), _shown)

    @endpoint(body=RouteRecord, returns=RouteRecord, status=201, etag=True, idempotent=True, errors=[409])
    def post(self, request: Call, body: RouteRecord) -> Response:
        """Create a route."""
        return _routes.create(body.code, lambda: save_route(request.user, body))


class OneRoute(APIView):
    ability = Ability.RULES

    @endpoint(returns=RouteRecord, etag=True)
    def get(self, request: Call, code: str) -> Response:
        """Read a route."""
        return _routes.read(code)

    @endpoint(body=RouteRecord, returns=RouteRecord, status=[200, 201], etag=True, errors=[409])
    def put(self, request: Call, code: str, body: RouteRecord) -> Response:
        """Create or replace a route."""
        return _routes.put(request, code, body.code, lambda: save_route(request.user, body))

    @endpoint(returns=None, status=204, etag=True, errors=[409])
    def delete(self, request: Call, code: str) -> Response:
        """Remove a route that no train of a yard takes."""
        return _routes.delete(request, code, lambda: revisions.remove(request.user, ROUTES, code))


class Travelled(APIView):
    @endpoint(query=Day, returns=TravelledRoute)
    def get(self, request: Call, code: str, query: Day) -> Response:
        """A route's sections in the direction of travel, as the `route` of a train document."""
        sections = network.route_sections(get_object_or_404(Route, code=code).pk, query.date or timezone.localdate())
        return Response({"route": [section.as_data() for section in sections]})


class Ways(APIView):
    @endpoint(query=WayQuery, returns=Way)
    def get(self, request: Call, query: WayQuery) -> Response:
        """Find the shortest way through these points, as the `steps` of a route.

        A reversal is marked where the way turns back, or where a stored route has one. Mark any other yourself.
        """
        way = network.Network().way_through(query.point)
        steps = [{"section": link.code, "reverses": reverses} for link, reverses in network.with_reversals(way)]
        return Response({"steps": steps})
