"""The buttons that say a train has left or arrived."""

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.views.decorators.http import require_POST

from bulletin.accounts.access import SignedInRequest, requires
from bulletin.accounts.roles import Ability
from bulletin.issued import running
from bulletin.trains.forms.departure import LeftForm
from bulletin.trains.views.dialog import dialog, form_methods, opened, sent
from bulletin.trains.views.pages import whole_number
from bulletin.web.conflicts import ConflictError

NEWS = {
    "left": running.depart,
    "not-left": running.take_back_departure,
    "arrived": running.arrive,
    "not-arrived": running.take_back_arrival,
}


@require_POST
@requires(Ability.COMPOSE)
def say(request: SignedInRequest, train_id: int) -> HttpResponse:
    if (news := NEWS.get(request.POST.get("news", ""))) is None:
        raise BadRequest
    try:
        news(request.user, train_id, whole_number(request, "revision"))
    except ConflictError as error:
        messages.error(request, str(error.message))
    return redirect("trains:composer", train_id)


@form_methods
def left_earlier(request: SignedInRequest, train_id: int) -> HttpResponse:
    context = opened(request, train_id)
    form = LeftForm(sent(request), initial={"at": min(context["train"].departure, timezone.now())})

    def save(revision: int) -> None:
        running.depart(request.user, train_id, revision, form.cleaned_data["at"])

    return dialog(request, "left", context, form, save)
