"""Gradient profiles. A body is any file that the page reads: JSON, CSV or XLSX."""

from typing import Any

from django.db import transaction
from django.shortcuts import get_object_or_404
from pydantic import BaseModel, Field
from rest_framework.response import Response
from rest_framework.views import APIView

from bulletin.accounts.roles import Ability
from bulletin.api.endpoints import Call, Content, endpoint
from bulletin.api.json import body_of
from bulletin.formats.sheets import MEDIA_TYPES
from bulletin.lines import profiles
from bulletin.lines.api import sections
from bulletin.lines.changes import SECTIONS
from bulletin.lines.records import SectionRecord
from bulletin.lines.surveys import LIMITS, read_survey
from bulletin.lines.surveys.documents import ProfileDocument, StretchRecord
from bulletin.records.resources import Resource, Trying
from regles.models import LineProfile, LineSection

_FILES: list[Content] = [ProfileDocument, "text/csv", MEDIA_TYPES["xlsx"]]


class StoredProfile(BaseModel):
    down_permille: float = Field(description="Derived, from the section's start to its end.")
    up_permille: float
    derived: bool = Field(description="Trains are judged on these figures, and not on published ones.")
    window_m: int
    descending: bool = Field(description="The section starts at the highest kilometre point.")
    fall: StretchRecord | None = Field(description="The steepest mean fall, by rising kilometre point.")
    rise: StretchRecord | None
    stretches: list[StretchRecord]


class PlacingQuery(profiles.Placing, Trying):
    pass


class LineQuery(profiles.LinePlan, Trying):
    pass


class NewLine(BaseModel):
    sections: list[SectionRecord]
    routes: list[str] = Field(description="Their codes: one for each direction.")


def _shown(code: str) -> dict[str, Any]:
    stored = get_object_or_404(LineProfile.objects.select_related("section"), section__code=code)
    profile = stored.surveyed()
    fall, rise = profile.characteristic(stored.window_m)
    return {
        **{name: getattr(stored, name) for name in ("down_permille", "up_permille", "window_m", "descending")},
        "derived": stored.section.derived,
        "fall": fall and fall._asdict(),
        "rise": rise and rise._asdict(),
        "stretches": [stretch._asdict() for stretch in profile.stretches],
    }


_profiles = Resource(SECTIONS, _shown)


class SectionProfile(APIView):
    ability = Ability.RULES

    @endpoint(returns=StoredProfile, etag=True)
    def get(self, request: Call, code: str) -> Response:
        """Read a section's profile. Its ETag is that of the section."""
        return _profiles.read(code)

    @endpoint(query=PlacingQuery, accepts=_FILES, most_bytes=LIMITS.most_bytes, returns=StoredProfile, etag=True)
    def put(self, request: Call, code: str, query: PlacingQuery) -> Response:
        """Import a section's profile.

        Published gradients stay as they are; derived ones follow the new profile.
        """
        profile = profiles.placed(read_survey(body_of(request, LIMITS.most_bytes)).profile, query)
        _profiles.hold(request, code)
        before = sections.resource.read(code)
        profiles.set_profile(request.user, code, profile)
        response = _profiles.read(code)
        if query.dry_run:
            response["ETag"] = before["ETag"]
            transaction.set_rollback(True)
        return response

    @endpoint(returns=None, status=204, etag=True, errors=[409])
    def delete(self, request: Call, code: str) -> Response:
        """Remove the profile of a section that has published gradients."""
        get_object_or_404(LineProfile.objects.only("pk"), section__code=code)
        return _profiles.delete(request, code, lambda: profiles.remove_profile(request.user, code))


class Lines(APIView):
    ability = Ability.RULES

    @endpoint(
        query=LineQuery,
        accepts=_FILES,
        most_bytes=LIMITS.most_bytes,
        returns=NewLine,
        status=[200, 201],
        idempotent=True,
        errors=[409],
    )
    def post(self, request: Call, query: LineQuery) -> Response:
        """Cut a profile into new sections, with a route over them each way."""
        survey = read_survey(body_of(request, LIMITS.most_bytes))
        with transaction.atomic():
            routes = profiles.create_line(request.user, survey, query)
            made = LineSection.objects.filter(steps__route=routes[0]).order_by("steps__rank")
            line = {"sections": [sections.shown(each) for each in made], "routes": [route.code for route in routes]}
            transaction.set_rollback(query.dry_run)
        return Response(line, 200 if query.dry_run else 201)
