from pydantic import Field
from rest_framework.response import Response
from rest_framework.views import APIView

from bulletin.accounts.roles import Ability
from bulletin.api.endpoints import Call, endpoint
from bulletin.api.json import body_of
from bulletin.api.results import CheckResult
from bulletin.formats.remedies import question_as_data, remedies_as_data
from regles.engine import TrainDocument, assess
from regles.engine.reading import read_document
from regles.engine.train_data import with_train_data
from regles.sources import StoredSources
from vehicles.i18n import current_language
from vehicles.reading.fields import Strict

_LOCOMOTIVE = {"kind": "locomotive", "tare_kg": 90_000, "length_m": 19.7, "axles": 4, "max_speed_kmh": 140}
_WAGON = {"kind": "wagon", "tare_kg": 24_000, "length_m": 14.04, "axles": 4, "max_speed_kmh": 100}
EXAMPLE = {
    "number": "47315",
    "rulebook": "rfn",
    "category": "MA100",
    "route": [{"name": "Plain", "forfaitaire": True, "down_permille": 5, "up_permille": 4, "speed_kmh": 120}],
    "vehicles": [
        {"number": "BB 1", "markings": {**_LOCOMOTIVE, "brake": {"device": "fixed", "steps": [{"G": 70, "P": 90}]}}},
        {
            "number": "W 1",
            "load_kg": 56_000,
            "markings": {**_WAGON, "brake": {"device": "proportional", "steps": [{"G": 72, "P": 72}]}},
        },
    ],
}


class TrainDataQuery(Strict):
    train_data: bool = Field(default=False, description="Also give the figures for ETCS and KVB.")


class CheckQuery(TrainDataQuery):
    remedies: bool = Field(default=False, description="Also search for remedies.")


class Checks(APIView):
    ability = Ability.READ

    @endpoint(query=CheckQuery, accepts=[TrainDocument], example=EXAMPLE, returns=CheckResult)
    def post(self, request: Call, query: CheckQuery) -> Response:
        """Judge a train document.

        Nothing is stored, and the answer is 200 whatever the verdict.
        """
        document, train = read_document(body_of(request), StoredSources())
        assessment, language = assess(train), current_language()
        result = with_train_data(assessment, language) if query.train_data else assessment.as_dict(language)
        if query.remedies:
            result["remedies"] = remedies_as_data(document, assessment, language)
            result |= question_as_data(assessment, language)
        return Response(result)
