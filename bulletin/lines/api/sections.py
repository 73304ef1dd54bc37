"""Sections and their temporary limits."""

from typing import Any

from django.shortcuts import get_object_or_404
from pydantic import Field
from rest_framework.response import Response
from rest_framework.views import APIView

from bulletin.accounts.roles import Ability
from bulletin.api.endpoints import Call, endpoint
from bulletin.api.lists import Paging, narrowed, page_of, paged
from bulletin.lines import changes, finding
from bulletin.lines.changes import SECTIONS
from bulletin.lines.records import LimitRecord, SectionRecord
from bulletin.records import revisions
from bulletin.records.resources import BULK_BYTES, MOST_RECORDS, Resource, Searching, Trying, Upserted, upserted
from regles import network
from regles.engine.document import Date
from regles.models import LineSection, SpeedLimit
from vehicles.reading.fields import Identifier, Strict


class SectionList(Strict):
    sections: list[SectionRecord] = Field(max_length=MOST_RECORDS)


class SectionQuery(Searching):
    forfaitaire: bool | None = None
    network: Identifier | None = None


class StoredLimit(LimitRecord):
    id: int


class LimitQuery(Paging):
    section: Identifier | None = Field(default=None, description="The code of either direction.")
    date: Date | None = Field(default=None, description="Only those that apply on this day.")


def shown(section: LineSection) -> dict[str, Any]:
    return SectionRecord.of(section).model_dump(mode="json")


def _limit(limit: SpeedLimit) -> dict[str, Any]:
    columns = {name: getattr(limit, name) for name in StoredLimit.model_fields}
    return {**columns, "section": limit.section.code, "reason": limit.reason or None}


resource = Resource(SECTIONS, lambda code: shown(get_object_or_404(LineSection, code=code)))


class Sections(APIView):
    ability = Ability.RULES

    @endpoint(query=SectionQuery, returns=page_of(SectionRecord))
    def get(self, request: Call, query: SectionQuery) -> Response:
        """List line sections."""
        found = narrowed(finding.sections(query.q or ""), query, forfaitaire="forfaitaire", network="network")
        return paged(request, query, found, shown)

    @endpoint(body=SectionRecord, returns=SectionRecord, status=201, etag=True, idempotent=True, errors=[409])
    def post(self, request: Call, body: SectionRecord) -> Response:
        """Create a section."""
        return resource.create(body.code, lambda: changes.save_sections(request.user, [body]))

    @endpoint(query=Trying, body=SectionList, returns=Upserted, most_bytes=BULK_BYTES, idempotent=True)
    def patch(self, request: Call, query: Trying, body: SectionList) -> Response:
        """Create or replace many sections, all or nothing."""
        return upserted("sections", lambda: changes.save_sections(request.user, body.sections, query.dry_run))


class OneSection(APIView):
    ability = Ability.RULES

    @endpoint(returns=SectionRecord, etag=True)
    def get(self, request: Call, code: str) -> Response:
        """Read a section.

        By its `code` alone: under its reverse code, the gradients would be read the wrong way round.
        """
        return resource.read(code)

    @endpoint(body=SectionRecord, returns=SectionRecord, status=[200, 201], etag=True, errors=[409])
    def put(self, request: Call, code: str, body: SectionRecord) -> Response:
        """Create or replace a section."""
        return resource.put(request, code, body.code, lambda: changes.save_sections(request.user, [body]))

    @endpoint(returns=None, status=204, etag=True, errors=[409])
    def delete(self, request: Call, code: str) -> Response:
        """Remove a section that no route takes, with its profile and its limits."""
        return resource.delete(request, code, lambda: revisions.remove(request.user, SECTIONS, code))


class Limits(APIView):
    ability = Ability.RULES

    @endpoint(query=LimitQuery, returns=page_of(StoredLimit))
    def get(self, request: Call, query: LimitQuery) -> Response:
        """List temporary speed limits."""
        found = SpeedLimit.objects.select_related("section")
        if query.section:
            found = found.filter(section__in=network.sections_named([query.section]))
        if query.date:
            found = found.filter(first_day__lte=query.date, last_day__gte=query.date)
        return paged(request, query, found, _limit)

    @endpoint(body=LimitRecord, returns=StoredLimit, status=201, idempotent=True)
    def post(self, request: Call, body: LimitRecord) -> Response:
        """Add a temporary speed limit."""
        return Response(_limit(changes.add_limit(request.user, body)), 201)


class OneLimit(APIView):
    ability = Ability.RULES

    @endpoint(returns=StoredLimit)
    def get(self, request: Call, id: int) -> Response:
        """Read a temporary speed limit."""
        return Response(_limit(get_object_or_404(SpeedLimit, pk=id)))

    @endpoint(returns=None, status=204)
    def delete(self, request: Call, id: int) -> Response:
        """Lift a temporary speed limit, for all of its days."""
        changes.remove_limit(request.user, get_object_or_404(SpeedLimit, pk=id))
        return Response(status=204)
