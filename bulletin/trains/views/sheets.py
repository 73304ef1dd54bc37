"""What a train gives to read or print: its setting list, its wagon list and its log."""

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from bulletin.accounts.access import SignedInRequest
from bulletin.exchange.sheets import MEDIA_TYPES
from bulletin.exchange.wagon_lists import write_wagon_list
from bulletin.journal.recording import history
from bulletin.paging import page_of
from bulletin.trains.changes import JOURNAL_KIND
from bulletin.trains.display.settings import setting_list
from bulletin.trains.views.pages import context_of, journey_of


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
def wagon_list(request: SignedInRequest, train_id: int) -> HttpResponse:
    train = journey_of(train_id).stored
    entries = [{**each, "load_kg": each.get("weighed_load_kg", each.get("load_kg"))} for each in train.entries()]
    disposition = content_disposition_header(True, f"{slugify(train.number)}-{train.date}.xlsx") or ""
    content = write_wagon_list(entries, "xlsx")
    return HttpResponse(content, content_type=MEDIA_TYPES["xlsx"], headers={"Content-Disposition": disposition})


@require_safe
def log(request: SignedInRequest, train_id: int) -> HttpResponse:
    context = context_of(request, journey_of(train_id))
    return render(
        request, "trains/log.html", {**context, "tab": "log", "page": page_of(request, history(JOURNAL_KIND, train_id))}
    )
