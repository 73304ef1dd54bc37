"""One page for every kind of file: send it, see what it would change, confirm."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from bulletin.accounts.access import SignedInRequest, require
from bulletin.exchange import on_site, previews, uploads
from bulletin.exchange.forms import UploadForm
from bulletin.exchange.kinds import MODULES, Kind, kind_named
from bulletin.exchange.models import Upload
from bulletin.formats import taf
from bulletin.journal.upserts import Changes
from bulletin.web.conflicts import ConflictError, StaleError
from vehicles.reading.faults import Fault, InputError, TooLargeError

TAF = "taf"


def kind_or_404(name: str) -> Kind:
    if name not in MODULES:
        raise Http404
    return kind_named(name)


def page(request: SignedInRequest, template: str, name: str, status: int = 200, **context: Any) -> HttpResponse:
    tabs = {**{each: kind_named(each).title for each in MODULES}, TAF: "TAF TSI"}
    return render(request, f"exchange/{template}.html", {"tabs": tabs, "name": name, **context}, status=status)


def start_again(request: SignedInRequest, name: str) -> HttpResponse:
    messages.warning(request, _("That file is no longer kept: it was imported, replaced, or sent over a day ago."))
    return redirect(reverse("exchange:imports", query={"kind": name}))


def _refused(error: InputError | ConflictError) -> dict[str, Any]:
    if isinstance(error, ConflictError):
        return {"faults": [Fault("", error.message)], "status": 409}
    return {"faults": error.faults, "status": 413 if isinstance(error, TooLargeError) else 422}


@require_http_methods(["GET", "HEAD", "POST"])
def imports(request: SignedInRequest) -> HttpResponse:
    allowed = (each for each in MODULES if request.user.can(kind_named(each).ability))
    name = request.GET.get("kind") or next(allowed, next(iter(MODULES)))
    if name == TAF:
        return _send_message(request)
    kind = kind_or_404(name)
    if request.method == "POST":
        require(request.user, kind.ability)
    form = UploadForm(request, kind.limits, ".csv,.tsv,.txt,.xlsx,.xls,.ods")
    outcome: dict[str, Any] = {"status": 422} if form.errors else {}
    if form.is_valid():
        try:
            file_name, content = form.named_content()
            changes = kind.load(request.user, content, True)
            return _preview(request, kind, uploads.keep(request.user, name, file_name, content), changes)
        except (InputError, ConflictError) as error:
            outcome = _refused(error)
    return page(request, "sheet", name, kind=kind, form=form, **outcome)


def _send_message(request: SignedInRequest) -> HttpResponse:
    form = UploadForm(request, taf.LIMITS, ".xml")
    outcome: dict[str, Any] = {"status": 422} if form.errors else {}
    if form.is_valid():
        try:
            file_name, content = form.named_content()
            on_site.read_message(content)
            return redirect("exchange:message", uploads.keep(request.user, TAF, file_name, content).pk, 1)
        except InputError as error:
            outcome = _refused(error)
    return page(request, "taf", TAF, form=form, **outcome)


def _preview(request: SignedInRequest, kind: Kind, upload: Upload, changes: Changes, **more: Any) -> HttpResponse:
    return page(
        request,
        "preview",
        upload.kind,
        kind=kind,
        upload=upload,
        counts=changes.counts(),
        created=previews.created(changes),
        updated=previews.updated(changes),
        remarks=changes.remarks,
        most=previews.MOST_LISTED,
        fingerprint=previews.fingerprint(changes),
        **more,
    )


@require_POST
def confirm(request: SignedInRequest, name: str, upload_id: UUID) -> HttpResponse:
    kind = kind_or_404(name)
    require(request.user, kind.ability)
    upload = uploads.kept(request.user, name, upload_id)
    if upload is None:
        return start_again(request, name)
    content = bytes(upload.content)
    try:
        try:
            changes = previews.load_as_previewed(request.user, kind, content, request.POST.get("fingerprint", ""))
        except StaleError as stale:
            return _preview(request, kind, upload, kind.load(request.user, content, True), **_refused(stale))
    except (InputError, ConflictError) as error:
        return page(request, "preview", name, kind=kind, upload=upload, **_refused(error))
    upload.delete()
    messages.success(request, _("Imported ({summary}).").format(summary=previews.summary(changes)))
    return redirect(kind.page)
