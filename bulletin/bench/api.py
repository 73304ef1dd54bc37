"""The calculations, and the ratings saved from them, by REST."""

import datetime
from typing import Annotated, Any

from django.http import HttpResponse
from django.urls import URLPattern, path
from pydantic import BaseModel, Field, create_model
from rest_framework.response import Response
from rest_framework.views import APIView

from bulletin.accounts.roles import Ability
from bulletin.api.endpoints import Call, endpoint
from bulletin.api.lists import Paging, narrowed, page_of, paged
from bulletin.bench.changes import save_rating
from bulletin.bench.models import SavedRating, saved_ratings
from bulletin.bench.views import stored_report
from bulletin.web.downloads import PDF
from regles.physics.catalogue import CALCULATIONS, named
from vehicles.i18n import current_language
from vehicles.markings import Regime
from vehicles.rating.calculation import Calculation
from vehicles.rating.inscribing import Figure
from vehicles.reading.fields import Identifier, Strict, Whole
from vehicles.reading.validation import validate


class CalculationSummary(BaseModel):
    name: str
    title: str
    about: str
    source: str
    example: dict[str, Any] = Field(description="A body for POST /calculations/{name}/.")


class NewRating(Strict):
    calculation: Identifier = Field(description="The name of one that gives a braked weight.")
    inputs: dict[str, Any] = Field(description="As for POST /calculations/{name}/.")
    type: Identifier = Field(description="The code of a vehicle type.")
    step: Annotated[int, Whole(1, 10)] | None = Field(default=None, description="Where its brake has several; from 1.")


class InscribedFigure(BaseModel):
    step: int | None
    regime: Regime | None = Field(description="Null for the screw brake.")
    braked_t: int


class ApprovedRating(BaseModel):
    id: int
    type: str
    calculation: str
    inputs: dict[str, Any]
    results: dict[str, Any]
    inscribed: list[InscribedFigure]
    in_force: bool = Field(description="The type still bears these figures.")
    approved_by: str
    approved_at: datetime.datetime


class RatingQuery(Paging):
    type: Identifier | None = None


def _rating(saved: SavedRating) -> dict[str, Any]:
    copied = ("id", "calculation", "inputs", "results", "in_force", "approved_by", "approved_at")
    inscribed = [Figure._make(each)._asdict() for each in saved.figures]
    return {**{name: getattr(saved, name) for name in copied}, "type": saved.type_code, "inscribed": inscribed}


class Calculations(APIView):
    @endpoint(query=Paging, returns=page_of(CalculationSummary))
    def get(self, request: Call, query: Paging) -> Response:
        """List the calculations, each with a worked example."""
        return paged(request, query, [*CALCULATIONS.values()], lambda each: each.summary(current_language()))


def _route(calculation: Calculation) -> URLPattern:
    """Each has an address of its own, so that the schema gives its inputs, ranges and results."""
    answered = create_model(
        f"{calculation.name.title().replace('-', '')}Answer",
        __base__=calculation.results,
        calculation=(str, ...),
        conclusion=(str | None, ...),
        working=(list[str], ...),
        notes=(list[str], ...),
        source=(str, ...),
    )

    def post(self: APIView, request: Call, body: Strict) -> Response:
        return Response(calculation.as_dict(calculation.compute(body), current_language()))

    post.__doc__ = f"{calculation.title.render('en')}.\n\n{calculation.about.render('en')} Nothing is stored."
    members = {"ability": Ability.READ, "post": endpoint(body=calculation.inputs, returns=answered)(post)}
    view: type[APIView] = type("Calculate", (APIView,), members)
    return path(f"calculations/{calculation.name}/", view.as_view(), name=f"calculate-{calculation.name}")


class Ratings(APIView):
    ability = Ability.RULES

    @endpoint(query=RatingQuery, returns=page_of(ApprovedRating))
    def get(self, request: Call, query: RatingQuery) -> Response:
        """List the approved ratings, newest first."""
        return paged(request, query, narrowed(saved_ratings(), query, type="type_code"), _rating)

    @endpoint(body=NewRating, returns=ApprovedRating, status=201, idempotent=True)
    def post(self, request: Call, body: NewRating) -> Response:
        """Approve a rating, and save it as a type's inscription.

        It is rounded down to the tonne. Vehicles already registered keep their own markings.
        """
        calculation = named(body.calculation, "calculation")
        given = validate(calculation.inputs, body.inputs, "inputs")
        return Response(_rating(save_rating(request.user, calculation, given, body.type, body.step)), status=201)


class RatingReport(APIView):
    @endpoint(returns=PDF)
    def get(self, request: Call, id: int) -> HttpResponse:
        """Get a rating's report, as it was when approved."""
        return stored_report(id)


urlpatterns = [
    path("calculations/", Calculations.as_view(), name="calculations"),
    *map(_route, CALCULATIONS.values()),
    path("ratings/", Ratings.as_view(), name="ratings"),
    path("ratings/<int:id>/report/", RatingReport.as_view(), name="rating-report"),
]
