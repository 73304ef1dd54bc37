"""What befalls a train once it is formed: its departure, its arrival, a brake test taken back."""

from pydantic import Field
from rest_framework.response import Response
from rest_framework.views import APIView

from bulletin.accounts.roles import Ability
from bulletin.api.endpoints import Call, endpoint
from bulletin.api.etags import seen_revision
from bulletin.issued import running
from bulletin.trains.api.shapes import JudgedTrain, PassedTest, passed_test
from bulletin.trains.api.trains import answer
from bulletin.trains.records import Moment
from bulletin.trains.voiding import VoidingRecord, void_test
from vehicles.reading.fields import Strict


class DepartureQuery(Strict):
    at: Moment | None = Field(default=None, description="When it left, if you say so late. By default, now.")


class Departure(APIView):
    ability = Ability.COMPOSE

    @endpoint(query=DepartureQuery, returns=JudgedTrain, etag=True, errors=[409])
    def post(self, request: Call, train_id: int, query: DepartureQuery) -> Response:
        """Say that the train has left.

        It keeps its rule book from then on, and its brake test stops ageing. 409: it has no valid bulletin.
        """
        return answer(running.depart(request.user, train_id, seen_revision(request), query.at))

    @endpoint(returns=JudgedTrain, etag=True, errors=[409])
    def delete(self, request: Call, train_id: int) -> Response:
        """Say that the train has not left after all."""
        return answer(running.take_back_departure(request.user, train_id, seen_revision(request)))


class Arrival(APIView):
    ability = Ability.COMPOSE

    @endpoint(returns=JudgedTrain, etag=True)
    def post(self, request: Call, train_id: int) -> Response:
        """Say that the train has arrived.

        Its bulletins end, and it takes no more changes.
        """
        return answer(running.arrive(request.user, train_id, seen_revision(request)))

    @endpoint(returns=JudgedTrain, etag=True)
    def delete(self, request: Call, train_id: int) -> Response:
        """Say that the train has not arrived after all.

        It needs a full brake test and a new bulletin.
        """
        return answer(running.take_back_arrival(request.user, train_id, seen_revision(request)))


class TestVoiding(APIView):
    ability = Ability.COMPOSE

    @endpoint(body=VoidingRecord, returns=PassedTest, idempotent=True, errors=[409])
    def post(self, request: Call, train_id: int, test_id: int, body: VoidingRecord) -> Response:
        """Void a brake test, for good.

        The lesser tests that rested on it are voided too, and a bulletin that rested on it is outdated.
        """
        return Response(passed_test(void_test(request.user, train_id, test_id, body.reason)))
