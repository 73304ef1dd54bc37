"""What the forms that open over the composer share."""

import json
from collections.abc import Callable
from typing import Any, TypeVar

from django import forms
from django.http import HttpResponse, QueryDict
from django.shortcuts import render
from django.views.decorators.http import require_http_methods
from django_htmx.http import reswap, trigger_client_event

from bulletin.accounts.access import SignedInRequest, require, require_yard
from bulletin.accounts.roles import Ability
from bulletin.trains import changes
from bulletin.trains.forms.merging import merged, shown_values
from bulletin.trains.views.pages import CONFLICT, UNPROCESSABLE, context_of, journey_of, refreshed, whole_number
from bulletin.web.conflicts import ConflictError
from bulletin.web.forms import add_faults
from vehicles.reading.faults import InputError

Form = TypeVar("Form", bound=forms.Form)

form_methods = require_http_methods(["GET", "HEAD", "POST"])


def opened(request: SignedInRequest, train_id: int) -> dict[str, Any]:
    require(request.user, Ability.COMPOSE)
    journey = journey_of(train_id)
    require_yard(request.user, journey.stored.yard_id)
    return context_of(request, journey)


def sent(request: SignedInRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def mergeable(request: SignedInRequest, context: dict[str, Any], make: Callable[[QueryDict | None], Form]) -> Form:
    """Sent again after a conflict, a form must not put back what the other agent changed."""
    blank = make(None)
    present = shown_values(blank)
    context["opened"] = json.dumps(present)
    return make(merged(request.POST, present)) if request.method == "POST" else blank


def dialog(
    request: SignedInRequest, name: str, context: dict[str, Any], form: forms.Form, save: Callable[[int], None]
) -> HttpResponse:
    """Show the form; or save it and close; or show it again with all that was typed, and why it was refused."""
    train = context["train"]
    # A refused form keeps the revision that it was opened on, until its user has been told of a later one.
    revision = whole_number(request, "revision") if form.is_bound else train.revision
    status = CONFLICT if request.method == "POST" else 200
    if form.is_valid():
        try:
            save(revision)
        except InputError as error:
            add_faults(form, error, {"rulebook": "category", "un_numbers[0]": "un_numbers", "gross_kg": "tare_kg"})
        except ConflictError as error:
            context |= {"conflict": error.message, "recent": changes.recent(train, revision)}
            revision = train.revision
        if not (form.errors or "conflict" in context):
            told = {"remarks": context.get("remarks"), "opens_grid": context.get("opens_grid")}
            return closed(refreshed(request, journey_of(train.pk), 200, **told))
    context |= {"form": form, "revision": str(revision)}
    return render(request, f"trains/dialogs/{name}.html", context, status=UNPROCESSABLE if form.errors else status)


def closed(response: HttpResponse) -> HttpResponse:
    return trigger_client_event(reswap(response, "none"), "dialog-done")
