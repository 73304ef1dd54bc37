"""One's own way in: signing in, the first start, a new password."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods

from bulletin.accounts import changes, first_start
from bulletin.accounts.access import SignedInRequest
from bulletin.accounts.forms import FirstAdministratorForm, OwnPasswordForm
from bulletin.accounts.models import people
from bulletin.accounts.submitting import FORM_METHODS, form_page, posted, refusals_on
from bulletin.books.clearing_form import ClearingForm
from bulletin.books.retiring import books_in_service
from vehicles.i18n import Message
from vehicles.reading.faults import refusal


class SignIn(LoginView):
    template_name = "accounts/sign_in.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(has_nobody=not people().exists(), **context)


@login_not_required
@sensitive_post_parameters()
@require_http_methods(FORM_METHODS)
def first_administrator(request: HttpRequest) -> HttpResponse:
    key = request.GET.get("key", "")
    if not first_start.is_open(key):
        return render(request, "accounts/first_start.html", status=403)
    form = FirstAdministratorForm(posted(request))
    clearing = ClearingForm(books_in_service(), posted(request))
    if form.is_valid() and clearing.is_valid():
        with refusals_on(form):
            with transaction.atomic():
                person = first_start.create_administrator(key, form.record())
                clearing.apply(person)
            login(request, person, settings.AUTHENTICATION_BACKENDS[-1])
            return redirect(settings.LOGIN_REDIRECT_URL)
    status = 422 if form.errors or clearing.errors else 200
    return render(request, "accounts/first_start.html", {"form": form, "clearing": clearing}, status=status)


@sensitive_post_parameters()
@require_http_methods(FORM_METHODS)
def own_password(request: SignedInRequest) -> HttpResponse:
    form = OwnPasswordForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            if not request.user.check_password(form.cleaned_data["present"]):
                raise refusal(Message("This is not your present password."), "present")
            changes.set_password(request.user, request.user, form.new_password())
            update_session_auth_hash(request, request.user)
            messages.success(request, _("Your password is changed, and you are signed out everywhere else."))
            return redirect(settings.LOGIN_REDIRECT_URL)
    return form_page(request, "accounts/password.html", form)
