"""The timetable and its runs by REST."""

import datetime
from typing import Any

import orjson
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from pydantic import BaseModel, Field
from rest_framework.response import Response
from rest_framework.views import APIView

from bulletin.accounts.roles import Ability
from bulletin.api import results as assessed
from bulletin.api.endpoints import Call, endpoint
from bulletin.api.lists import Paging, narrowed, page_of, paged
from bulletin.formats.sheets import MEDIA_TYPES, Format
from bulletin.timetables import causes, changes, report, runs
from bulletin.timetables.files.report import download
from bulletin.timetables.models import Plan, Result, Run
from bulletin.timetables.records import Day, PlanRecord
from bulletin.timetables.starting import StartRecord, start_train
from vehicles.i18n import current_language
from vehicles.reading.faults import Fault, InputError
from vehicles.reading.fields import Identifier, Strict

MOST_PLANS = 5000
MOST_BYTES = 16 * 2**20


class PlanQuery(Paging):
    day: Day | None = Field(default=None, description="Only the plans that apply on this day.")
    number: Identifier | None = None
    yard: Identifier | None = None


class PlanBatch(Strict):
    plans: list[PlanRecord] = Field(min_length=1, max_length=MOST_PLANS)


class PlanCounts(BaseModel):
    created: int
    updated: int
    unchanged: int


class StoredPlan(BaseModel):
    id: int = Field(description="A plan that is changed gets a new one.")
    plan: PlanRecord


class StartedTrain(BaseModel):
    id: int = Field(description="Among the yards' trains.")
    number: str
    date: datetime.date


class ResultQuery(Paging, report.Filters):
    pass


class ExportQuery(report.Filters):
    format: Format = "csv"


class PlannedRemedy(BaseModel):
    summary: str
    verdict: report.AnyVerdict
    speed_kmh: int | None


class ReviewedResult(report.RunResult):
    now: assessed.Result | None = Field(description="The train judged again. Null if it no longer can be.")
    remedies: list[PlannedRemedy] = Field(description="For the train as it is now.")


def _plan_data(plan: Plan) -> dict[str, Any]:
    return {"id": plan.pk, "plan": orjson.loads(plan.content)}


class Plans(APIView):
    ability = Ability.PLAN

    @endpoint(query=PlanQuery, returns=page_of(StoredPlan))
    def get(self, request: Call, query: PlanQuery) -> Response:
        """List planned trains."""
        plans = Plan.objects.running_on(query.day) if query.day else Plan.objects.current()
        found = narrowed(plans, query, number="number", yard="yard").order_by("number", "first_day", "one_day")
        return paged(request, query, found, _plan_data)

    @endpoint(body=PlanBatch, most_bytes=MOST_BYTES, returns=PlanCounts, errors=[409])
    def post(self, request: Call, body: PlanBatch) -> Response:
        """Create or replace planned trains.

        All or nothing. Sending the same plans again changes nothing.
        """
        try:
            return Response(changes.save_plans(request.user, body.plans).counts())
        except InputError as error:
            raise InputError(Fault(f"plans{fault.path}", fault.message) for fault in error.faults) from None


class OnePlan(APIView):
    ability = Ability.PLAN

    @endpoint(returns=StoredPlan)
    def get(self, request: Call, plan_id: int) -> Response:
        """Read a planned train."""
        return Response(_plan_data(get_object_or_404(Plan.objects.current(), pk=plan_id)))

    @endpoint(returns=None, status=204)
    def delete(self, request: Call, plan_id: int) -> Response:
        """Remove a planned train."""
        changes.delete_plan(request.user, get_object_or_404(Plan.objects.current(), pk=plan_id))
        return Response(status=204)


class Starts(APIView):
    ability = Ability.COMPOSE

    @endpoint(body=StartRecord, returns=StartedTrain, status=201, idempotent=True, errors=[409])
    def post(self, request: Call, body: StartRecord) -> Response:
        """Start a yard's train from its plan.

        Vehicles planned by type come as unknown ones, until they are given their real numbers.
        """
        train = start_train(request.user, body)
        return Response({"id": train.pk, "number": train.number, "date": train.date}, 201)


