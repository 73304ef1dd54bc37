from rest_framework.response import Response
from rest_framework.views import APIView

from bulletin.accounts.roles import Ability
from bulletin.api.endpoints import Call, endpoint
from bulletin.api.json import body_of
from bulletin.api.results import Result
from regles.engine import assess, read_train
from regles.engine.document import TrainDocument
from regles.sources import StoredSources
from vehicles.i18n import current_language


class Checks(APIView):
    ability = Ability.READ

    @endpoint(accepts=[TrainDocument], returns=Result)
    def post(self, request: Call) -> Response:
        """Judge a train document.

        Nothing is stored, and the answer is 200 whatever the verdict.
        """
        return Response(assess(read_train(body_of(request), StoredSources())).as_dict(current_language()))
