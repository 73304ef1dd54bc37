"""Registering a vehicle on the spot: near matches first, then from a type or from its markings."""

from http import HTTPStatus
from urllib.parse import parse_qsl, urlencode, urlsplit

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from bulletin.accounts.access import SignedInRequest, requires
from bulletin.accounts.roles import Ability
from bulletin.records.editing import form_page
from bulletin.register.changes import VEHICLES, mistyped, save_vehicles
from bulletin.register.forms import TypeChoiceForm, VehicleForm
from bulletin.web.paging import search_text
from vehicles import numbers, register
from vehicles.i18n import Message
from vehicles.models import Vehicle, VehicleType

TYPES_SHOWN = 12
LONGEST_NUMBER = 40


def _way_back(request: SignedInRequest) -> str:
    address = request.GET.get("next", "")
    is_local = address.startswith("/") and address.isprintable() and url_has_allowed_host_and_scheme(address, None)
    return address if is_local else ""


def _onward(request: SignedInRequest, number: str) -> str:
    """Back to the page that asked, with `?number=` set to this vehicle; else to the vehicle's own page."""
    if not (address := _way_back(request)):
        return reverse("register:vehicle", args=[numbers.key(number)])
    parts = urlsplit(address)
    query = {**dict(parse_qsl(parts.query)), "number": numbers.display(number)}
    return parts._replace(query=urlencode(query)).geturl()


def _fault(number: str) -> Message | None:
    if len(number) > LONGEST_NUMBER:
        return Message("A number has at most {most} characters.", most=LONGEST_NUMBER)
    return mistyped(number) if numbers.is_mistyped(numbers.key(number)) else None


@require_http_methods(["GET", "HEAD", "POST"])
@requires(Ability.REGISTER)
def new_vehicle(request: SignedInRequest) -> HttpResponse:
    number = search_text(request, "number")
    key, fault = numbers.key(number), _fault(number)
    known = Vehicle.objects.filter(key=key).select_related("type")
    matches = known or register.near_matches(number).select_related("type")
    context: dict[str, object] = {
        "number": number,
        "way_back": _way_back(request),
        "known": bool(known),
        "matches": [(vehicle, _onward(request, vehicle.number)) for vehicle in matches],
    }
    if not number or fault or (known and request.method != "POST"):
        status = HTTPStatus.UNPROCESSABLE_ENTITY if request.method == "POST" else HTTPStatus.OK
        return render(request, "register/new_number.html", {**context, "fault": fault}, status=status)

    form: TypeChoiceForm | VehicleForm
    context["has_types"] = VehicleType.objects.exists()
    if request.GET.get("from") == "markings" or not context["has_types"]:
        template, model = "new_from_markings", VehicleType.objects.filter(code=search_text(request, "type")).first()
        form = VehicleForm(request, model.markings if model else None, type=model)
    else:
        template, form, text = "new_from_type", TypeChoiceForm(request), search_text(request)
        context |= {"q": text, "types": register.likely_types(number, text)[:TYPES_SHOWN]}
    if form.attempt(lambda: form.create(VEHICLES, key, lambda: save_vehicles(request.user, [form.record(number)]))):
        messages.success(request, _("{number} is now in the register.").format(number=numbers.display(number)))
        return redirect(_way_back(request) or _onward(request, number))
    return form_page(request, f"register/{template}.html", form, **context)