class Runs(APIView):
    ability = Ability.PLAN

    @endpoint(query=Paging, returns=page_of(report.RunSummary))
    def get(self, request: Call, query: Paging) -> Response:
        """List runs, newest first."""
        return paged(request, query, Run.objects.all(), report.run_data)

    @endpoint(body=runs.RunRecord, returns=report.RunSummary, status=202, idempotent=True, errors=[409])
    def post(self, request: Call, body: runs.RunRecord) -> Response:
        """Start a run.

        Read it again until its state is neither `waiting` nor `running`.
        """
        return Response(report.run_data(runs.start_run(request.user, body.dates)), 202)


class OneRun(APIView):
    ability = Ability.READ

    @endpoint(returns=report.RunSummary)
    def get(self, request: Call, run_id: int) -> Response:
        """Read a run's progress and counts."""
        return Response(report.run_data(get_object_or_404(Run, pk=run_id)))


class Cancellation(APIView):
    ability = Ability.PLAN

    @endpoint(returns=report.RunSummary, errors=[409])
    def post(self, request: Call, run_id: int) -> Response:
        """Cancel a run."""
        return Response(report.run_data(runs.cancel_run(request.user, get_object_or_404(Run, pk=run_id).pk)))


class Results(APIView):
    ability = Ability.READ

    @endpoint(query=ResultQuery, returns=page_of(report.RunResult))
    def get(self, request: Call, run_id: int, query: ResultQuery) -> Response:
        """List a run's results, what is new first."""
        return paged(request, query, report.select(get_object_or_404(Run, pk=run_id), query), report.result_data)


class OneResult(APIView):
    ability = Ability.READ

    @endpoint(returns=ReviewedResult)
    def get(self, request: Call, run_id: int, result_id: int) -> Response:
        """Read a result, with the remedies for its train."""
        result = get_object_or_404(Result, pk=result_id, run__pk=run_id)
        review = report.review(result)
        now = review.assessment.as_dict(current_language()) if review and review.assessment else None
        remedies = [
            {"summary": str(each.summary), "verdict": each.assessment.verdict, "speed_kmh": each.assessment.speed_kmh}
            for each in (review.remedies if review else [])
        ]
        return Response({**report.result_data(result), "now": now, "remedies": remedies})


class Causes(APIView):
    ability = Ability.READ

    @endpoint(query=Paging, returns=page_of(report.RunCause))
    def get(self, request: Call, run_id: int, query: Paging) -> Response:
        """List a run's failing trains by cause."""
        return paged(request, query, causes.group(get_object_or_404(Run, pk=run_id).results.all()), report.cause_data)


class Clashes(APIView):
    ability = Ability.READ

    @endpoint(query=Paging, returns=page_of(report.RunClash))
    def get(self, request: Call, run_id: int, query: Paging) -> Response:
        """List the vehicles planned in two trains at once."""
        return paged(request, query, report.clashes_of(get_object_or_404(Run, pk=run_id)), report.clash_data)


class Export(APIView):
    ability = Ability.READ

    @endpoint(query=ExportQuery, returns=list(MEDIA_TYPES.values()))
    def get(self, request: Call, run_id: int, query: ExportQuery) -> HttpResponse:
        """Export a run's results as a spreadsheet."""
        run = get_object_or_404(Run, pk=run_id)
        return download(run, report.select(run, query), query.format)


urlpatterns = [
    path("plans/", Plans.as_view(), name="plans"),
    path("plans/start/", Starts.as_view(), name="start-planned-train"),
    path("plans/<int:plan_id>/", OnePlan.as_view(), name="plan"),
    path("runs/", Runs.as_view(), name="runs"),
    path("runs/<int:run_id>/", OneRun.as_view(), name="run"),
    path("runs/<int:run_id>/cancel/", Cancellation.as_view(), name="cancel-run"),
    path("runs/<int:run_id>/results/", Results.as_view(), name="run-results"),
    path("runs/<int:run_id>/results/<int:result_id>/", OneResult.as_view(), name="run-result"),
    path("runs/<int:run_id>/causes/", Causes.as_view(), name="run-causes"),
    path("runs/<int:run_id>/clashes/", Clashes.as_view(), name="run-clashes"),
    path("runs/<int:run_id>/export/", Export.as_view(), name="run-export"),
]
