"""The morning report, and what it leads to."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_safe
from django_htmx.http import HttpResponseClientRefresh, trigger_client_event

from bulletin.accounts.access import SignedInRequest
from bulletin.accounts.models import Yard
from bulletin.formats.sheets import Format
from bulletin.timetables import causes, chart, report
from bulletin.timetables.files.report import download
from bulletin.timetables.forms import filters_asked
from bulletin.timetables.models import ACTIVE, Plan, Result, Run, State, Verdict
from bulletin.timetables.rechecks.queueing import followed_days, is_behind
from bulletin.web.paging import page_of
from vehicles.i18n import current_language
from vehicles.reading.faults import InputError

MOST_CLASHES_SHOWN = 10


@require_safe
def latest(request: SignedInRequest) -> HttpResponse:
    run = Run.objects.filter(state=State.FINISHED).first()
    context: dict[str, object] = {"active": Run.objects.filter(state__in=ACTIVE), "nightly_at": settings.NIGHTLY_AT}
    context |= _report(request, run) if run else {"has_plans": Plan.objects.current().exists()}
    return render(request, "timetables/report.html", context)


@require_safe
def of_run(request: SignedInRequest, run_id: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=run_id)
    if run.is_active:
        return render(request, "timetables/report.html", {"active": [run]})
    later = Run.objects.filter(state=State.FINISHED, pk__gt=run.pk).exists()
    return render(request, "timetables/report.html", {**_report(request, run), "has_later": later})


def _report(request: SignedInRequest, run: Run) -> dict[str, Any]:
    filters = filters_asked(request)
    page = page_of(request, report.select(run, filters).defer("findings"))
    return {
        **_news(run),
        "filters": filters,
        "cause_title": causes.title(filters.cause or ""),
        "is_of_a_vehicle": causes.is_about_a_vehicle(filters.cause or ""),
        "page": page,
        "rows": [(result, causes.title(result.cause)) for result in page],
        "causes": causes.titled(run.main_causes),
        "bars": chart.bars(run),
        "verdicts": Verdict.choices,
        "yards": Yard.objects.all(),
    }


def _news(run: Run) -> dict[str, Any]:
    followed, today = followed_days().get(run.pk, []), timezone.localdate()
    return {
        "run": run,
        "is_followed": bool(followed),
        "is_behind": bool(followed) and is_behind(run),
        "left_to_others": [day for day in run.dates if day >= today and day not in followed] if followed else [],
        "version": run.rechecked_at.isoformat() if run.rechecked_at else "",
        "finished": str(Run.objects.filter(state=State.FINISHED).values_list("pk", flat=True).first()),
    }


@require_safe
def news(request: SignedInRequest, run_id: int) -> HttpResponse:
    """An open report asks this every few seconds, and draws itself again once a change has reached its run."""
    context = _news(get_object_or_404(Run, pk=run_id))
    if not context["is_followed"] or request.GET.get("finished") != context["finished"]:
        return HttpResponseClientRefresh()
    response = render(request, "timetables/news.html", context)
    return response if request.GET.get("seen") == context["version"] else trigger_client_event(response, "rechecked")


@require_safe
def all_causes(request: SignedInRequest, run_id: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=run_id)
    page = page_of(request, causes.group(run.results.all()))
    return render(request, "timetables/causes.html", {"run": run, "page": page, "causes": causes.titled(page)})


@require_safe
def clashes(request: SignedInRequest, run_id: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=run_id)
    return render(request, "timetables/clashes.html", {"run": run, "page": page_of(request, report.clashes_of(run))})


@require_safe
def export(request: SignedInRequest, run_id: int, format: Format) -> HttpResponse:
    run = get_object_or_404(Run, pk=run_id)
    try:
        return download(run, report.select(run, filters_asked(request)), format)
    except InputError as error:
        messages.error(request, str(error))
        return redirect(run)


@require_safe
def result(request: SignedInRequest, result_id: int) -> HttpResponse:
    found = get_object_or_404(Result.objects.select_related("run"), pk=result_id)
    its_own = Q(number=found.number, day=found.day) | Q(other_number=found.number, other_day=found.day)
    review = report.review(found)
    now = review and (
        (review.assessment.verdict, review.assessment.speed_kmh) if review.assessment else ("invalid", None)
    )
    context = {
        "result": found,
        "run": found.run,
        "findings": found.findings_in(current_language()),
        "cause_title": causes.title(found.cause),
        "review": review,
        "has_changed": now not in (None, (found.verdict, found.speed_kmh)),
        "clashes": report.clashes_of(found.run).filter(its_own)[:MOST_CLASHES_SHOWN],
    }
    return render(request, "timetables/result.html", context)
