"""Proving a draft right, and publishing it."""

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from bulletin.accounts.access import SignedInRequest, requires
from bulletin.accounts.roles import Ability
from bulletin.books import changes, publishing, retiring
from bulletin.books.case_form import CaseForm
from bulletin.books.clearing_form import ClearingForm
from bulletin.books.forms import PublishForm
from bulletin.books.outdating import count_outdated
from bulletin.books.subjects import draft_at
from bulletin.books.views.shared import as_seen, form_page, page, posted, press, submit
from bulletin.web.figures import day


@form_page
def edit_case(request: SignedInRequest, ref: str, key: str = "") -> HttpResponse:
    subject = draft_at(ref)
    kept = subject.case(key) if key else None
    form = CaseForm(subject.book, kept, *posted(request))

    def work() -> HttpResponse:
        changes.put_case(request.user, as_seen(request, subject), form.case(), kept.name if kept else None)
        return redirect("books:cases", ref)

    return submit(form, None, work, lambda status: page(request, "edit_case", subject, status, form=form, kept=kept))


@require_POST
@requires(Ability.RULES)
def remove_case(request: SignedInRequest, ref: str, key: str) -> HttpResponse:
    name, done = draft_at(ref).case(key).name, _("The test train is removed.")
    return press(request, ref, lambda draft: changes.remove_case(request.user, draft, name), done, "books:cases")


@form_page
def publish(request: SignedInRequest, ref: str) -> HttpResponse:
    subject, form = draft_at(ref), PublishForm(*posted(request))
    clearing = ClearingForm(retiring.books_to_ask_about(subject.book.id), posted(request)[0])

    def show(status: int) -> HttpResponse:
        outdated = count_outdated(subject.book.id)
        return page(request, "publish", subject, status, form=form, clearing=clearing, outdated=outdated)

    def work() -> HttpResponse:
        if not clearing.is_valid():
            return show(422)
        with transaction.atomic():
            version = publishing.publish(request.user, as_seen(request, subject), **form.cleaned_data)
            clearing.apply(request.user)
            if clearing.is_answered:
                retiring.record_answer_on_publishing(request.user)
        done = _("{book} is published, in force from {date}.")
        messages.success(request, done.format(book=version, date=day(version.in_force_from)))
        return redirect("books:rules", f"{version.book_id}.v{version.version}")

    return submit(form, subject, work, show)
