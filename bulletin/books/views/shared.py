from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from bulletin.accounts.access import Arguments, View, requires
from bulletin.accounts.roles import Ability
from bulletin.books import changes
from bulletin.books.outline import in_words
from bulletin.books.subjects import Subject, draft_at
from bulletin.web.conflicts import ConflictError
from regles.models import Draft
from vehicles.reading.faults import InputError


def form_page(view: View[Arguments]) -> View[Arguments]:
    return require_http_methods(["GET", "HEAD", "POST"])(requires(Ability.RULES)(view))


def page(request: HttpRequest, name: str, subject: Subject, status: int = 200, **context: Any) -> HttpResponse:
    may_edit = bool(subject.draft) and "rules" in getattr(request.user, "abilities", ())
    frame = {"subject": subject, "book": subject.book, "ref": subject.ref, "tab": name, "may_edit": may_edit}
    return render(request, f"books/{name}.html", frame | context, status=status)


def as_seen(request: HttpRequest, subject: Subject) -> Draft:
    """The draft, provided that it is still as the posted page showed it."""
    draft, seen = subject.editable(), request.POST.get("revision", "")
    changes.require_revision(draft, int(seen) if seen.isdecimal() and len(seen) < 10 else None)
    return draft


def submit(
    form: forms.Form, subject: Subject | None, work: Callable[[], HttpResponse], show: Callable[[int], HttpResponse]
) -> HttpResponse:
    """Do what a form asks, or show it with what was typed and why it is refused."""
    try:
        if form.is_valid():
            return work()
    except InputError as error:
        for fault in error.faults:
            name = str(fault.path).removeprefix("expect.")
            if name in form.fields:
                form.add_error(name, str(fault.message))
            else:
                form.add_error(None, str(in_words(subject.book, fault) if subject else fault))
    except ConflictError as error:
        form.add_error(None, str(error.message))
        return show(409)
    return show(422 if form.is_bound else 200)


def press(request: HttpRequest, ref: str, work: Callable[[Draft], None], done: str, to: str) -> HttpResponse:
    """Do what a button asks of a draft, and say how it went."""
    subject = draft_at(ref)
    try:
        work(as_seen(request, subject))
    except InputError as error:
        for fault in error.faults:
            messages.error(request, str(in_words(subject.book, fault)))
    except ConflictError as error:
        messages.error(request, str(error.message))
    else:
        messages.success(request, done)
    return redirect(to, subject.ref)


def posted(request: HttpRequest) -> tuple[Any, Any]:
    return (request.POST, request.FILES) if request.method == "POST" else (None, None)
