"""One's own way in: signing in and out, and a new password."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.views import LoginView, LogoutView
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect, render
from django.utils.decorators import method_decorator
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods

from bulletin.accounts import changes, sign_ins
from bulletin.accounts.access import SignedInRequest
from bulletin.accounts.forms import OwnPasswordForm
from bulletin.accounts.models import Cause, Event, Method, User, people
from bulletin.accounts.oidc.views import ask_afresh
from bulletin.accounts.submitting import FORM_METHODS, form_page, posted, refusals_on
from vehicles.i18n import Message
from vehicles.reading.faults import refusal


class SignIn(LoginView):
    template_name = "accounts/sign_in.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        has_provider = settings.OIDC is not None
        return super().get_context_data(has_nobody=not people().exists(), has_provider=has_provider, **context)

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        sign_ins.sign_in(self.request, form.get_user())
        return HttpResponseRedirect(self.get_success_url())

    def form_invalid(self, form: AuthenticationForm) -> HttpResponse:
        # With a field left empty, no password was tried.
        if {"username", "password"} <= form.cleaned_data.keys():
            username = sign_ins.known_username(form.cleaned_data["username"])
            if getattr(self.request, "axes_locked_out", False):
                sign_ins.log(self.request, Event.LOCKED_OUT, Method.PASSWORD, username)
            else:
                sign_ins.log(self.request, Event.FAILED, Method.PASSWORD, username, _cause_of_failure(username))
        return super().form_invalid(form)


def _cause_of_failure(username: str) -> Cause:
    person = people().filter(username=username).first()
    if person is None:
        return Cause.UNKNOWN_NAME
    if not person.is_active:
        return Cause.CLOSED
    return Cause.NO_PASSWORD if person.is_from_provider else Cause.WRONG_PASSWORD


@method_decorator(login_not_required, name="dispatch")
class SignOut(LogoutView):
    """Open, since someone whose sign-in has expired still signs out before handing a device on."""

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if isinstance(request.user, User):
            sign_ins.log(request, Event.SIGNED_OUT, request.user.method, request.user.username)
        response = super().post(request, *args, **kwargs)
        if settings.OIDC:
            ask_afresh(response)
        return response


@sensitive_post_parameters()
@require_http_methods(FORM_METHODS)
def own_password(request: SignedInRequest) -> HttpResponse:
    if request.user.is_from_provider:
        return render(request, "accounts/password.html", status=403 if request.method == "POST" else 200)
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
