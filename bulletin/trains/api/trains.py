"""Whole trains."""

from functools import partial

from django.shortcuts import get_object_or_404
from django.urls import reverse
from pydantic import Field
from rest_framework.response import Response
from rest_framework.views import APIView

from bulletin.accounts.roles import Ability
from bulletin.api.endpoints import Call, answer_header, endpoint
from bulletin.api.etags import seen_revision, tagged
from bulletin.api.lists import Paging, narrowed, page_of, paged
from bulletin.trains import changes, incidents
from bulletin.trains.api import shapes
from bulletin.trains.api.shapes import DeclaredIncident, JudgedTrain, TrainSummary
from bulletin.trains.journeys import Journey, Leg, judge, judge_many, known_vehicles, leg_of
from bulletin.trains.models import Train
from bulletin.trains.progress import progress_of
from bulletin.trains.records import IncidentRecord, Moment, TrainRecord
from regles.engine.document import Date
from vehicles.reading.fields import Identifier


class TrainQuery(Paging):
    yard: Identifier | None = None
    number: Identifier | None = None
    route: Identifier | None = None
    date: Date | None = Field(default=None, description="The local day of departure.")
    departs_from: Moment | None = None
    departs_before: Moment | None = None
    changed_since: Moment | None = Field(default=None, description="Edits to the train; not to its vehicles or lines.")


def journey_of(train_id: int) -> Journey:
    return judge(get_object_or_404(Train.objects.select_related("yard", "route"), pk=train_id))


def counted_leg(train_id: int, number: int) -> Leg:
    """Refused while a vehicle is unknown."""
    leg = leg_of(journey_of(train_id), number)
    known_vehicles(leg)
    return leg


def answer(journey: Journey, status: int = 200) -> Response:
    return tagged(shapes.judged_train(progress_of([journey])[0]), status, version=journey.stored.revision)


class Trains(APIView):
    ability = Ability.COMPOSE

    @endpoint(query=TrainQuery, returns=page_of(TrainSummary))
    def get(self, request: Call, query: TrainQuery) -> Response:
        """List trains, by departure."""
        trains = narrowed(
            Train.objects.select_related("yard"),
            query,
            yard="yard__code",
            number="number",
            route="route__code",
            date="date",
            departs_from="departure__gte",
            departs_before="departure__lt",
            changed_since="changed_at__gte",
        )
        return paged(request, query, trains, shapes.train_summary, lambda rows: progress_of(judge_many(rows)))

    @endpoint(
        body=TrainRecord,
        returns=JudgedTrain,
        status=201,
        etag=True,
        idempotent=True,
        headers=[answer_header("Location", "The train's address.", [201])],
        errors=[409],
    )
    def post(self, request: Call, body: TrainRecord) -> Response:
        """Create a train.

        It is stored whatever its verdict. A yard has one train of a number a day.
        """
        journey = changes.create_train(request.user, body)
        response = answer(journey, status=201)
        response["Location"] = reverse("api:train", args=[journey.stored.pk])
        return response


class OneTrain(APIView):
    ability = Ability.COMPOSE

    @endpoint(returns=JudgedTrain, etag=True)
    def get(self, request: Call, train_id: int) -> Response:
        """Read a train, judged as it stands now."""
        return answer(journey_of(train_id))

    @endpoint(body=TrainRecord, returns=JudgedTrain, etag=True, errors=[409])
    def put(self, request: Call, train_id: int, body: TrainRecord) -> Response:
        """Replace a train.

        A bulletin that no longer fits shows as outdated at once.
        """
        return answer(changes.replace_train(request.user, train_id, seen_revision(request), body))

    @endpoint(returns=None, status=204, etag=True, errors=[409])
    def delete(self, request: Call, train_id: int) -> Response:
        """Delete a train that has had no bulletin and no incident."""
        changes.delete_train(request.user, train_id, seen_revision(request))
        return Response(status=204)


class Undo(APIView):
    ability = Ability.COMPOSE

    @endpoint(returns=JudgedTrain, etag=True, idempotent=True, errors=[409])
    def post(self, request: Call, train_id: int) -> Response:
        """Undo the train's last change."""
        return answer(changes.undo(request.user, train_id, seen_revision(request)))


class Incidents(APIView):
    ability = Ability.COMPOSE

    @endpoint(query=Paging, returns=page_of(DeclaredIncident))
    def get(self, request: Call, train_id: int, query: Paging) -> Response:
        """List the train's incidents, newest first."""
        journey = journey_of(train_id)
        return paged(request, query, journey.stored.incidents.all(), partial(shapes.declared_incident, journey))

    @endpoint(body=IncidentRecord, returns=DeclaredIncident, status=201, if_match=True, idempotent=True, errors=[409])
    def post(self, request: Call, train_id: int, body: IncidentRecord) -> Response:
        """Declare a brake isolated on the line, and learn whether the train may go on.

        The brake stays isolated in the train. This can't be undone.
        """
        incident = incidents.declare(request.user, train_id, seen_revision(request), body)
        return Response(shapes.declared_incident(journey_of(train_id), incident), status=201)
