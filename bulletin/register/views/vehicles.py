"""Finding a vehicle, correcting its markings, and its defects."""

from django.contrib import messages
from django.core.paginator import Page
from django.db.models import Prefetch
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from bulletin.accounts.access import SignedInRequest, requires
from bulletin.accounts.roles import Ability
from bulletin.journal.models import Entry
from bulletin.journal.recording import history
from bulletin.records.editing import HISTORY_PAGE, form_page, removed, saved
from bulletin.records.revisions import revision
from bulletin.register import changes
from bulletin.register.changes import VEHICLES
from bulletin.register.forms import DefectForm, VehicleForm
from bulletin.web.paging import page_of, search_text
from vehicles import numbers, register
from vehicles.models import Defect, Vehicle, VehicleType


def _vehicle(key: str) -> Vehicle:
    """By its very key first: an earlier release let one vehicle be registered twice, under two spellings."""
    vehicles = Vehicle.objects.select_related("type")
    return vehicles.filter(key=key).first() or get_object_or_404(vehicles, key=numbers.key(key))


@require_safe
def listing(request: SignedInRequest, defective: bool = False) -> HttpResponse:
    text, type_code = search_text(request), search_text(request, "type")
    found = register.search(text).select_related("type")
    if defective:
        found = found.filter(register.has_open_defect())
    if type_code and not text:
        found = found.filter(type__code=type_code)
    page = page_of(request, found.prefetch_related(Prefetch("defects", Defect.objects.filter(cleared_at=None))))
    context = {"page": page, "q": text, "defective": defective, "type_code": "" if text else type_code}
    context["unregistered_defects"] = register.unregistered_defects() if defective else ()
    return render(request, "register/vehicles.html", {**context, "near": [] if page else register.near_matches(text)})


def _history(request: SignedInRequest, vehicle: Vehicle) -> Page[Entry]:
    """The log names a type by its row; a reader knows it by its code."""
    page = page_of(request, history(VEHICLES.kind, vehicle.key), HISTORY_PAGE)
    for entry in page:
        if ids := entry.changes.get("type_id"):
            codes = dict(VehicleType.objects.filter(pk__in=ids).values_list("pk", "code"))
            entry.changes["type_id"] = [codes.get(pk) for pk in ids]
    return page


def _detail_page(request: SignedInRequest, vehicle: Vehicle, form: DefectForm) -> HttpResponse:
    return form_page(
        request,
        "register/vehicle.html",
        form,
        vehicle=vehicle,
        markings=vehicle.markings,
        defects=vehicle.defects.filter(cleared_at=None),
        page=_history(request, vehicle),
    )


@require_safe
def detail(request: SignedInRequest, key: str) -> HttpResponse:
    return _detail_page(request, _vehicle(key), DefectForm(request))


@require_http_methods(["GET", "HEAD", "POST"])
@requires(Ability.REGISTER)
def edit(request: SignedInRequest, key: str) -> HttpResponse:
    seen, vehicle = revision(VEHICLES, numbers.key(key)), _vehicle(key)
    form = VehicleForm(request, vehicle.markings, seen, type=vehicle.type)

    def save() -> None:
        changes.save_vehicles(request.user, [form.record(vehicle.number)])

    if form.attempt(lambda: form.amend(VEHICLES, vehicle.key, save)):
        return saved(request, "register:vehicle", vehicle.key)
    return form_page(request, "register/edit_vehicle.html", form, vehicle=vehicle, number=vehicle.number)


@require_POST
@requires(Ability.REGISTER)
def remove(request: SignedInRequest, key: str) -> HttpResponse:
    vehicle = _vehicle(key)
    views = "register:vehicles", "register:vehicle"
    return removed(request, lambda: changes.remove_vehicle(request.user, vehicle), *views, vehicle.key)


@require_POST
@requires(Ability.REGISTER)
def record_defect(request: SignedInRequest, key: str) -> HttpResponse:
    vehicle, form = _vehicle(key), DefectForm(request)

    def save() -> None:
        defect = form.record()
        changes.record_defect(request.user, vehicle, defect.kind, defect.note or "")

    if not form.attempt(save):
        return _detail_page(request, vehicle, form)
    messages.success(request, _("The defect is recorded. It follows the vehicle until it is cleared."))
    return redirect("register:vehicle", vehicle.key)


@require_POST
@requires(Ability.REGISTER)
def clear_defect(request: SignedInRequest, pk: int) -> HttpResponse:
    defect = get_object_or_404(Defect, pk=pk)
    changes.clear_defect(request.user, defect)
    messages.success(request, _("The defect is cleared."))
    if Vehicle.objects.filter(key=defect.vehicle_id).exists():
        return redirect("register:vehicle", defect.vehicle_id)
    return redirect("register:defects")
