"""The planned trains, and starting one."""

import datetime

from django.contrib import messages
from django.db.models import F, Q, QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from bulletin.accounts.access import SignedInRequest, requires
from bulletin.accounts.roles import Ability
from bulletin.timetables import changes
from bulletin.timetables.forms import StartForm, day_asked
from bulletin.timetables.models import Plan, Result, Run, State
from bulletin.timetables.records import from_content
from bulletin.timetables.starting import StartRecord, start_train
from bulletin.trains.models import Train
from bulletin.web.conflicts import ConflictError
from bulletin.web.forms import add_faults
from bulletin.web.paging import page_of, search_text
from vehicles import numbers
from vehicles.reading.faults import InputError
from vehicles.reading.validation import validate

ONE_DAY = datetime.timedelta(days=1)


def _matching(plans: QuerySet[Plan], text: str) -> QuerySet[Plan]:
    listed = plans.defer("content", "vehicle_keys")
    wanted = Q(number__icontains=text) | Q(route_name__icontains=text) | Q(yard=text)
    # A short number is a train's, and would be found inside any vehicle's.
    if numbers.is_european(key := numbers.key(text)) or not key.isdigit():
        wanted |= Q(vehicle_keys__contains=key)
    return listed.filter(wanted) if text else listed


@require_safe
def plans(request: SignedInRequest) -> HttpResponse:
    text = search_text(request)
    page = page_of(request, _matching(Plan.objects.current(), text).order_by("number", "first_day", "one_day"))
    return render(request, "timetables/plans.html", {"q": text, "page": page})


@require_safe
def of_day(request: SignedInRequest) -> HttpResponse:
    """An agent first sees the trains of their own yards, and those that name no yard."""
    day, text = day_asked(request) or timezone.localdate(), search_text(request)
    own_yards = list(request.user.own_yards().values_list("code", flat=True))
    running = _matching(Plan.objects.running_on(day), text)
    every_yard = not own_yards or "all" in request.GET
    listed = running if every_yard else running.filter(yard__in=[*own_yards, ""])
    page = page_of(request, listed.order_by(F("departure").asc(nulls_last=True), "number"))
    train_numbers = [plan.number for plan in page]
    started = Train.objects.filter(date=day, number__in=train_numbers).only("number")
    results = Result.objects.filter(run=_last_run_over(day), day=day, number__in=train_numbers).select_related("run")
    context = {
        "date": day,
        "day_before": day - ONE_DAY,
        "day_after": day + ONE_DAY,
        "q": text,
        "page": page,
        "own_yards": own_yards,
        "every_yard": every_yard,
        "started": {train.number: train for train in started},
        "results": {result.number: result for result in results},
    }
    return render(request, "timetables/day.html", context)


def _last_run_over(day: datetime.date) -> int:
    finished = Run.objects.filter(state=State.FINISHED).values_list("pk", "days")[:50]
    return next((pk for pk, days in finished if day.isoformat() in days), 0)


@require_safe
def plan(request: SignedInRequest, plan_id: int) -> HttpResponse:
    found = get_object_or_404(Plan.objects.current(), pk=plan_id)
    others = Plan.objects.current().filter(number=found.number).exclude(pk=found.pk).order_by("first_day")
    # A run from before the plan was stored says nothing of it.
    last_run = Run.objects.filter(state=State.FINISHED, started_at__gte=found.stored_at).first()
    context = {
        "plan": found,
        "record": from_content(found.content),
        "others": others.defer("content")[:20],
        "results": last_run.results.filter(number=found.number, line=0).order_by("day") if last_run else [],
    }
    return render(request, "timetables/plan.html", context)


@require_POST
@requires(Ability.PLAN)
def delete(request: SignedInRequest, plan_id: int) -> HttpResponse:
    found = get_object_or_404(Plan.objects.current(), pk=plan_id)
    changes.delete_plan(request.user, found)
    messages.success(request, _("The plan of the train {number} is removed.").format(number=found.number))
    return redirect("timetables:plans")


@require_http_methods(["GET", "HEAD", "POST"])
@requires(Ability.COMPOSE)
def start(request: SignedInRequest) -> HttpResponse:
    """The form is seen only where the plan names no yard or no departure, or where something is wrong."""
    day, number = day_asked(request), search_text(request, "number")
    if day is None:
        raise Http404
    found = get_object_or_404(Plan.objects.running_on(day), number=number)
    form = StartForm(request.user, request.POST or None, initial={"yard": found.yard, "departure": found.departure})
    if form.is_valid():
        try:
            given = validate(StartRecord, {"number": number, "date": day, **form.cleaned_data})
            return redirect(start_train(request.user, given))
        except InputError as error:
            add_faults(form, error)
        except ConflictError:
            messages.info(request, _("This train had already been started."))
            return redirect(get_object_or_404(Train, yard__code=form.cleaned_data["yard"], number=number, date=day))
    context = {"plan": found, "date": day, "form": form}
    return render(request, "timetables/start.html", context, status=422 if form.is_bound else 200)
