from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from bulletin.accounts.access import SignedInRequest
from bulletin.journal.recording import visible_to
from bulletin.web.paging import page_of, search_text


@require_safe
def entries(request: SignedInRequest) -> HttpResponse:
    found = visible_to(request.user)
    if text := search_text(request):
        found = found.filter(Q(actor__icontains=text) | Q(text_fr__icontains=text) | Q(text_en__icontains=text))
    return render(request, "journal/list.html", {"page": page_of(request, found), "q": text})
