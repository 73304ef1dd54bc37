"""Yards by REST. People and tokens can't be changed here, so that a leaked token can't make itself another."""

import datetime
from typing import cast

from django.shortcuts import get_object_or_404
from django.urls import path
from pydantic import BaseModel, Field
from rest_framework.response import Response
from rest_framework.views import APIView

from bulletin.accounts.changes import YardRecord, create_yard, delete_yard, rename_yard
from bulletin.accounts.models import Token, Yard
from bulletin.accounts.roles import Ability
from bulletin.api.endpoints import Call, endpoint
from bulletin.api.etags import require_match, tagged
from bulletin.api.lists import Paging, page_of, paged


def as_data(yard: Yard) -> dict[str, str]:
    return {"code": yard.code, "name": yard.name}


def _locked(request: Call, code: str) -> Yard:
    yard = get_object_or_404(Yard.objects.select_for_update(), code=code)
    require_match(request, as_data(yard))
    return yard


class Yards(APIView):
    ability = Ability.ADMINISTER

    @endpoint(query=Paging, returns=page_of(YardRecord))
    def get(self, request: Call, query: Paging) -> Response:
        """List yards."""
        return paged(request, query, Yard.objects.order_by("code"), as_data)

    @endpoint(body=YardRecord, returns=YardRecord, status=201, etag=True, idempotent=True, errors=[409])
    def post(self, request: Call, body: YardRecord) -> Response:
        """Create a yard."""
        return tagged(as_data(create_yard(request.user, body)), status=201)


class OneYard(APIView):
    ability = Ability.ADMINISTER

    @endpoint(returns=YardRecord, etag=True)
    def get(self, request: Call, code: str) -> Response:
        """Read a yard."""
        return tagged(as_data(get_object_or_404(Yard, code=code)))

    @endpoint(body=YardRecord, returns=YardRecord, etag=True)
    def put(self, request: Call, code: str, body: YardRecord) -> Response:
        """Rename a yard."""
        yard = _locked(request, code)
        rename_yard(request.user, yard, body)
        return tagged(as_data(yard))

    @endpoint(returns=None, status=204, etag=True, errors=[409])
    def delete(self, request: Call, code: str) -> Response:
        """Delete a yard that has no train and no bulletin."""
        delete_yard(request.user, _locked(request, code))
        return Response(status=204)


class Caller(BaseModel):
    name: str
    account: str = Field(description="As the log and bulletins name it.")
    abilities: list[Ability] = Field(description="What both its scopes and its account's role allow.")
    expires_on: datetime.date | None = Field(description="The last day on which it works; null if it never expires.")


class OwnToken(APIView):
    @endpoint(returns=Caller)
    def get(self, request: Call) -> Response:
        """Learn whether the token works, and what it may do."""
        token = cast(Token, request.auth)
        names = {"name": token.name, "account": str(request.user)}
        return Response({**names, "abilities": sorted(request.user.abilities), "expires_on": token.expires_on})


urlpatterns = [
    path("token/", OwnToken.as_view(), name="token"),
    path("yards/", Yards.as_view(), name="yards"),
    path("yards/<str:code>/", OneYard.as_view(), name="yard"),
]
