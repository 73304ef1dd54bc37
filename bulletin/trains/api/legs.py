"""One leg of a train. Legs count from 1, and most trains have only one."""

from typing import Annotated

from pydantic import BaseModel, Field
from rest_framework.response import Response
from rest_framework.views import APIView

from bulletin.accounts.roles import Ability
from bulletin.api.checks import TrainDataQuery
from bulletin.api.endpoints import Call, endpoint
from bulletin.api.etags import seen_revision, tagged
from bulletin.api.lists import Paging, page_of, paged
from bulletin.api.results import ResultRemedy
from bulletin.formats.remedies import question_as_data
from bulletin.trains import incidents
from bulletin.trains.api import shapes
from bulletin.trains.api.shapes import HeldRake, JudgedLeg, JudgedTrain, PassedTest, SettingList
from bulletin.trains.api.trains import answer, counted_leg, journey_of
from bulletin.trains.brake_tests import record_test
from bulletin.trains.journeys import leg_of
from bulletin.trains.progress import progress_of
from bulletin.trains.records import BrakeTestRecord
from bulletin.trains.remedies import apply_remedy, remedies_for
from regles.engine.document import MOST_VEHICLES
from regles.engine.figures import Gradient
from regles.engine.train_data import with_train_data
from vehicles.i18n import current_language
from vehicles.reading.fields import Name, Strict, Whole

Position = Annotated[int, Whole(1, MOST_VEHICLES)]


class RankedRemedy(ResultRemedy):
    rank: int


class OfferedRemedies(BaseModel):
    fingerprint: str = Field(description="Names the train, vehicles, lines and rules that they were found for.")
    remedies: list[RankedRemedy]
    question: str = Field(default="", description="Present with the remedies where figures must be given first.")


class ChosenRemedy(Strict):
    rank: Annotated[int, Whole(1, 100)]
    fingerprint: Name = Field(description="As it came with the remedies. If anything has changed since: 412.")


class RakeQuery(Strict):
    gradient_permille: Gradient
    first: Position = Field(default=1, description="The position at which the rake starts.")
    last: Position | None = Field(default=None, description="By default, the tail.")


class OneLeg(APIView):
    @endpoint(query=TrainDataQuery, returns=JudgedLeg, etag=True, errors=[409])
    def get(self, request: Call, train_id: int, leg: int, query: TrainDataQuery) -> Response:
        """Read one leg, judged as it stands now."""
        journey = journey_of(train_id)
        index = leg_of(journey, leg).number - 1
        shown = shapes.judged_leg(progress_of([journey])[0].legs[index])
        if query.train_data:
            shown["result"] = with_train_data(journey.legs[index].assessment, current_language())
        return tagged(shown, version=journey.stored.revision)


class Remedies(APIView):
    ability = Ability.COMPOSE

    @endpoint(returns=OfferedRemedies, etag=True, errors=[409])
    def get(self, request: Call, train_id: int, leg: int) -> Response:
        """Find remedies for a leg, best first."""
        journey = journey_of(train_id)
        judged = leg_of(journey, leg)
        remedies = [
            {
                "rank": rank,
                "summary": str(remedy.summary),
                "verdict": remedy.assessment.verdict,
                "speed_kmh": remedy.assessment.speed_kmh,
            }
            for rank, remedy in enumerate(remedies_for(journey, judged), start=1)
        ]
        offered = {"fingerprint": judged.fingerprint, "remedies": remedies}
        question = question_as_data(judged.assessment, current_language())
        return tagged(offered | question, version=journey.stored.revision)

    @endpoint(body=ChosenRemedy, returns=JudgedTrain, etag=True, idempotent=True, errors=[409])
    def post(self, request: Call, train_id: int, leg: int, body: ChosenRemedy) -> Response:
        """Apply a remedy to the train."""
        return answer(apply_remedy(request.user, train_id, seen_revision(request), leg, body.rank, body.fingerprint))


class Settings(APIView):
    @endpoint(returns=SettingList, errors=[409])
    def get(self, request: Call, train_id: int, leg: int) -> Response:
        """List where each handle, lever and cock must stand."""
        return Response(shapes.setting_list(counted_leg(train_id, leg)))


class BrakeTests(APIView):
    ability = Ability.COMPOSE

    @endpoint(query=Paging, returns=page_of(PassedTest), errors=[409])
    def get(self, request: Call, train_id: int, leg: int, query: Paging) -> Response:
        """List the brake tests recorded for a leg, oldest first."""
        journey = journey_of(train_id)
        tests = journey.stored.brake_tests.filter(leg_start=leg_of(journey, leg).start)
        return paged(request, query, tests, shapes.passed_test)

    @endpoint(body=BrakeTestRecord, returns=PassedTest, status=201, if_match=True, idempotent=True, errors=[409])
    def post(self, request: Call, train_id: int, leg: int, body: BrakeTestRecord) -> Response:
        """Record a brake test that was passed.

        The leg's `brake_test.due` says which kind is needed; a lesser one is refused. A later leg's test that is
        recorded before the train has left its origin comes back with a `voiding`.
        """
        return Response(shapes.passed_test(record_test(request.user, train_id, seen_revision(request), body, leg)), 201)


class Holding(APIView):
    @endpoint(query=RakeQuery, returns=HeldRake, errors=[409])
    def get(self, request: Call, train_id: int, leg: int, query: RakeQuery) -> Response:
        """Find the screw brakes that hold a rake left standing."""
        judged = leg_of(journey_of(train_id), leg)
        vehicles = judged.train.vehicles
        held = incidents.holding(judged, query.first, query.last or len(vehicles), query.gradient_permille)
        return Response(
            {
                "kind": held.kind,
                "summary": str(held.summary),
                "positions": held.positions,
                "vehicles": [vehicles[position - 1].number for position in held.positions],
                "required_t": held.required_t,
                "available_t": held.available_t,
                "working": [str(line) for line in held.working],
            }
        )
