from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from rest_framework.response import Response
from rest_framework.views import APIView

from bulletin.accounts.roles import Ability
from bulletin.api import etags
from bulletin.api.endpoints import Call, answer_header, endpoint
from bulletin.api.lists import narrowed, page_of, paged
from bulletin.issued import feed, issuing, shapes
from bulletin.issued.downloads import draft_of, sealed_pdf
from bulletin.issued.models import Bulletin
from bulletin.issued.states import STATES, in_state, listed, stated, with_states
from bulletin.trains.changes import lock
from bulletin.trains.journeys import judge
from bulletin.trains.models import Train
from bulletin.web.downloads import PDF
from vehicles.i18n import current_language


class Bulletins(APIView):
    @endpoint(query=shapes.BulletinQuery, returns=page_of(shapes.BulletinSummary))
    def get(self, request: Call, query: shapes.BulletinQuery) -> Response:
        """List bulletins, newest first."""
        same = {name: name for name in ("train", "train_number", "date", "reference")}
        rows = narrowed(listed(), query, yard="yard__code", **same)
        are_few = bool(query.train or query.date or query.reference)
        return paged(request, query, in_state(rows, query.state, are_few=are_few), shapes.summary, with_states)


class OneBulletin(APIView):
    @endpoint(returns=shapes.WholeBulletin)
    def get(self, request: Call, bulletin_id: int) -> Response:
        """Read a bulletin, with its state at this moment."""
        return Response(shapes.whole(get_object_or_404(Bulletin, pk=bulletin_id)))


class BulletinPdf(APIView):
    @endpoint(
        query=shapes.PdfQuery,
        returns=PDF,
        headers=[answer_header("Bulletin-State", "Its state at this moment.", [200], list(STATES))],
        errors=[409],
    )
    def get(self, request: Call, bulletin_id: int, query: shapes.PdfQuery) -> HttpResponse:
        """Download a bulletin's PDF.

        The bytes are those that were sealed, whatever its state. Hand it to a driver only if the header
        `Bulletin-State` is `valid`. 409: an older bulletin has no international sheet.
        """
        bulletin = get_object_or_404(listed(), pk=bulletin_id)
        return sealed_pdf(bulletin, stated(bulletin).reads, query.language or current_language(), query.layout)


class BulletinWithdrawal(APIView):
    ability = Ability.COMPOSE

    @endpoint(body=issuing.WithdrawalRecord, returns=shapes.WholeBulletin, idempotent=True, errors=[409])
    def post(self, request: Call, bulletin_id: int, body: issuing.WithdrawalRecord) -> Response:
        """Withdraw a bulletin, for good."""
        return Response(shapes.whole(issuing.withdraw(request.user, bulletin_id, body.reason)))


class BulletinFeed(APIView):
    @endpoint(query=shapes.FeedQuery, returns=shapes.BulletinFeed, errors=[409])
    def get(self, request: Call, query: shapes.FeedQuery) -> Response:
        """Read the changes to bulletins that follow a cursor.

        No event is ever skipped or repeated. 409: the cursor is from before a restore, or past the end.
        """
        events = feed.events_after(query.cursor, query.limit)
        cursor = events[-1].position if events else query.cursor
        # A full answer may have stopped short of looking for outdated bulletins.
        has_more = len(events) == query.limit
        return Response({"events": [shapes.event(each) for each in events], "cursor": cursor, "has_more": has_more})


class TrainBulletins(APIView):
    ability = Ability.COMPOSE

    @endpoint(
        body=shapes.IssueRequest,
        returns=shapes.WholeBulletin,
        status=[200, 201],
        etag=True,
        idempotent=True,
        headers=[answer_header("Location", "The bulletin's address.", [200, 201])],
        renew=lambda first: shapes.whole(get_object_or_404(Bulletin, pk=first["id"])),
        errors=[409],
    )
    def post(self, request: Call, train_id: int, body: shapes.IssueRequest) -> Response:
        """Issue a bulletin for a leg of a train.

        It supersedes the leg's last one. If that is still valid, it is returned with 200 and nothing is issued.
        409: the train is refused or has ended, a brake test is due, or the settings aren't confirmed. The ETag is the
        train's. A retry with the same Idempotency-Key gets the same bulletin, in its present state.
        """
        train = lock(request.user, train_id, etags.seen_revision(request))
        earlier = set(train.bulletins.values_list("pk", flat=True))
        bulletin = issuing.issue(
            request.user,
            train_id,
            body.leg,
            settings_confirmed=body.settings_confirmed,
            seen=body.seen,
            request=request,
        )
        shown = shapes.whole(bulletin)
        response = etags.tagged(shown, 200 if bulletin.pk in earlier else 201, train.revision)
        response["Location"] = shown["url"]
        return response


class TrainDraft(APIView):
    @endpoint(query=shapes.DraftQuery, returns=PDF, errors=[409])
    def get(self, request: Call, train_id: int, query: shapes.DraftQuery) -> HttpResponse:
        """Download a leg as it stands, as a PDF marked as a draft."""
        journey = judge(get_object_or_404(Train, pk=train_id))
        return draft_of(journey, query.leg, query.language or current_language(), query.layout)


urlpatterns = [
    path("bulletins/", Bulletins.as_view(), name="bulletins"),
    path("bulletins/feed/", BulletinFeed.as_view(), name="bulletin-feed"),
    path("bulletins/<int:bulletin_id>/", OneBulletin.as_view(), name="bulletin"),
    path("bulletins/<int:bulletin_id>/pdf/", BulletinPdf.as_view(), name="bulletin-pdf"),
    path("bulletins/<int:bulletin_id>/withdrawal/", BulletinWithdrawal.as_view(), name="bulletin-withdrawal"),
    path("trains/<int:train_id>/bulletins/", TrainBulletins.as_view(), name="train-bulletins"),
    path("trains/<int:train_id>/draft/", TrainDraft.as_view(), name="train-draft"),
]
