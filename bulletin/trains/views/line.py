"""A train that has left: a brake isolated on the way, or a rake left standing."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from bulletin.accounts.access import SignedInRequest, requires
from bulletin.accounts.roles import Ability
from bulletin.trains import incidents
from bulletin.trains.forms.line import HoldingForm, IncidentForm
from bulletin.trains.journeys import Journey, Leg
from bulletin.trains.records import IncidentRecord
from bulletin.trains.views.pages import UNPROCESSABLE, context_of, journey_of, whole_number
from bulletin.web.conflicts import ConflictError
from bulletin.web.forms import add_faults
from vehicles.reading.faults import InputError
from vehicles.reading.validation import validate


@require_safe
@never_cache
def line(request: SignedInRequest, train_id: int) -> HttpResponse:
    journey = journey_of(train_id)
    return _page(request, journey, IncidentForm(None, journey))


@require_POST
@requires(Ability.COMPOSE)
def declare(request: SignedInRequest, train_id: int) -> HttpResponse:
    journey = journey_of(train_id)
    form = IncidentForm(request.POST, journey)
    if form.is_valid():
        try:
            given = validate(IncidentRecord, form.cleaned_data)
            incidents.declare(request.user, train_id, whole_number(request, "revision"), given)
        except InputError as error:
            add_faults(form, error)
        except ConflictError as error:
            form.add_error(None, str(error.message))
        else:
            return redirect("trains:line", train_id)
    return _page(request, journey, form)


def _page(request: SignedInRequest, journey: Journey, incident_form: IncidentForm) -> HttpResponse:
    context: dict[str, Any] = context_of(request, journey) | {
        "tab": "line",
        "form": incident_form,
        "incidents": journey.stored.incidents.all(),
        "fingerprints": journey.fingerprints,
        "has_later_legs": len(journey.legs) > 1,
        "no_defect_recorded": incidents.NO_DEFECT_RECORDED,
    }
    if (leg := context["leg"]) and leg.assessment.vehicles:
        context |= _holding(request, leg)
    return render(request, "trains/line.html", context, status=UNPROCESSABLE if incident_form.errors else 200)


def _holding(request: SignedInRequest, leg: Leg) -> dict[str, Any]:
    form = HoldingForm(request.GET if "gradient" in request.GET else None, leg)
    if not form.is_valid():
        return {"holding_form": form}
    first, last, gradient = (form.cleaned_data[name] for name in ("first", "last", "gradient"))
    try:
        holding = incidents.holding(leg, first, last, gradient)
    except InputError as error:
        add_faults(form, error)
        return {"holding_form": form}
    to_apply = [leg.assessment.vehicles[position - 1] for position in holding.positions]
    return {"holding_form": form, "holding": holding, "to_apply": to_apply}
