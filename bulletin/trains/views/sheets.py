"""What a train gives to read or print: its setting list and its log."""

from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from bulletin.accounts.access import SignedInRequest
from bulletin.journal.recording import history
from bulletin.trains.changes import JOURNAL_KIND
from bulletin.trains.display.settings import setting_list
from bulletin.trains.views.pages import context_of, journey_of
from bulletin.web.paging import page_of


@require_safe
@never_cache
def settings(request: SignedInRequest, train_id: int) -> HttpResponse:
    context = context_of(request, journey_of(train_id))
    leg = context["leg"]
    return render(
        request,
        "trains/settings.html",
        {**context, "tab": "settings", "list": setting_list(leg.assessment) if leg else None},
    )


@require_safe
def log(request: SignedInRequest, train_id: int) -> HttpResponse:
    context = context_of(request, journey_of(train_id))
    return render(
        request, "trains/log.html", {**context, "tab": "log", "page": page_of(request, history(JOURNAL_KIND, train_id))}
    )
