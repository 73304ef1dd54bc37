"""The forms that open over the composer, for the train or for one of its vehicles."""

from django.conf import settings
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from bulletin.accounts.access import SignedInRequest, require
from bulletin.accounts.roles import Ability
from bulletin.issued.issuing import issue
from bulletin.register.changes import record_defect
from bulletin.trains import changes, edits, records
from bulletin.trains.brake_tests import record_test
from bulletin.trains.display.settings import setting_list
from bulletin.trains.forms.departure import BrakeTestForm, IssueForm, VoidingForm
from bulletin.trains.forms.heading import HeadingForm
from bulletin.trains.forms.vehicles import VehicleForm
from bulletin.trains.shown import as_shown, shown_token
from bulletin.trains.ticking import counting_on
from bulletin.trains.views.dialog import closed, dialog, form_methods, mergeable, opened, sent
from bulletin.trains.views.pages import CONFLICT, refreshed, whole_number
from bulletin.trains.voiding import void_test
from bulletin.web.conflicts import ConflictError
from regles.engine.brake_tests import kinds_of
from vehicles.i18n import Message
from vehicles.models import Vehicle
from vehicles.reading.validation import validate

_WITHDRAWN_MEANWHILE = Message("A bulletin was issued and withdrawn meanwhile, so nothing was issued. Look again.")


@form_methods
def heading(request: SignedInRequest, train_id: int) -> HttpResponse:
    context = opened(request, train_id)
    train = context["train"]
    form = mergeable(request, context, lambda data: HeadingForm(data, request.user, like=train, is_new=False))

    def save(revision: int) -> None:
        record = validate(records.TrainRecord, {**form.as_data(), "vehicles": train.entries()})
        changes.replace_train(request.user, train_id, revision, record)

    return dialog(request, "heading", context, form, save)


@form_methods
def vehicle(request: SignedInRequest, train_id: int, vehicle_id: int) -> HttpResponse:
    context = opened(request, train_id)
    journey = context["composer"].journey
    try:
        index = edits.index_of(journey.stored, vehicle_id)
    except ConflictError as error:
        return closed(refreshed(request, journey, CONFLICT, errors=[str(error.message)]))
    registered = Vehicle.objects.filter(key=journey.vehicles[index].key).first()
    form = mergeable(request, context, lambda data: VehicleForm(data, journey, index, registered))

    @transaction.atomic
    def save(revision: int) -> None:
        place = min(form.cleaned_data["position"], len(journey.vehicles)) - 1
        changes.change_train(request.user, train_id, revision, edits.amend(vehicle_id, form.keys(), place))
        if defect := form.cleaned_data.get("defect"):
            require(request.user, Ability.REGISTER)
            record_defect(request.user, form.cleaned_data["number"], defect)

    context |= {"vehicle": journey.vehicles[index], "vehicle_id": str(vehicle_id), "registered": registered}
    return dialog(request, "vehicle", context, form, save)


@form_methods
def brake_test(request: SignedInRequest, train_id: int) -> HttpResponse:
    context = opened(request, train_id)
    progress = context["composer"].progress
    if progress is None:
        return closed(refreshed(request, context["composer"].journey))
    kinds = kinds_of(progress.leg.train.book.brake_tests)
    form = BrakeTestForm(sent(request), progress.test.due, str(request.user), kinds)

    # The agent walks with the list that was first shown, unless the train is changed and the list shown anew.
    is_same_train = whole_number(request, "revision") == context["train"].revision
    seen = request.POST.get("seen") if is_same_train else None

    def save(revision: int) -> None:
        told = {name: form.cleaned_data[name] for name in ("kind", "applied_by", "watched_by")}
        given = validate(records.BrakeTestRecord, {**told, "seen": seen})
        test = record_test(request.user, train_id, revision, given, progress.leg.number)
        if test.voided_at:
            context["remarks"] = [Message("This test doesn't count. {reason}", reason=test.void_reason)]
        elif seen and as_shown(progress.leg, seen)[1]:
            context["remarks"] = [Message("A brake came back into use during the test. It is still to be watched.")]

    context |= {"due": progress.test.due, "seen": seen or shown_token(progress.leg)}
    return dialog(request, "brake_test", context, form, save)


@form_methods
def voiding(request: SignedInRequest, train_id: int, test_id: int) -> HttpResponse:
    context = opened(request, train_id)
    context["test"] = get_object_or_404(context["train"].brake_tests, pk=test_id)
    form = VoidingForm(sent(request))

    def save(_revision: int) -> None:
        void_test(request.user, train_id, test_id, form.cleaned_data["reason"])

    return dialog(request, "voiding", context, form, save)


@form_methods
def issuing(request: SignedInRequest, train_id: int) -> HttpResponse:
    context = opened(request, train_id)
    leg = context["leg"]
    if leg is None:
        return closed(refreshed(request, context["composer"].journey))
    # A form that is sent again, after its bulletin was withdrawn, must not issue another.
    latest = context["composer"].progress.latest
    context["after"] = str(latest.bulletin.pk if latest else 0)
    if request.POST.get("after", context["after"]) != context["after"] and latest and latest.state == "withdrawn":
        return closed(refreshed(request, context["composer"].journey, CONFLICT, errors=[str(_WITHDRAWN_MEANWHILE)]))
    # A confirmation holds only for the settings that were on screen.
    unchanged = request.POST.get("seen") == leg.fingerprint
    ticked, vehicles = len(counting_on(leg)["handles"]), len(leg.indices)
    form = IssueForm(sent(request) if unchanged else None, is_all_ticked=ticked == vehicles)
    context |= {"ticked": ticked, "vehicles": vehicles, "public_url": settings.PUBLIC_URL}

    def save(revision: int) -> None:
        issue(
            request.user,
            train_id,
            leg.number,
            settings_confirmed=True,
            revision=revision,
            seen=leg.fingerprint,
            request=request,
        )

    context |= {"list": setting_list(leg.assessment), "has_changed": request.method == "POST" and not unchanged}
    return dialog(request, "issue", context, form, save)
