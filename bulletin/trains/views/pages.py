"""What the views of one train share."""

import re
from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from bulletin.accounts.access import SignedInRequest
from bulletin.trains.core.queued import TOKEN
from bulletin.trains.display.composer import Composer
from bulletin.trains.journeys import Journey, judge
from bulletin.trains.models import Train
from bulletin.trains.queued.receiving import once
from bulletin.trains.ticking import to_ms

UNPROCESSABLE, CONFLICT = 422, 409


def whole_number(request: HttpRequest, name: str) -> int:
    """0 where it is missing or unreadable. No train is at revision 0, so such a change is refused as stale."""
    return whole_number_in(request.POST.get(name) or request.GET.get(name, ""))


def whole_number_in(text: str) -> int:
    """0 where it is unreadable, or too long for an id."""
    return int(text) if text.isascii() and text.isdigit() and len(text) < 16 else 0


def only_once(request: SignedInRequest, train_id: int, make: Callable[[], Journey | None]) -> Journey | None:
    """Where the page names its device and this change, `make` is not called a second time."""
    device, token = request.POST.get("device", ""), request.POST.get("change", "")
    is_named = re.fullmatch(TOKEN, device) and re.fullmatch(TOKEN, token)
    return once(request.user, train_id, whole_number(request, "revision"), device, token, make) if is_named else make()


def journey_of(train_id: int) -> Journey:
    return judge(get_object_or_404(Train.objects.select_related("yard", "route"), pk=train_id))


def context_of(request: SignedInRequest, journey: Journey) -> dict[str, Any]:
    composer = Composer(journey, whole_number(request, "leg"))
    as_of_ms = str(to_ms(timezone.now()))
    is_own = request.user.works_in(journey.stored.yard_id)
    rights = {"is_own": is_own, "can_write": is_own and not journey.stored.arrived_at}
    return {"composer": composer, "train": journey.stored, "leg": composer.leg, "as_of_ms": as_of_ms, **rights}


def refreshed(request: SignedInRequest, journey: Journey, status: int = 200, **more: Any) -> HttpResponse:
    """Every part of the composer that a change can alter, for htmx to put in its place."""
    context = {**context_of(request, journey), **more}
    if request.htmx:
        return render(request, "trains/composer/refresh.html", context, status=status)
    if status == 200:
        return redirect(journey.stored)
    return render(request, "trains/composer.html", context, status=status)
