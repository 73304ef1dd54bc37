"""Retiring a book or a category by REST. Both hold for every version, whichever one the address names."""

from typing import Any

from django.http import Http404
from pydantic import BaseModel, Field
from rest_framework.response import Response
from rest_framework.views import APIView

from bulletin.accounts.roles import Ability
from bulletin.api.endpoints import Call, endpoint
from bulletin.books import retiring
from bulletin.books.subjects import subject_at
from vehicles.reading.fields import Strict


class BookRetirement(Strict):
    retired: bool


class CategoryRetirement(BookRetirement):
    with_dependants: bool = Field(default=False, description="Also retire the categories that fall back to it.")


class CategoryClearing(BaseModel):
    name: str
    retired: bool = Field(description="On its own. A retired book clears no train, whatever this says.")
    dependants: list[str] = Field(description="The categories, not retired, whose trains may run as this one.")


class BookClearing(BaseModel):
    id: str
    retired: bool
    categories: list[CategoryClearing]


def _service(ref: str) -> retiring.Service:
    edition = subject_at(ref).edition
    if edition is None:
        raise Http404
    return retiring.services(edition.book_id)[edition.book_id]


def _shown(service: retiring.Service) -> dict[str, Any]:
    categories = [
        {"name": each.name, "retired": each.is_retired, "dependants": each.dependants}
        for each in service.categories.values()
    ]
    return {"id": service.book.id, "retired": service.is_retired, "categories": categories}


class Clearing(APIView):
    ability = Ability.RULES

    @endpoint(returns=BookClearing)
    def get(self, request: Call, ref: str) -> Response:
        """Read whether a book and its categories are retired."""
        return Response(_shown(_service(ref)))

    @endpoint(body=BookRetirement, returns=BookClearing)
    def put(self, request: Call, ref: str, body: BookRetirement) -> Response:
        """Retire a book, in every version, or bring it back."""
        change = retiring.retire if body.retired else retiring.bring_back
        change(request.user, _service(ref).book.id)
        return Response(_shown(_service(ref)))


class ClearingOfCategory(APIView):
    ability = Ability.RULES

    @endpoint(body=CategoryRetirement, returns=BookClearing, errors=[409])
    def put(self, request: Call, ref: str, name: str, body: CategoryRetirement) -> Response:
        """Retire a category, in every version, or bring it back.

        409 if a category that clears trains would then fall back to a retired one.
        """
        service = _service(ref)
        if name not in service.categories:
            raise Http404
        if body.retired:
            retiring.retire(request.user, service.book.id, name, service.categories if body.with_dependants else ())
        else:
            retiring.bring_back(request.user, service.book.id, name)
        return Response(_shown(_service(ref)))
