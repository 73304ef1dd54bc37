from typing import Any

from django.contrib import messages
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from bulletin.accounts.access import SignedInRequest, requires
from bulletin.accounts.roles import Ability
from bulletin.issued import differences, issuing
from bulletin.issued.addresses import is_loopback
from bulletin.issued.downloads import draft_of, sealed_pdf
from bulletin.issued.forms import FilterForm, WithdrawalForm
from bulletin.issued.models import Bulletin
from bulletin.issued.pdf import Layout
from bulletin.issued.states import WATCHED_HOURS, listed, reading, stated, with_states
from bulletin.trains.coupling import is_one_person, name_of_test
from bulletin.trains.journeys import judge
from bulletin.trains.models import Train
from bulletin.web.conflicts import ConflictError
from bulletin.web.forms import add_faults
from bulletin.web.paging import page_of, search_text
from regles.engine.book import STATUSES
from regles.engine.codes import Trait, codes_with
from regles.engine.result import SECTION_METHODS
from vehicles.i18n import LANGUAGES, current_language
from vehicles.markings import LEVERS
from vehicles.reading.faults import InputError


@require_safe
@never_cache
def bulletin_list(request: SignedInRequest) -> HttpResponse:
    q, form = search_text(request), FilterForm(request.GET)
    rows = listed() if form.is_valid() else listed().none()
    state, date = form.cleaned_data.get("state") or None, form.cleaned_data.get("date")
    rows = rows.filter(**{name: value for name in ("yard", "date") if (value := form.cleaned_data.get(name))})
    if q:
        rows = rows.filter(Q(reference__icontains=q) | Q(train_number__icontains=q) | Q(leg_name__icontains=q))
    page = page_of(request, reading(rows, state, are_few=bool(date)))
    context = {
        "q": q,
        "form": form,
        "page": page,
        "rows": with_states(page),
        "is_filtered": bool(q) or form.has_changed(),
        "watched_hours": WATCHED_HOURS if state in ("valid", "outdated", "ended") and not date else None,
    }
    return render(request, "issued/list.html", context)


@require_safe
@never_cache
def detail(request: SignedInRequest, pk: int) -> HttpResponse:
    return _detail(request, pk, WithdrawalForm())


@require_POST
@requires(Ability.COMPOSE)
def withdraw(request: SignedInRequest, pk: int) -> HttpResponse:
    form, status = WithdrawalForm(request.POST), 422
    try:
        if form.is_valid():
            return redirect(issuing.withdraw(request.user, pk, form.cleaned_data["reason"]))
    except InputError as error:
        add_faults(form, error)
    except ConflictError as error:
        messages.error(request, str(error.message))
        status = 409
    return _detail(request, pk, form, status)


@require_safe
def pdf(request: SignedInRequest, pk: int) -> HttpResponse:
    bulletin = get_object_or_404(listed(), pk=pk)
    state = stated(bulletin).reads
    # A link on a screen that was left open must not print a sheet that no longer holds.
    if state != "valid" and "archive" not in request.GET:
        messages.warning(request, _("This bulletin is no longer valid, so its PDF was not opened."))
        return redirect(bulletin)
    try:
        return sealed_pdf(bulletin, state, _language(request), _layout(request))
    except ConflictError as error:
        messages.warning(request, str(error.message))
        return redirect(bulletin)


@require_safe
def draft(request: SignedInRequest, train_id: int, leg_number: int) -> HttpResponse:
    journey = judge(get_object_or_404(Train, pk=train_id))
    try:
        return draft_of(journey, leg_number, _language(request), _layout(request))
    except (ConflictError, InputError) as error:
        context = {"train": journey.stored, "cause": error}
        return render(request, "issued/no_draft.html", context, status=404 if isinstance(error, InputError) else 409)


def _language(request: HttpRequest) -> str:
    asked = request.GET.get("language", "")
    return asked if asked in LANGUAGES else current_language()


def _layout(request: HttpRequest) -> Layout:
    return "international" if request.GET.get("layout") == "international" else "bulletin"


def as_issued(bulletin: Bulletin) -> dict[str, Any]:
    """For the templates that show what was sealed, on the yard's page and on the driver's."""
    kept = bulletin.kept
    result = kept.results[current_language()]
    return {
        "bulletin": bulletin,
        "kept": kept,
        "result": result,
        "briefing": kept.briefings.get(current_language()),
        "differences": differences.from_superseded(bulletin),
        "percent_after_factor": result.get("percent_after_factor"),
        "speed_limits": codes_with(Trait.LIMITS_SPEED),
        "words": {"levers": LEVERS, "methods": SECTION_METHODS, "statuses": STATUSES},
    }


def _detail(request: SignedInRequest, pk: int, form: WithdrawalForm, status: int = 200) -> HttpResponse:
    bulletin = get_object_or_404(Bulletin, pk=pk)
    kept, state, context = bulletin.kept, stated(bulletin).reads, as_issued(bulletin)
    context |= {
        "state": state,
        "is_qr_local": is_loopback(kept.state_url),
        "vehicles": list(zip(context["result"]["vehicles"], kept.train["vehicles"], strict=True)),
        "form": form if state in ("valid", "outdated") and request.user.works_in(bulletin.yard_id) else None,
        "is_by_one_person": kept.brake_test and is_one_person(kept.brake_test.applied_by, kept.brake_test.watched_by),
        "test_name": kept.brake_test and name_of_test(kept.brake_test.kind, kept.brake_test.names),
    }
    if state == "outdated":
        context["why"], context["changes"] = differences.why_outdated(bulletin)
    return render(request, "issued/detail.html", context, status=status)
