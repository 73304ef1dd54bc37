"""The composer, and the changes that take one touch."""

from collections.abc import Callable
from functools import partial

from django.core.exceptions import BadRequest
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from bulletin.accounts.access import SignedInRequest, requires
from bulletin.accounts.roles import Ability
from bulletin.trains import changes, edits
from bulletin.trains.display.physics import figures_for
from bulletin.trains.forms.entry import EntryForm
from bulletin.trains.journeys import Journey
from bulletin.trains.models import UndoStep
from bulletin.trains.queued import receiving
from bulletin.trains.remedies import apply_remedy, remedies_for
from bulletin.trains.views.pages import (
    CONFLICT,
    UNPROCESSABLE,
    context_of,
    journey_of,
    only_once,
    refreshed,
    whole_number,
    whole_number_in,
)
from bulletin.web.conflicts import ConflictError
from bulletin.web.paging import search_text
from regles.engine.margin import spare_brakes
from vehicles.reading.faults import InputError

VEHICLE_EDITS: dict[str, Callable[[int], changes.Edit]] = {
    "up": partial(edits.move, by=-1),
    "down": partial(edits.move, by=1),
    "remove": edits.remove,
    "isolate": partial(edits.set_brake, isolated=True),
    "restore": partial(edits.set_brake, isolated=False),
}


@require_safe
@never_cache
def composer(request: SignedInRequest, train_id: int) -> HttpResponse:
    typed = {name: search_text(request, name) for name in ("number", "load")}
    return render(
        request,
        "trains/composer.html",
        {**context_of(request, journey_of(train_id)), "typed": typed, "entry_form": EntryForm()},
    )


@require_safe
@never_cache
def poll(request: SignedInRequest, train_id: int) -> HttpResponse:
    """An open composer asks whether what it shows is still so."""
    context = context_of(request, journey_of(train_id))
    if context["composer"].stamp == request.GET.get("stamp"):
        return HttpResponse(status=204)
    news = _("The train, or what it rests on, was changed elsewhere. This page is up to date again.")
    return render(request, "trains/composer/refresh.html", {**context, "news": news})


@require_safe
@never_cache
def advice(request: SignedInRequest, train_id: int) -> HttpResponse:
    """Apart from the verdict, which must not wait for the search for remedies."""
    journey = journey_of(train_id)
    context = context_of(request, journey)
    if leg := context["leg"]:
        context |= {"remedies": remedies_for(journey, leg), "spare": spare_brakes(leg.assessment)}
    return render(request, "trains/composer/remedies.html", context)


@require_safe
@never_cache
def physics(request: SignedInRequest, train_id: int) -> HttpResponse:
    leg = context_of(request, journey_of(train_id))["leg"]
    return render(request, "trains/composer/physics.html", {"figures": figures_for(leg.assessment) if leg else None})


@require_POST
@requires(Ability.COMPOSE)
def act(request: SignedInRequest, train_id: int) -> HttpResponse:
    # Undo takes back the last change, whoever made it, so it says which that was.
    step = UndoStep.objects.filter(train=train_id).first() if request.POST.get("do") == "undo" else None
    try:
        journey = only_once(request, train_id, partial(_do, request, train_id))
        return refreshed(request, journey or journey_of(train_id), undone=step and step.change)
    except InputError as error:
        return refreshed(
            request, journey_of(train_id), UNPROCESSABLE, errors=[str(fault.message) for fault in error.faults]
        )
    except ConflictError as error:
        return refreshed(request, journey_of(train_id), CONFLICT, errors=[str(error.message)])


@require_POST
@requires(Ability.COMPOSE)
def decide(request: SignedInRequest, train_id: int) -> HttpResponse:
    """`decision` is `keep` or `drop`, then the ids of the queued changes that were shown: `keep:12,13`."""
    word, _colon, listed = request.POST.get("decision", "").partition(":")
    ids = [whole_number_in(each) for each in listed.split(",")]
    receiving.decide(request.user, train_id, ids if word in ("keep", "drop") else [], keeps=word == "keep")
    return refreshed(request, journey_of(train_id))


def _do(request: SignedInRequest, train_id: int) -> Journey:
    """`do` is a word, then perhaps the id of a vehicle or the rank of a remedy: `remove:2004`."""
    word, _colon, digits = request.POST.get("do", "").partition(":")
    number = int(digits) if digits.isdecimal() and len(digits) < 16 else 0
    user, revision = request.user, whole_number(request, "revision")
    if word == "undo":
        return changes.undo(user, train_id, revision)
    if word == "turn":
        return changes.change_train(user, train_id, revision, edits.turn_round)
    if word == "remedy":
        return apply_remedy(
            user, train_id, revision, whole_number(request, "leg"), number, request.POST.get("seen", "")
        )
    if word in VEHICLE_EDITS:
        return changes.change_train(user, train_id, revision, VEHICLE_EDITS[word](number))
    raise BadRequest
