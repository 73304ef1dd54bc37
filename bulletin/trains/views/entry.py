"""Typing a vehicle into the composer."""

from functools import partial
from typing import Any

from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST, require_safe

from bulletin.accounts.access import SignedInRequest, requires
from bulletin.accounts.roles import Ability
from bulletin.trains import changes, edits, strangers
from bulletin.trains.core.own_figures import last_wagon
from bulletin.trains.forms.entry import LONGEST_SCAN, EntryForm
from bulletin.trains.journeys import Journey
from bulletin.trains.lookup import Found, look_up
from bulletin.trains.views.pages import CONFLICT, UNPROCESSABLE, journey_of, only_once, refreshed, whole_number
from bulletin.web.conflicts import ConflictError
from bulletin.web.paging import search_text
from vehicles import numbers
from vehicles.reading.faults import InputError


@require_safe
def suggestions(request: SignedInRequest, train_id: int) -> HttpResponse:
    scanned = "".join(filter(str.isprintable, " ".join(request.GET.get("number", "")[:LONGEST_SCAN].split())))
    found = look_up(scanned)
    context = {"found": found, "train_id": train_id, "typed": {"load": search_text(request, "load")}}
    proposals = _proposals(found, journey_of(train_id)) if found.kind == "unregistered" else {}
    return render(request, "trains/composer/suggestions.html", context | proposals)


def _proposals(found: Found, journey: Journey) -> dict[str, Any]:
    """For a number that the register lacks."""
    return {"last_wagon": last_wagon(journey.vehicles), "types": strangers.types_of_series(found.number)}


@require_POST
@requires(Ability.COMPOSE)
def add(request: SignedInRequest, train_id: int) -> HttpResponse:
    form = EntryForm(request.POST)
    found = look_up(form.cleaned_data["number"]) if "number" not in form.errors else None
    is_stranger = found is not None and found.kind == "unregistered"

    def refused(status: int = UNPROCESSABLE, **more: Any) -> HttpResponse:
        journey = journey_of(train_id)
        if found and is_stranger:
            more |= {"found": found, **_proposals(found, journey)}
        return refreshed(request, journey, status, typed=request.POST.dict(), entry_form=form, **more)

    if found is None or form.errors:
        return refused(**_errors_of(form))
    if found.problem and not is_stranger:
        return refused(found=found, focus="number")
    try:
        journey = only_once(request, train_id, partial(_add, request, train_id, form, found))
    except InputError as error:
        name = str(error.faults[0].path).rpartition(".")[2].replace("load_kg", "load")
        errors = [str(fault.message) for fault in error.faults]
        return refused(errors=errors, focus=name if name in form.fields else "number")
    except ConflictError as error:
        return refused(CONFLICT, errors=[str(error.message)])
    if journey is None:
        return refused(**(_errors_of(form) if form.errors else {"focus": "tare_kg"}))
    added = numbers.display(found.number) if is_stranger else found.vehicles[0]
    return refreshed(request, journey, added=added, added_load_kg=form.cleaned_data["load"])


def _errors_of(form: EntryForm) -> dict[str, Any]:
    return {
        "errors": [str(error) for errors in form.errors.values() for error in errors],
        "focus": next(iter(form.errors)),
    }


@transaction.atomic
def _add(request: SignedInRequest, train_id: int, form: EntryForm, found: Found) -> Journey | None:
    """None while a vehicle that the register lacks has too few figures."""
    data = form.cleaned_data
    entry: edits.Entry = {"number": numbers.display(found.number)}
    entry |= {} if data["load"] is None else {"load_kg": data["load"]}
    if found.kind == "one":
        entry["number"], kind = str(found.vehicles[0]), found.vehicles[0].kind
    elif chosen := data["type"]:
        entry |= strangers.of_type(request.user, entry["number"], chosen, registers=data["registers"])
        kind = chosen.kind
    else:
        before = journey_of(train_id)
        if not (form.typed_figures() or form.model(before)):
            return None
        entry |= form.own_figures(before)
        kind = numbers.kind_of(numbers.key(found.number)) or ""
        if form.errors:
            return None
    edit = edits.add(entry, can_lead=kind == "locomotive")
    return changes.change_train(request.user, train_id, whole_number(request, "revision"), edit)
