"""Which books and categories clear trains."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from bulletin.accounts.access import SignedInRequest, requires
from bulletin.accounts.roles import Ability
from bulletin.books import retiring
from bulletin.journal.models import Entry
from bulletin.web.conflicts import ConflictError
from vehicles.reading.faults import InputError

MOST_HISTORY = 50


@require_safe
def clearing(request: HttpRequest) -> HttpResponse:
    entries = Entry.objects.filter(kind=retiring.JOURNAL_KIND)[:MOST_HISTORY]
    return render(request, "books/clearing.html", {"services": retiring.services().values(), "entries": entries})


@require_POST
@requires(Ability.RULES)
def change(request: SignedInRequest, retires: bool) -> HttpResponse:
    book_id, category = request.POST.get("book", ""), request.POST.get("category", "")
    try:
        if retires:
            retiring.retire(request.user, book_id, category, request.POST.getlist("along_with"))
        else:
            retiring.bring_back(request.user, book_id, category)
    except InputError as error:
        messages.error(request, str(error.faults[0].message))
    except ConflictError as error:
        messages.error(request, str(error.message))
    else:
        return redirect(f"{reverse('books:clearing')}#book-{book_id}")
    return redirect("books:clearing")
