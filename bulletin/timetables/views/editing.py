"""Editing a plan, and applying a remedy to it."""

import datetime
from http import HTTPStatus
from urllib.parse import urlencode

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from bulletin.accounts.access import SignedInRequest, requires
from bulletin.accounts.roles import Ability
from bulletin.timetables.editing.amending import CHANGED_MEANWHILE, Amendment, amend, plans_by_number, try_out
from bulletin.timetables.editing.effects import effects_of
from bulletin.timetables.editing.periods import ALWAYS, Period, days_of_others, next_day
from bulletin.timetables.editing.plan_form import PlanForm
from bulletin.timetables.editing.remedying import remedied
from bulletin.timetables.forms import day_asked
from bulletin.timetables.models import Plan
from bulletin.timetables.records import PlanRecord, from_content
from bulletin.web.conflicts import ConflictError
from bulletin.web.figures import day as in_words
from bulletin.web.paging import search_text
from vehicles.i18n import Message
from vehicles.reading.faults import InputError
from vehicles.reading.validation import read_json

MOST_DAYS_NAMED = 5


@require_http_methods(["GET", "HEAD", "POST"])
@requires(Ability.PLAN)
def edit(request: SignedInRequest, plan_id: int) -> HttpResponse:
    if request.method == "POST":
        return _edited(request, plan_id)
    plan = get_object_or_404(Plan.objects.current(), pk=plan_id)
    asked = day_asked(request)
    day = asked or next_day(plan, plans_by_number([plan.number])[plan.number]) or timezone.localdate()
    record, scope = from_content(plan.content), "day" if asked else "whole"
    if name := search_text(request, "remedy"):
        try:
            record, scope = remedied(plan, day, name).record, "period"
        except ConflictError as conflict:
            messages.error(request, str(conflict.message))
            return redirect(_page_of(plan, day))
    return _form_page(request, PlanForm(None, plan, record, day, scope))


def _edited(request: SignedInRequest, plan_id: int) -> HttpResponse:
    """The form carries the plan that it was drawn from, so what was typed outlives a colleague's change."""
    drawn_from = _drawn_from(request)
    identity = {"first_day": drawn_from.date or drawn_from.first_day, "one_day": drawn_from.date is not None}
    plan = get_object_or_404(Plan.objects.current(), number=drawn_from.number, **identity)
    form = PlanForm(request.POST, plan, drawn_from, timezone.localdate(), "whole")
    if plan.pk != plan_id:
        return _form_page(request, form, status=HTTPStatus.CONFLICT, conflict=CHANGED_MEANWHILE)
    if form.has_errors:
        return _form_page(request, form, status=HTTPStatus.UNPROCESSABLE_ENTITY)
    try:
        amendment = Amendment(plan, form.changed(), form.period)
        _warn_of_other_plans(request, amendment)
        if "preview" in request.POST:
            try_out([amendment])
            return _form_page(request, form, effects=effects_of([amendment]))
        amend(request.user, [amendment], Message("edited."))
    except InputError as error:
        form.show(error)
        return _form_page(request, form, status=HTTPStatus.UNPROCESSABLE_ENTITY)
    except ConflictError as conflict:
        return _form_page(request, form, status=HTTPStatus.CONFLICT, conflict=conflict.message)
    messages.success(request, _("Saved."))
    return redirect(_page_after(amendment))


def _drawn_from(request: SignedInRequest) -> PlanRecord:
    try:
        return read_json(PlanRecord, request.POST.get("drawn_from", ""))
    except InputError:
        raise Http404 from None


def _warn_of_other_plans(request: SignedInRequest, amendment: Amendment) -> None:
    plan, changed, period = amendment
    if days := days_of_others(plan, changed, period, plans_by_number([plan.number])[plan.number]):
        named = ", ".join(map(in_words, days[:MOST_DAYS_NAMED])) + ("…" if len(days) > MOST_DAYS_NAMED else "")
        warning = _("On these days the train follows another of its plans, which this does not change: %(days)s")
        messages.warning(request, warning % {"days": named})


def _form_page(request: SignedInRequest, form: PlanForm, status: int = 200, **others: object) -> HttpResponse:
    drawn_from = form.record.model_dump_json(exclude_defaults=True)
    context = {"form": form, "plan": form.plan, "drawn_from": drawn_from, **others}
    return render(request, "timetables/edit.html", context, status=status)


@require_POST
@requires(Ability.PLAN)
def apply_remedy(request: SignedInRequest, plan_id: int) -> HttpResponse:
    """For the day on which it was judged. For more days it goes through the form, which shows its effect on them."""
    plan, day = Plan.objects.current().filter(pk=plan_id).first(), day_asked(request)
    if day is None:
        raise Http404
    if plan is None:
        messages.error(request, str(CHANGED_MEANWHILE))
        return redirect("timetables:report")
    try:
        record, summary = remedied(plan, day, request.POST.get("remedy", ""))
        amendment = Amendment(plan, record, Period(day, day))
        amend(request.user, [amendment], summary)
    except (ConflictError, InputError) as error:
        messages.error(request, str(error.message if isinstance(error, ConflictError) else error))
        return redirect(_page_of(plan, day))
    messages.success(request, _("Applied: %(remedy)s") % {"remedy": summary})
    return redirect(_page_after(amendment))


def _page_after(amendment: Amendment) -> str:
    """That of the changed plan, or of the first of them."""
    plan, _changed, period = amendment
    current = Plan.objects.current().filter(number=plan.number)
    if period == ALWAYS:
        return current.get(first_day=plan.first_day, one_day=plan.one_day).get_absolute_url()
    starting_within = current.filter(first_day__range=period).order_by("-stored_at", "first_day").first()
    return (starting_within or current.latest("stored_at")).get_absolute_url()


def _page_of(plan: Plan, day: datetime.date) -> str:
    return f"{plan.get_absolute_url()}?{urlencode({'date': day.isoformat()})}"
