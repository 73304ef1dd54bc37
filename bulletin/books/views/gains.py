"""Taking what a shipped book has gained into a draft."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from bulletin.accounts.access import SignedInRequest
from bulletin.books import changes
from bulletin.books.subjects import Subject, subject_at
from bulletin.books.views.shared import form_page, press
from vehicles.reading.faults import InputError


@form_page
def take(request: SignedInRequest, ref: str) -> HttpResponse:
    subject = subject_at(ref)
    done = _("The draft now has the shipped book's new rules. They apply once it is published.")
    if subject.draft:
        return press(request, ref, lambda draft: changes.take_gains(request.user, draft), done, "books:differences")
    if not subject.gained_by:
        messages.info(request, _("There is nothing left to take from the shipped book."))
        return redirect("books:differences", ref)
    try:
        draft = changes.copy_with_gains(request.user, subject.book.id)
    except InputError as error:
        messages.error(request, str(error.faults[0]))
        return redirect("books:differences", ref)
    messages.success(request, done)
    return redirect("books:differences", Subject(draft).ref)
