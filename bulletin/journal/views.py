from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from bulletin.journal.models import Entry
from bulletin.paging import page_of, search_text


@require_safe
def entries(request: HttpRequest) -> HttpResponse:
    found = Entry.objects.all()
    if text := search_text(request):
        found = found.filter(Q(actor__icontains=text) | Q(text_fr__icontains=text) | Q(text_en__icontains=text))
    return render(request, "journal/list.html", {"page": page_of(request, found), "q": text})
