"""One's own way in: signing in, and a new password."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.views import LoginView
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods

from bulletin.accounts import changes
from bulletin.accounts.access import SignedInRequest
from bulletin.accounts.forms import OwnPasswordForm
from bulletin.accounts.models import people
from bulletin.accounts.submitting import FORM_METHODS, form_page, posted, refusals_on
from vehicles.i18n import Message
from vehicles.reading.faults import refusal


class SignIn(LoginView):
    template_name = "accounts/sign_in.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(has_nobody=not people().exists(), **context)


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
