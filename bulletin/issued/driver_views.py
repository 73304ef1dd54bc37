"""What the QR code opens: a bulletin's state for anyone, and the bulletin itself once signed in."""

from typing import Any, cast

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from bulletin.accounts.access import SignedInRequest, requires
from bulletin.accounts.roles import Ability
from bulletin.accounts.submitting import FORM_METHODS
from bulletin.issued import differences, failed_brakes, handover
from bulletin.issued.forms import FailedBrakeForm
from bulletin.issued.models import Bulletin
from bulletin.issued.states import listed, stated
from bulletin.issued.stops import stops_of
from bulletin.issued.views import as_issued
from bulletin.trains.journeys import Journey, judge
from bulletin.web.conflicts import ConflictError


@login_not_required
@require_safe
@never_cache
def public_state(request: HttpRequest, code: str) -> HttpResponse:
    bulletin = listed().filter(code=code).first()
    if bulletin and request.user.is_authenticated:
        return _driver_page(cast("SignedInRequest", request), bulletin, judge(bulletin.train))
    # The template is given nothing but what anyone may know.
    shown = {}
    if bulletin:
        shown = {"number": bulletin.train_number, "date": bulletin.date, "state": stated(bulletin).reads}
        successor = getattr(bulletin, "successor", None)
        shown |= {"reference": bulletin.reference, "successor": successor.reference if successor else ""}
    response = render(request, "issued/public.html", shown, status=200 if bulletin else 404)
    response["X-Robots-Tag"] = "noindex"
    return response


@require_http_methods(FORM_METHODS)
@requires(Ability.DRIVE)
def accept(request: SignedInRequest, code: str) -> HttpResponse:
    bulletin = get_object_or_404(listed(), code=code)
    if request.method != "POST":
        return _after_signing_in(request, bulletin)
    try:
        handover.accept(request.user, bulletin)
    except ConflictError as error:
        messages.error(request, str(error.message))
    return redirect("issued:state", code)


@require_http_methods(FORM_METHODS)
@requires(Ability.DRIVE)
def declare(request: SignedInRequest, code: str) -> HttpResponse:
    """Whatever has become of the bulletin, and whether or not it was accepted."""
    bulletin = get_object_or_404(listed(), code=code)
    if request.method != "POST":
        return _after_signing_in(request, bulletin)
    journey = judge(bulletin.train)
    form = FailedBrakeForm(request.POST, bulletin, journey)
    if form.is_valid():
        try:
            told = failed_brakes.declare(
                request.user, bulletin, form.cleaned_data["vehicle"], form.cleaned_data["section"]
            )
        except ConflictError as error:
            form.add_error(None, str(error.message))
        else:
            messages.warning(request, str(told))
            return redirect("issued:state", code)
    return _driver_page(request, bulletin, journey, form)


def _after_signing_in(request: SignedInRequest, bulletin: Bulletin) -> HttpResponse:
    """A form that is sent with an expired sign-in comes back here empty."""
    messages.error(request, _("Your sign-in had expired, so nothing was recorded. Do it again."))
    return redirect("issued:state", bulletin.code)


def _driver_page(
    request: SignedInRequest, bulletin: Bulletin, journey: Journey, refused: FailedBrakeForm | None = None
) -> HttpResponse:
    kept, state, leg = bulletin.kept, stated(bulletin).reads, journey.leg_from(bulletin.leg_start)
    acceptances, is_driver = list(bulletin.acceptances.all()), request.user.can(Ability.DRIVE)
    later_legs = listed().filter(train=bulletin.train_id, leg_start__gt=bulletin.leg_start)
    context: dict[str, Any] = as_issued(bulletin) | {
        "state": state,
        "acceptances": acceptances,
        "may_accept": is_driver and state == "valid" and all(each.driver_id != request.user.pk for each in acceptances),
        "latest": handover.latest_after(bulletin),
        "next_leg": later_legs.order_by("leg_start", "-pk").first(),
        "stops_changed": bool(kept.briefings) and leg is not None and stops_of(journey, leg) != kept.stops,
        "has_left": journey.stored.departed_at is not None,
        "form": refused or (FailedBrakeForm(None, bulletin, journey) if is_driver else None),
    }
    if state == "outdated":
        context["why"] = differences.why_outdated(bulletin)[0]
    if failure := failed_brakes.last_failure(bulletin, journey):
        context |= {
            "failure": failure,
            "is_answered": failure.holds and failure.leg is leg,
            "fingerprints": journey.fingerprints,
            "has_later_legs": failure.leg is not journey.legs[-1] if journey.legs else False,
        }
    return render(request, "issued/driver.html", context, status=422 if refused else 200)
