"""The types that new vehicles start from."""

from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from bulletin.accounts.access import SignedInRequest, requires
from bulletin.accounts.roles import Ability
from bulletin.journal.recording import history
from bulletin.records import revisions
from bulletin.records.editing import HISTORY_PAGE, form_page, removed, saved
from bulletin.register.changes import TYPES, save_types
from bulletin.register.forms import TypeForm
from bulletin.web.paging import page_of, search_text
from vehicles import register
from vehicles.models import VehicleType


@require_safe
def listing(request: SignedInRequest) -> HttpResponse:
    text = search_text(request)
    found = register.search_types(text).annotate(used=Count("vehicles")).order_by("code")
    return render(request, "register/types.html", {"page": page_of(request, found), "q": text})


@require_safe
def detail(request: SignedInRequest, code: str) -> HttpResponse:
    stored = get_object_or_404(VehicleType.objects.annotate(used=Count("vehicles")), code=code)
    page = page_of(request, history(TYPES.kind, code), HISTORY_PAGE)
    context = {"type": stored, "markings": stored.markings, "page": page, "marked_above": register.marked_above(stored)}
    return render(request, "register/type.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
@requires(Ability.RULES)
def new(request: SignedInRequest) -> HttpResponse:
    model = VehicleType.objects.filter(code=search_text(request, "like")).first()
    form = TypeForm(request, model.markings if model else None)

    def save() -> None:
        record = form.record()
        form.create(TYPES, record.code, lambda: save_types(request.user, [record]))

    if form.attempt(save):
        return saved(request, "register:type", form.cleaned_data["code"])
    return form_page(request, "register/edit_type.html", form)


@require_http_methods(["GET", "HEAD", "POST"])
@requires(Ability.RULES)
def edit(request: SignedInRequest, code: str) -> HttpResponse:
    seen, stored = revisions.revision(TYPES, code), get_object_or_404(VehicleType, code=code)
    form = TypeForm(request, stored.markings, seen, code=code, name=stored.name)
    form.keep("code")
    if form.attempt(lambda: form.amend(TYPES, code, lambda: save_types(request.user, [form.record()]))):
        return saved(request, "register:type", code)
    return form_page(request, "register/edit_type.html", form, type=stored)


@require_POST
@requires(Ability.RULES)
def remove(request: SignedInRequest, code: str) -> HttpResponse:
    get_object_or_404(VehicleType, code=code)
    views = "register:types", "register:type"
    return removed(request, lambda: revisions.remove(request.user, TYPES, code), *views, code)
