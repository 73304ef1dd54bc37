from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from bulletin.accounts.roles import Ability
from bulletin.api.json import body_of
from regles.engine import assess, read_train
from regles.sources import StoredSources
from vehicles.i18n import current_language


class Checks(APIView):
    ability = Ability.READ

    def post(self, request: Request) -> Response:
        """Judge a train document. Nothing is stored, and the answer is 200 whatever the verdict."""
        return Response(assess(read_train(body_of(request), StoredSources())).as_dict(current_language()))
