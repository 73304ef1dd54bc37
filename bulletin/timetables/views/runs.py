"""Starting, watching and cancelling runs."""

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from bulletin.accounts.access import SignedInRequest, requires
from bulletin.accounts.roles import Ability
from bulletin.timetables import runs
from bulletin.timetables.forms import RunForm
from bulletin.timetables.models import Run
from bulletin.web.conflicts import ConflictError
from bulletin.web.forms import add_faults
from bulletin.web.paging import page_of
from vehicles.reading.faults import InputError
from vehicles.reading.validation import validate


@require_safe
def history(request: SignedInRequest) -> HttpResponse:
    return _history(request, RunForm(initial={"first_day": timezone.localdate(), "days": settings.RUN_DAYS}))


def _history(request: SignedInRequest, form: RunForm, status: int = 200) -> HttpResponse:
    context = {
        "form": form,
        "page": page_of(request, Run.objects.all()),
        "nightly_at": settings.NIGHTLY_AT,
        "keep_days": settings.RUN_KEEP_DAYS,
    }
    return render(request, "timetables/runs.html", context, status=status)


@require_POST
@requires(Ability.PLAN)
def start(request: SignedInRequest) -> HttpResponse:
    """With no days given, those of a nightly run."""
    form = RunForm({"first_day": timezone.localdate(), "days": settings.RUN_DAYS} | request.POST.dict())
    try:
        if form.is_valid():
            return redirect(runs.start_run(request.user, validate(runs.RunRecord, form.cleaned_data).dates))
    except InputError as error:
        add_faults(form, error)
    except ConflictError as conflict:
        messages.info(request, str(conflict.message))
        return redirect("timetables:report")
    return _history(request, form, 422)


@require_safe
def progress(request: SignedInRequest, run_id: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=run_id)
    if not run.is_active:
        return HttpResponseClientRefresh() if request.htmx else redirect(run)
    return render(request, "timetables/progress.html", {"run": run})


@require_POST
@requires(Ability.PLAN)
def cancel(request: SignedInRequest, run_id: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=run_id)
    try:
        runs.cancel_run(request.user, run.pk)
    except ConflictError as conflict:
        messages.info(request, str(conflict.message))
    return redirect(run)
