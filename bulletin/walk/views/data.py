"""What a device fetches and sends. Each answer names the release and the user that it is for."""

import hashlib
from collections.abc import Sequence
from typing import Any

from django.core.exceptions import BadRequest
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_POST, require_safe
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from bulletin.accounts.access import SignedInRequest, require_yard, requires
from bulletin.accounts.roles import Ability
from bulletin.trains.core.queued import Token
from bulletin.trains.models import Train
from bulletin.trains.queued.receiving import receive
from bulletin.trains.views.board import STAYS_ON_THE_BOARD
from bulletin.walk.copying import Copier
from bulletin.walk.release import release
from bulletin.walk.stock import yard_stock
from vehicles.reading.exact_json import dumps

MOST_TRAINS = 50
MOST_CHANGES = 100


class SentChange(BaseModel):
    """Only its id must be sound. One that can't be read is kept in view, and holds up no other."""

    model_config = ConfigDict(extra="allow")
    id: Token


class Sent(BaseModel):
    device: Token
    changes: list[SentChange] = Field(max_length=MOST_CHANGES)


@require_safe
@never_cache
@gzip_page
@requires(Ability.COMPOSE)
def board(request: SignedInRequest) -> HttpResponse:
    """The next trains of this agent's yards."""
    copier = Copier(request.user)
    coming = _trains().filter(yard__in=request.user.own_yards(), departure__gte=timezone.now() - STAYS_ON_THE_BOARD)
    return _answer(request, copier, list(coming.filter(arrived_at=None)[:MOST_TRAINS]))


@require_safe
@never_cache
@gzip_page
@requires(Ability.COMPOSE)
def train(request: SignedInRequest, train_id: int) -> HttpResponse:
    return _answer(request, Copier(request.user), [get_object_or_404(_trains(), pk=train_id)])


@require_POST
@gzip_page
@requires(Ability.COMPOSE)
def changes(request: SignedInRequest, train_id: int) -> HttpResponse:
    """The answer is the train with all of them taken in."""
    require_yard(request.user, get_object_or_404(Train, pk=train_id).yard_id)
    try:
        # PostgreSQL stores no NUL in JSON.
        sent = Sent.model_validate_json(request.body.replace(rb"\u0000", b""))
    except ValidationError:
        raise BadRequest from None
    receive(request.user, train_id, sent.device, [each.model_dump(mode="json") for each in sent.changes])
    return _answer(request, Copier(request.user), [get_object_or_404(_trains(), pk=train_id)])


@require_safe
@never_cache
@gzip_page
@requires(Ability.COMPOSE)
def stock(request: SignedInRequest) -> HttpResponse:
    """Only its hash, where that is the one that the device `has`."""
    held = yard_stock(request.user.own_yards()).model_dump(mode="json")
    sha256 = hashlib.sha256(dumps(held)).hexdigest()
    return _json({"sha256": sha256} | ({} if request.GET.get("has") == sha256 else {"stock": held}))


def _trains() -> QuerySet[Train]:
    return Train.objects.select_related("yard", "route")


def _answer(request: SignedInRequest, copier: Copier, trains: Sequence[Train]) -> HttpResponse:
    """`books` in the query are the hashes of those that the device has."""
    copies, held = copier.copies_of(trains), request.GET.get("books", "").split(",")
    return _json(
        {
            "release": release(),
            "user": {"id": request.user.pk, "name": str(request.user)},
            "trains": copies,
            "books": {sha256: text for sha256, text in copier.books.items() if sha256 not in held},
        }
    )


def _json(data: dict[str, Any]) -> HttpResponse:
    return HttpResponse(dumps(data), content_type="application/json")
