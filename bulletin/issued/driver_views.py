"""What the QR code opens: a bulletin's state for anyone, and the bulletin itself once signed in."""

from typing import Any, cast

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from bulletin.accounts.access import SignedInRequest, as_driver_of, requires
from bulletin.accounts.roles import Ability
from bulletin.issued import differences, handover
from bulletin.issued.forms import FailedBrakeForm
from bulletin.issued.models import Bulletin
from bulletin.issued.states import listed, stated
from bulletin.issued.stops import stops_of
from bulletin.trains import incidents
from bulletin.trains.journeys import Journey, judge
from bulletin.trains.records import IncidentRecord
from bulletin.web.conflicts import ConflictError
from bulletin.web.forms import add_faults
from regles.engine.book import STATUSES
from regles.engine.codes import Trait, codes_with
from vehicles.i18n import current_language
from vehicles.reading.faults import InputError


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


@require_POST
@requires(Ability.DRIVE)
def accept(request: SignedInRequest, code: str) -> HttpResponse:
    try:
        handover.accept(request.user, get_object_or_404(listed(), code=code))
    except ConflictError as error:
        messages.error(request, str(error.message))
    return redirect("issued:state", code)


@require_POST
@requires(Ability.DRIVE)
def declare(request: SignedInRequest, code: str) -> HttpResponse:
    """News of a failed brake is taken whatever has become of the bulletin, and whether or not it was accepted."""
    bulletin = get_object_or_404(listed(), code=code)
    journey = judge(bulletin.train)
    form = FailedBrakeForm(request.POST, journey, journey.leg_from(bulletin.leg_start))
    if form.is_valid():
        driver = as_driver_of(request.user, bulletin.train_id)
        try:
            if form.cleaned_data["section"]:
                incidents.declare(driver, bulletin.train_id, None, IncidentRecord(**form.cleaned_data))
            else:
                incidents.declare_before_leaving(driver, bulletin.train_id, form.cleaned_data["vehicle"])
                messages.warning(request, _("The failure is recorded. Tell the yard, and wait for a new bulletin."))
        except InputError as error:
            add_faults(form, error)
        except ConflictError as error:
            form.add_error(None, str(error.message))
        else:
            return redirect("issued:state", code)
    return _driver_page(request, bulletin, journey, form)


def _driver_page(
    request: SignedInRequest, bulletin: Bulletin, journey: Journey, refused: FailedBrakeForm | None = None
) -> HttpResponse:
    kept, state, leg = bulletin.kept, stated(bulletin).reads, journey.leg_from(bulletin.leg_start)
    result, acceptances = kept.results[current_language()], list(bulletin.acceptances.all())
    is_driver = request.user.can(Ability.DRIVE)
    next_leg = listed().filter(train=bulletin.train_id, leg_start__gt=bulletin.leg_start).order_by("leg_start", "-pk")
    context: dict[str, Any] = {
        "bulletin": bulletin,
        "kept": kept,
        "state": state,
        "result": result,
        "briefing": kept.briefings.get(current_language()),
        "percent_after_factor": result.get("percent_after_factor"),
        "speed_limits": codes_with(Trait.LIMITS_SPEED),
        "words": {"statuses": STATUSES},
        "acceptances": acceptances,
        "may_accept": is_driver and state == "valid" and all(each.driver_id != request.user.pk for each in acceptances),
        "latest": handover.latest_after(bulletin),
        "next_leg": next_leg.first(),
        "differences": differences.from_superseded(bulletin) if state == "valid" else [],
        "stops_changed": bool(kept.briefings) and leg is not None and stops_of(journey, leg) != kept.stops,
        "has_left": journey.stored.departed_at is not None,
        "form": refused or (FailedBrakeForm(None, journey, leg) if is_driver and state != "ended" else None),
    }
    if state == "outdated":
        context["why"], context["changes"] = differences.why_outdated(bulletin)
    if state != "ended" and not context["latest"]:
        # An answer is for one leg. Under another leg's bulletin it must not read as leave to go on.
        sections = [section["name"] for section in kept.train["route"]]
        context |= {
            "incident": journey.stored.incidents.filter(at__gte=bulletin.issued_at, section__in=sections).first(),
            "fingerprints": {leg.fingerprint} if leg else set(),
            "has_later_legs": leg is not None and leg.number < len(journey.legs),
            "no_defect_recorded": incidents.NO_DEFECT_RECORDED,
        }
    return render(request, "issued/driver.html", context, status=422 if refused else 200)
