"""Replacing a vehicle in every plan. Its effect is shown first."""

import hashlib
from collections.abc import Sequence
from http import HTTPStatus

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_http_methods

from bulletin.accounts.access import SignedInRequest, requires
from bulletin.accounts.roles import Ability
from bulletin.timetables.editing import replacing, spares
from bulletin.timetables.editing.amending import Amendment, amend, try_out
from bulletin.timetables.editing.effects import effects_of
from bulletin.timetables.editing.replacement_form import ReplacementForm
from bulletin.web.conflicts import ConflictError
from bulletin.web.paging import search_text
from vehicles.reading.faults import InputError

MOST_RIVALS_SHOWN = 10


@require_http_methods(["GET", "HEAD", "POST"])
@requires(Ability.PLAN)
def replace(request: SignedInRequest) -> HttpResponse:
    initial = {"vehicle": search_text(request, "vehicle"), "since": timezone.localdate()}
    form = ReplacementForm(request.POST if request.method == "POST" else None, initial)
    try:
        if form.is_valid():
            return _show_or_make(request, form)
    except InputError as error:
        form.add_error(None, [str(fault.message) for fault in error.faults])
    except ConflictError as conflict:
        form.add_error(None, str(conflict.message))
    return _page(request, form)


def _page(request: SignedInRequest, form: ReplacementForm, **shown: object) -> HttpResponse:
    number = form.cleaned_data.get("vehicle", "") if form.is_bound else form.initial["vehicle"]
    context = {"form": form, "free": spares.free_like(number), **shown}
    status = HTTPStatus.UNPROCESSABLE_ENTITY if form.errors else HTTPStatus.OK
    return render(request, "timetables/replace.html", context, status=status)


def _show_or_make(request: SignedInRequest, form: ReplacementForm) -> HttpResponse:
    replacement = form.replacement()
    amendments = replacing.amendments_for(replacement)
    seal = _seal(replacement, amendments)
    if request.POST.get("confirm") == seal and amendments:
        amend(request.user, amendments, replacement.summary)
        done = ngettext("%(count)d plan is changed.", "%(count)d plans are changed.", len(amendments))
        messages.success(request, done % {"count": len(amendments)})
        return redirect("timetables:report")
    if "confirm" in request.POST:
        messages.warning(request, _("This is no longer what was shown, so nothing was saved. Here is the effect now."))
    effects = effects_of(amendments)
    replacing.refuse_if_unfit(effects.shown)
    try_out(amendments)
    rivals = spares.rivals(replacement, effects.shown)[:MOST_RIVALS_SHOWN]
    context = {"replacement": replacement, "effects": effects, "plans": len(amendments), "seal": seal}
    return _page(request, form, **context, rivals=rivals, in_the_yards=spares.in_the_yards(replacement))


def _seal(replacement: replacing.Replacement, amendments: Sequence[Amendment]) -> str:
    """It differs if the form was changed after its effect was shown, or one of the plans was."""
    return hashlib.sha256(repr((replacement, [each.plan.pk for each in amendments])).encode()).hexdigest()
