"""TAF TSI: a message that was sent in, and that of a bulletin."""

from collections.abc import Callable
from functools import wraps
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from bulletin.accounts.access import SignedInRequest, require
from bulletin.accounts.roles import Ability
from bulletin.exchange import bulletin_messages, on_site, uploads
from bulletin.exchange.forms import AddressingForm, TrainFromMessageForm
from bulletin.exchange.kinds import kind_named
from bulletin.exchange.views.imports import TAF, page, start_again
from bulletin.formats.sheets import write_sheet
from bulletin.formats.taf import Composition, TrainMessage
from bulletin.formats.taf.writing import write_message
from bulletin.issued.models import Bulletin
from bulletin.trains.changes import create_train
from bulletin.web.conflicts import ConflictError
from bulletin.web.downloads import attachment, sheet_response
from bulletin.web.forms import add_faults
from vehicles import numbers
from vehicles.reading.faults import InputError

_REMEMBERED = "taf codes"


def _with_message(
    view: Callable[[SignedInRequest, TrainMessage, Composition], HttpResponse],
) -> Callable[[SignedInRequest, UUID, int], HttpResponse]:
    """The message is read anew each time, so that it follows the register."""

    @wraps(view)
    def found(request: SignedInRequest, upload_id: UUID, rank: int) -> HttpResponse:
        if request.method == "POST":
            require(request.user, Ability.COMPOSE)
        upload = uploads.kept(request.user, TAF, upload_id)
        if upload is None:
            return start_again(request, TAF)
        message = on_site.read_message(bytes(upload.content))
        if not 1 <= rank <= len(message.compositions):
            raise Http404
        return view(request, message, message.compositions[rank - 1])

    return found


@require_http_methods(["GET", "HEAD", "POST"])
@_with_message
def received(request: SignedInRequest, message: TrainMessage, composition: Composition) -> HttpResponse:
    form = TrainFromMessageForm(request, message, composition) if request.user.own_yards() else None
    if form and form.is_valid():
        try:
            train = create_train(request.user, form.record()).stored
        except InputError as error:
            add_faults(form, error)
        except ConflictError as conflict:
            form.add_error("number", str(conflict.message))
        else:
            messages.success(request, _("The train was made from the TAF TSI message."))
            return redirect(train)
    status = 422 if form and form.errors else 200
    return page(request, "message", TAF, status, train_message=message, composition=composition, form=form)


@require_safe
@_with_message
def to_register(request: SignedInRequest, message: TrainMessage, composition: Composition) -> HttpResponse:
    """The vehicles that can't be judged, with what the message knows of them: a sheet to complete and import."""
    rows = [
        {
            "number": numbers.display(member.settled.entry.number),
            "kind": "wagon" if member.wagon else "locomotive",
            **(member.wagon.markings if member.wagon else {}),
        }
        for member in composition.unknown
    ]
    return sheet_response(
        write_sheet(kind_named("vehicles").columns, rows, "xlsx"), "xlsx", f"vehicles {message.number}"
    )


@require_http_methods(["GET", "HEAD", "POST"])
def of_bulletin(request: SignedInRequest, bulletin_id: int) -> HttpResponse:
    bulletin = get_object_or_404(Bulletin, pk=bulletin_id)
    try:
        sending = bulletin_messages.sending(bulletin)
    except ConflictError as conflict:
        refused = {"bulletin": bulletin, "obstacle": conflict.message}
        return render(request, "exchange/bulletin.html", refused, status=409)
    remembered: dict[str, str] = request.session.get(_REMEMBERED, {})
    form = AddressingForm(request.POST if request.method == "POST" else None, sending.places)
    form.initial = {name: remembered.get(key) for name, key in form.remembered_as.items()}
    if form.is_valid():
        try:
            content = write_message(sending, form.addressing())
        except InputError as error:
            add_faults(form, error)
        else:
            typed = {key: form.cleaned_data[name] for name, key in form.remembered_as.items()}
            request.session[_REMEMBERED] = remembered | typed
            return attachment(content, bulletin_messages.MEDIA_TYPE, bulletin_messages.file_name(bulletin))
    context = {"bulletin": bulletin, "form": form, "sending": sending}
    return render(request, "exchange/bulletin.html", context, status=422 if form.errors else 200)
