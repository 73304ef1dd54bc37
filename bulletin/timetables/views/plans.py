"""The planned trains, and starting one."""

from django.contrib import messages
from django.db.models import F, Q, QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from bulletin.accounts.access import SignedInRequest, requires
from bulletin.accounts.roles import Ability
from bulletin.journal.recording import history
from bulletin.timetables import changes
from bulletin.timetables.editing.amending import plans_by_number
from bulletin.timetables.editing.periods import ONE_DAY, applies_on, next_day
from bulletin.timetables.forms import StartForm, day_asked
from bulletin.timetables.models import Plan, Result, Run, State
from bulletin.timetables.rechecks.queueing import last_runs
from bulletin.timetables.records import from_content
from bulletin.timetables.report import review_on
from bulletin.timetables.starting import StartRecord, start_train
from bulletin.trains.models import Train
from bulletin.web.conflicts import ConflictError
from bulletin.web.forms import add_faults
from bulletin.web.paging import page_of, search_text
from vehicles import numbers
from vehicles.reading.faults import InputError
from vehicles.reading.validation import validate

MOST_OTHERS_SHOWN = 20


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
    results = Result.objects.filter(run=last_runs().get(day, 0), day=day, number__in=train_numbers)
    context = {
        "date": day,
        "day_before": day - ONE_DAY,
        "day_after": day + ONE_DAY,
        "q": text,
        "page": page,
        "own_yards": own_yards,
        "every_yard": every_yard,
        "started": {train.number: train for train in started},
        "results": {result.number: result for result in results.select_related("run")},
    }
    return render(request, "timetables/day.html", context)


@require_safe
def plan(request: SignedInRequest, plan_id: int) -> HttpResponse:
    found = get_object_or_404(Plan.objects.current(), pk=plan_id)
    of_its_number = plans_by_number([found.number])[found.number]
    day = day_asked(request) or next_day(found, of_its_number)
    others = [each for each in of_its_number if each != found]
    others.sort(key=lambda each: (each.last_day < timezone.localdate(), each.first_day))
    context = {
        "plan": found,
        "record": from_content(found.content),
        "others": others[:MOST_OTHERS_SHOWN],
        "results": _results_of(found, of_its_number),
        "date": day,
        "review": review_on(found, day) if day and applies_on(found, day, of_its_number) else None,
        "entries": history(changes.JOURNAL_KIND, found.number)[:MOST_OTHERS_SHOWN],
    }
    return render(request, "timetables/plan.html", context)


def _results_of(plan: Plan, of_its_number: list[Plan]) -> list[Result]:
    """Those of the last run. A check from before the plan was stored says nothing of it."""
    last_run = Run.objects.filter(state=State.FINISHED).first()
    results = last_run.results.filter(number=plan.number, line=0).order_by("day") if last_run else []
    checked = [each for each in results if each.plans_known_until >= plan.stored_at]
    return [each for each in checked if applies_on(plan, each.day, of_its_number)]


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
