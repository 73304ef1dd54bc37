"""The forms that open over the composer."""

import json
from collections.abc import Callable
from typing import Any, Literal, TypeVar

from django import forms
from django.db import transaction
from django.http import HttpResponse, QueryDict
from django.shortcuts import render
from django.views.decorators.http import require_http_methods
from django_htmx.http import reswap, trigger_client_event

from bulletin.accounts.access import SignedInRequest, require, require_yard
from bulletin.accounts.roles import Ability
from bulletin.conflicts import ConflictError
from bulletin.exchange import taf
from bulletin.exchange.wagon_lists import read_wagon_list
from bulletin.forms import add_faults
from bulletin.issued.issuing import issue
from bulletin.register.changes import record_defect
from bulletin.trains import changes, edits, records
from bulletin.trains.brake_tests import record_test
from bulletin.trains.display.settings import setting_list
from bulletin.trains.display.words import fault_text
from bulletin.trains.forms.departure import BrakeTestForm, IssueForm
from bulletin.trains.forms.heading import HeadingForm
from bulletin.trains.forms.merging import merged, shown_values
from bulletin.trains.forms.vehicles import ListForm, VehicleForm
from bulletin.trains.views.pages import CONFLICT, UNPROCESSABLE, context_of, journey_of, refreshed, whole_number
from vehicles import numbers, register
from vehicles.i18n import Message
from vehicles.markings import DefectKind
from vehicles.models import Vehicle
from vehicles.reading.faults import InputError, refusal
from vehicles.reading.validation import validate

LARGEST_UPLOAD = taf.LIMITS.megabytes * 2**20

Form = TypeVar("Form", bound=forms.Form)

form_methods = require_http_methods(["GET", "HEAD", "POST"])


@form_methods
def heading(request: SignedInRequest, train_id: int) -> HttpResponse:
    context = _open(request, train_id)
    train = context["train"]
    form = _mergeable(request, context, lambda data: HeadingForm(data, request.user, like=train, is_new=False))

    def save(revision: int) -> None:
        record = validate(records.TrainRecord, {**form.as_data(), "vehicles": train.entries()})
        changes.replace_train(request.user, train_id, revision, record)

    return _dialog(request, "heading", context, form, save)


@form_methods
def vehicle(request: SignedInRequest, train_id: int, vehicle_id: int) -> HttpResponse:
    context = _open(request, train_id)
    journey = context["composer"].journey
    try:
        index = edits.index_of(journey.stored, vehicle_id)
    except ConflictError as error:
        return _closed(refreshed(request, journey, CONFLICT, errors=[str(error.message)]))
    form = _mergeable(request, context, lambda data: VehicleForm(data, journey, index))
    registered = Vehicle.objects.filter(key=journey.vehicles[index].key).first()

    @transaction.atomic
    def save(revision: int) -> None:
        place = min(form.cleaned_data["position"], len(journey.vehicles)) - 1
        changes.change_train(request.user, train_id, revision, edits.amend(vehicle_id, form.keys(), place))
        if defect := form.cleaned_data.get("defect"):
            _record_defect(request, form.cleaned_data["number"], defect)

    context |= {"vehicle": journey.vehicles[index], "vehicle_id": str(vehicle_id), "registered": registered}
    return _dialog(request, "vehicle", context, form, save)


@form_methods
def paste(request: SignedInRequest, train_id: int) -> HttpResponse:
    context = _open(request, train_id)
    context["remarks"] = []
    form = ListForm(_sent(request), request.FILES or None)

    def save(revision: int) -> None:
        file, replace = form.cleaned_data["file"], form.cleaned_data["replace"]
        content = file.read(LARGEST_UPLOAD + 1) if file else form.cleaned_data["text"]
        entries = [] if replace else context["train"].entries()
        try:
            entries += (listed := _listed(content, form.cleaned_data["load_unit"], context["remarks"]))
            changes.change_train(request.user, train_id, revision, edits.add_list(listed, replace=replace))
        except InputError as error:
            for fault in error.faults:
                form.add_error(None, fault_text(fault, entries))

    return _dialog(request, "paste", context, form, save)


@form_methods
def brake_test(request: SignedInRequest, train_id: int) -> HttpResponse:
    context = _open(request, train_id)
    progress = context["composer"].progress
    if progress is None:
        return _closed(refreshed(request, context["composer"].journey))
    form = BrakeTestForm(_sent(request), progress.test.due, str(request.user))

    def save(revision: int) -> None:
        given = validate(records.BrakeTestRecord, form.cleaned_data)
        record_test(request.user, train_id, revision, given, progress.leg.number)

    return _dialog(request, "brake_test", {**context, "due": progress.test.due}, form, save)


@form_methods
def issuing(request: SignedInRequest, train_id: int) -> HttpResponse:
    context = _open(request, train_id)
    leg = context["leg"]
    if leg is None:
        return _closed(refreshed(request, context["composer"].journey))
    # A confirmation holds only for the settings that were on screen.
    unchanged = request.POST.get("seen") == leg.fingerprint
    form = IssueForm(_sent(request) if unchanged else None)

    def save(revision: int) -> None:
        issue(request.user, train_id, leg.number, settings_confirmed=True, revision=revision, seen=leg.fingerprint)

    context |= {"list": setting_list(leg.assessment), "has_changed": request.method == "POST" and not unchanged}
    return _dialog(request, "issue", context, form, save)


def _record_defect(request: SignedInRequest, number: str, defect: DefectKind) -> None:
    require(request.user, Ability.REGISTER)
    registered = Vehicle.objects.filter(key=numbers.key(number)).first()
    if registered is None:
        raise refusal(Message("{number} is not in the register.", number=numbers.display(number)), "defect")
    record_defect(request.user, registered, defect)


def _listed(content: bytes | str, load_unit: Literal["kg", "t"], remarks: list[Message]) -> list[edits.Entry]:
    if not taf.is_xml(content):
        return read_wagon_list(content, load_unit)
    first, *later = taf.read_message(content, register.look_up).compositions
    if later:
        raise refusal(Message("This message has several journey sections: open it under “Import and export”."))
    remarks += first.remarks
    return first.vehicles


def _open(request: SignedInRequest, train_id: int) -> dict[str, Any]:
    require(request.user, Ability.COMPOSE)
    journey = journey_of(train_id)
    require_yard(request.user, journey.stored.yard_id)
    return context_of(request, journey)


def _sent(request: SignedInRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def _mergeable(request: SignedInRequest, context: dict[str, Any], make: Callable[[QueryDict | None], Form]) -> Form:
    """Sent again after a conflict, a form must not put back what the other agent changed."""
    blank = make(None)
    present = shown_values(blank)
    context["opened"] = json.dumps(present)
    return make(merged(request.POST, present)) if request.method == "POST" else blank


def _dialog(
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
            add_faults(form, error, {"rulebook": "category", "un_numbers[0]": "un_numbers"})
        except ConflictError as error:
            context |= {"conflict": error.message, "recent": changes.recent(train, revision)}
            revision = train.revision
        if not (form.errors or "conflict" in context):
            return _closed(refreshed(request, journey_of(train.pk), remarks=context.get("remarks")))
    context |= {"form": form, "revision": str(revision)}
    return render(request, f"trains/dialogs/{name}.html", context, status=UNPROCESSABLE if form.errors else status)


def _closed(response: HttpResponse) -> HttpResponse:
    return trigger_client_event(reswap(response, "none"), "dialog-done")
