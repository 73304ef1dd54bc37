"""The page on which a new site gets its administrator, and is told which book to begin from and which clear trains."""

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods

from bulletin.accounts import first_start, sign_ins
from bulletin.accounts.forms import FirstAdministratorForm
from bulletin.accounts.submitting import FORM_METHODS, posted, refusals_on
from bulletin.books.clearing_form import ClearingForm
from bulletin.books.retiring import books_in_service
from bulletin.site.first_book import FirstBookForm


@login_not_required
@sensitive_post_parameters()
@require_http_methods(FORM_METHODS)
def first_administrator(request: HttpRequest) -> HttpResponse:
    key = request.GET.get("key", "")
    if not first_start.is_open(key):
        return render(request, "site/first_start.html", status=403)
    form = FirstAdministratorForm(posted(request))
    books = books_in_service()
    beginning, clearing = FirstBookForm(books, posted(request)), ClearingForm(books, posted(request))
    if beginning.is_valid() and clearing.is_valid() and beginning.book and beginning.book.id in clearing.to_retire:
        beginning.add_error("first_book", _("You are also retiring this book, below. Keep it, or begin from another."))
    if form.is_valid() and beginning.is_valid() and clearing.is_valid():
        with refusals_on(form):
            with transaction.atomic():
                person = first_start.create_administrator(key, form.record())
                beginning.apply(person)
                clearing.apply(person)
            sign_ins.sign_in(request, person)
            return redirect(settings.LOGIN_REDIRECT_URL)
    forms = {"form": form, "beginning": beginning, "clearing": clearing}
    status = 422 if any(each.errors for each in forms.values()) else 200
    return render(request, "site/first_start.html", forms, status=status)
