"""Loading a list into a train: its preview, its questions, and adding it."""

from typing import Any

from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import render

from bulletin.accounts.access import SignedInRequest
from bulletin.exchange import on_site
from bulletin.exchange.pasting.form import ListForm
from bulletin.exchange.pasting.preview import Preview
from bulletin.formats import taf
from bulletin.trains import changes, edits
from bulletin.trains.display.words import fault_text
from bulletin.trains.journeys import Journey, is_working
from bulletin.trains.views.dialog import dialog, form_methods, opened, sent
from vehicles import numbers, register
from vehicles.i18n import Message
from vehicles.models import Vehicle
from vehicles.reading.faults import InputError, refusal

MOST_LOCOMOTIVES_OFFERED = 200


@form_methods
def paste(request: SignedInRequest, train_id: int) -> HttpResponse:
    context = opened(request, train_id)
    journey = context["composer"].journey
    form = ListForm(sent(request), request.FILES or None)
    listed = _read(form, journey, context) if form.is_valid() else None
    if "preview" in request.POST:
        return render(request, "trains/dialogs/list_preview.html", {**context, "form": form, "says_errors": True})

    @transaction.atomic
    def save(revision: int) -> None:
        if listed is None:
            form.add_error(None, str(Message("Nothing was added yet: see below.")))
            return
        chosen = [{"number": str(each)} for each in context["locomotives"] if each.key == context["locomotive"]]
        edit = edits.add_list(listed, replace=form.cleaned_data["replace"], head=[*context["head"], *chosen])
        try:
            changes.change_train(request.user, train_id, revision, edit)
        except InputError as error:
            kept = [] if form.cleaned_data["replace"] else journey.stored.entries()
            for fault in error.faults:
                form.add_error(None, fault_text(fault, [*context["head"], *chosen, *kept, *listed]))
            return
        if preview := context.get("preview"):
            on_site.remember(request.user, preview.reading)

    context["opens_grid"] = True
    return dialog(request, "paste", context, form, save)


def _read(form: ListForm, journey: Journey, context: dict[str, Any]) -> list[edits.Entry] | None:
    """The list's entries, unless something is still open. It puts what the preview shows in the context."""
    try:
        listed = _from_message(form.content, context) if taf.is_xml(form.content) else _from_list(form, context)
    except InputError as error:
        for fault in error.faults:
            form.add_error(None, str(fault))
        return None
    if listed is not None:
        context["count"] = len(listed)
        _offer_locomotive(form, journey, listed, context)
    return listed


def _from_message(content: bytes | str, context: dict[str, Any]) -> list[edits.Entry]:
    first, *later = on_site.read_message(content).compositions
    if later:
        raise refusal(Message("This message has several journey sections: open it under “Import and export”."))
    context["remarks"] = first.remarks
    return first.vehicles


def _from_list(form: ListForm, context: dict[str, Any]) -> list[edits.Entry] | None:
    reading = on_site.read_list(form.content, form.answers, form.cleaned_data["load_unit"])
    context |= {"preview": Preview(reading), "remarks": reading.left_out}
    return reading.entries if reading.is_whole else None


def _offer_locomotive(form: ListForm, journey: Journey, listed: list[edits.Entry], context: dict[str, Any]) -> None:
    """A list with no locomotive goes behind the train's. Where the train has none either, one is offered."""
    context |= {"head": [], "locomotives": [], "locomotive": ""}
    known = register.look_up([numbers.key(entry["number"]) for entry in listed])
    for entry in listed:
        key = numbers.key(entry["number"])
        stated = (entry.get("markings") or entry.get("declared") or {}).get("kind")
        kind = known[key].markings.kind if key in known else stated or numbers.kind_of(key)
        if kind == "locomotive" and entry.get("working") is not False:
            return
    own = [entry for entry, each in zip(journey.stored.vehicles, journey.vehicles, strict=True) if is_working(each)]
    if own:
        context["head"] = own if form.cleaned_data["replace"] else []
        return
    offered = context["locomotives"] = list(Vehicle.objects.filter(kind="locomotive")[:MOST_LOCOMOTIVES_OFFERED])
    # The only one is proposed in the preview. It is never added unseen.
    proposed = offered[0].key if len(offered) == 1 and "preview" in form.data else ""
    context["locomotive"] = form.data.get("locomotive", proposed)
