"""The dialogs that change several vehicles at once."""

from django.db import transaction
from django.http import HttpResponse

from bulletin.accounts.access import SignedInRequest
from bulletin.accounts.roles import Ability
from bulletin.trains import changes, edits, strangers
from bulletin.trains.display.words import fault_text, vehicle_index
from bulletin.trains.forms.grid import GridForm, GridRow, rows_wanted
from bulletin.trains.forms.selection import SelectionForm
from bulletin.trains.views.dialog import closed, dialog, form_methods, mergeable, opened, sent
from bulletin.trains.views.pages import refreshed
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.reading.faults import Fault, InputError


@form_methods
def figures(request: SignedInRequest, train_id: int) -> HttpResponse:
    context = opened(request, train_id)
    journey = context["composer"].journey
    indices, may_register = rows_wanted(journey, sent(request)), request.user.can(Ability.REGISTER)
    form = mergeable(request, context, lambda data: GridForm(data, journey, indices, may_register=may_register))
    if not form.rows:
        return closed(refreshed(request, journey))

    def save(revision: int) -> None:
        try:
            _save_grid(request, train_id, revision, form)
        except InputError as error:
            rows: dict[int | None, GridRow] = {row.position - 1: row for row in form.rows}
            for fault in error.faults:
                row, name = rows.get(vehicle_index(fault)), str(fault.path).rpartition(".")[2]
                if row and name in row.fields:
                    row.add_error(name, str(fault.message))
                form.add_error(None, fault_text(fault, journey.stored.vehicles))

    return dialog(request, "figures", context, form, save)


@transaction.atomic
def _save_grid(request: SignedInRequest, train_id: int, revision: int, form: GridForm) -> None:
    registers, by_id = bool(form.cleaned_data.get("registers")), {}
    for row in form.rows:
        chosen = row.chosen_type
        typed = strangers.of_type(request.user, row.number, chosen, registers=registers) if chosen else {}
        by_id[row.entry["id"]] = row.keys | typed
    changes.change_train(request.user, train_id, revision, edits.amend_many(by_id))


@form_methods
def selection(request: SignedInRequest, train_id: int) -> HttpResponse:
    context = opened(request, train_id)
    journey = context["composer"].journey
    selected = request.POST.get("selected") or request.GET.get("selected", "")
    form = SelectionForm(sent(request), journey, selected)

    def save(revision: int) -> None:
        edit = edits.amend_many(dict.fromkeys(form.ids(), form.keys()))
        try:
            changes.change_train(request.user, train_id, revision, edit)
        except InputError as error:
            texts = [fault_text(fault, journey.stored.vehicles) for fault in error.faults]
            raise InputError(Fault("", Message("{value}", value=text)) for text in texts) from None

    ids = selected.split(",")
    context["numbers"] = [numbers.display(each["number"]) for each in journey.stored.vehicles if str(each["id"]) in ids]
    return dialog(request, "selection", context, form, save)
