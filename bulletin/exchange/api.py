"""Files by REST. A file is sent as the body itself."""

from typing import Annotated, Any, Literal

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import URLPattern, path
from pydantic import BaseModel, Field, StringConstraints
from rest_framework.response import Response
from rest_framework.views import APIView

from bulletin.accounts.roles import Ability
from bulletin.api.endpoints import Call, endpoint
from bulletin.api.json import body_of
from bulletin.exchange import bulletin_messages, downloads, on_site, previews
from bulletin.exchange.kinds import MODULES, kind_named
from bulletin.formats import taf, wagon_lists
from bulletin.formats.lists.questions import read_answers
from bulletin.formats.sheets import MEDIA_TYPES, Format, Limits
from bulletin.formats.taf.report import TafChoices, TafReport, report
from bulletin.formats.taf.writing import Addressing
from bulletin.issued.models import Bulletin
from bulletin.trains.models import Train
from bulletin.trains.records import TrainVehicle
from bulletin.web.downloads import attachment
from vehicles.i18n import Message
from vehicles.reading.faults import refusal
from vehicles.reading.fields import Strict

SHEETS = [media_type.partition(";")[0] for media_type in MEDIA_TYPES.values()]
SHEETS_READ = [*SHEETS, "application/vnd.ms-excel", "application/vnd.oasis.opendocument.spreadsheet"]
LISTS_READ = [*SHEETS_READ, "application/pdf", "text/plain"]


class ImportQuery(Strict):
    dry_run: bool = Field(default=False, description="Say what would change, and change nothing.")


class FormatQuery(Strict):
    format: Format = "csv"


class ExportQuery(FormatQuery):
    template: bool = Field(default=False, description="The header alone.")


class WagonListQuery(Strict):
    load_unit: Literal["kg", "t"] | None = Field(default=None, description="For loads whose unit is not written.")
    explain: bool = Field(default=False, description="Also say what each column was taken for.")
    answer: list[Annotated[str, StringConstraints(max_length=160)]] = Field(
        default_factory=list,
        max_length=400,
        description="`KEY=VALUE`, as the 400 that asks for it says; repeat it. `column-C=gross:t` corrects a column.",
    )


class WagonListColumn(BaseModel):
    column: str = Field(description="Its letters.")
    header: str
    meaning: str = Field(description="As an answer spells it, with its unit.")
    remembered: bool


class WagonList(BaseModel):
    vehicles: list[TrainVehicle]
    columns: list[WagonListColumn] = Field(default=[], description="With `explain`: what each was taken for.")
    left_out: list[str] = Field(default=[], description="Present where a vehicle or a column was left out.")


def _file(request: Call, limits: Limits) -> bytes:
    if request.content_type.startswith("multipart/"):
        raise refusal(Message("Send the file itself as the body, not within a form."))
    return body_of(request, limits.most_bytes)


def _kind_urls(name: str) -> list[URLPattern]:
    """Each kind has its own views, so that the schema gives it its own right and limit."""
    kind = kind_named(name)

    class Import(APIView):
        ability = kind.ability

        @endpoint(
            query=ImportQuery,
            accepts=SHEETS_READ,
            most_bytes=kind.limits.most_bytes,
            returns=previews.ImportResult,
            idempotent=True,
            errors=[409],
        )
        def post(self, request: Call, query: ImportQuery) -> Response:
            """Import a sheet.

            All or nothing. Rows are created or updated by their key; a column that the sheet lacks is left as stored.
            """
            changes = kind.load(request.user, _file(request, kind.limits), query.dry_run)
            return Response(previews.result(changes, query.dry_run))

    class Export(APIView):
        @endpoint(query=ExportQuery, returns=SHEETS)
        def get(self, request: Call, query: ExportQuery) -> HttpResponse:
            """Export a sheet.

            It imports again unchanged. Its headers follow Accept-Language.
            """
            return downloads.stored(name, kind, query.format, query.template)

    return [
        path(f"imports/{name}/", Import.as_view(), name=f"import-{name}"),
        path(f"exports/{name}/", Export.as_view(), name=f"export-{name}"),
    ]


class ReadWagonList(APIView):
    ability = Ability.READ

    @endpoint(query=WagonListQuery, accepts=LISTS_READ, most_bytes=wagon_lists.LIMITS.most_bytes, returns=WagonList)
    def post(self, request: Call, query: WagonListQuery) -> Response:
        """Read a wagon list.

        The answer is the `vehicles` of a train. What a page would ask is a 400 that names the `answer` to add.
        No vehicle is stored. For a caller who may compose trains, answers about columns are remembered.
        """
        answers = read_answers(query.answer, "answer")
        reading = on_site.read_list(_file(request, wagon_lists.LIMITS), answers, query.load_unit)
        body: dict[str, Any] = {"vehicles": reading.vehicles("answer=")}
        if request.user.can(Ability.COMPOSE):
            on_site.remember(request.user, reading)
        if reading.left_out:
            body["left_out"] = list(map(str, reading.left_out))
        if query.explain:
            body["columns"] = [
                {
                    "column": each.letters,
                    "header": each.header,
                    "meaning": each.as_answer,
                    "remembered": each.told == "memory",
                }
                for each in reading.columns
                if not each.is_blank
            ]
        return Response(body)


class TrainWagonList(APIView):
    @endpoint(query=FormatQuery, returns=SHEETS)
    def get(self, request: Call, train_id: int, query: FormatQuery) -> HttpResponse:
        """Export a train's wagon list."""
        return downloads.wagon_list(get_object_or_404(Train, pk=train_id), query.format)


class ReadMessage(APIView):
    ability = Ability.READ

    @endpoint(
        query=TafChoices, accepts=[bulletin_messages.MEDIA_TYPE], most_bytes=taf.LIMITS.most_bytes, returns=TafReport
    )
    def post(self, request: Call, query: TafChoices) -> Response:
        """Read a TAF TSI TrainCompositionMessage.

        Nothing is stored. Each journey section gives a train document, with its declared totals beside ours.
        """
        return Response(report(on_site.read_message(_file(request, taf.LIMITS)), query))


class BulletinMessage(APIView):
    @endpoint(query=Addressing, returns=bulletin_messages.MEDIA_TYPE, errors=[409])
    def get(self, request: Call, bulletin_id: int, query: Addressing) -> HttpResponse:
        """Write a bulletin's TAF TSI TrainCompositionMessage.

        A withdrawn bulletin gives a deletion. One that is outdated or superseded gives none.
        """
        bulletin = get_object_or_404(Bulletin, pk=bulletin_id)
        content = bulletin_messages.message_for(bulletin, query)
        return attachment(content, bulletin_messages.MEDIA_TYPE, bulletin_messages.file_name(bulletin))


urlpatterns = [
    *(pattern for name in MODULES for pattern in _kind_urls(name)),
    path("imports/wagon-list/", ReadWagonList.as_view(), name="import-wagon-list"),
    path("imports/taf/", ReadMessage.as_view(), name="import-taf"),
    path("trains/<int:train_id>/wagon-list/", TrainWagonList.as_view(), name="train-wagon-list"),
    path("bulletins/<int:bulletin_id>/taf/", BulletinMessage.as_view(), name="bulletin-taf"),
]
