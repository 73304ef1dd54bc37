"""The yard's trains by departure, and starting a new one."""

import datetime

from django.contrib import messages
from django.db.models import Q, QuerySet, TextField, Value
from django.db.models.functions import Cast, Replace
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from bulletin.accounts.access import SignedInRequest, requires
from bulletin.accounts.models import Yard
from bulletin.accounts.roles import Ability
from bulletin.issued.handover import held_by
from bulletin.issued.states import with_states
from bulletin.trains import changes, edits
from bulletin.trains.forms.heading import HeadingForm
from bulletin.trains.journeys import judge_many
from bulletin.trains.models import Train
from bulletin.trains.progress import progress_of
from bulletin.trains.records import TrainRecord
from bulletin.trains.views.pages import UNPROCESSABLE, whole_number
from bulletin.web.conflicts import ConflictError
from bulletin.web.forms import add_faults
from bulletin.web.paging import page_of, search_text
from regles.models import Route
from vehicles import numbers
from vehicles.reading.faults import InputError
from vehicles.reading.validation import validate

# By the hour and not by the day, so that a train of 23:50 is still there at 00:10.
STAYS_ON_THE_BOARD = datetime.timedelta(hours=12)
TRAINS_A_PAGE = 25
FEWEST_DIGITS_OF_A_VEHICLE = 7


@require_safe
@never_cache
def board(request: SignedInRequest) -> HttpResponse:
    text, earlier = search_text(request), "earlier" in request.GET
    yards = list(Yard.objects.all())
    own = list(request.user.yards.all()) or yards
    shown = yards if text else [yard for yard in yards if request.GET.get("yard") in (yard.code, "*")] or own
    trains = Train.objects.filter(yard__in=shown).select_related("yard", "route")
    threshold = timezone.now() - STAYS_ON_THE_BOARD
    if text:
        trains = _matching(trains, text).order_by("-departure", "-pk")
    elif earlier:
        trains = trains.filter(departure__lt=threshold).order_by("-departure", "-pk")
    else:
        trains = trains.filter(departure__gte=threshold)
    page = page_of(request, trains, TRAINS_A_PAGE)
    context = {"page": page, "q": text, "earlier": earlier, "yards": yards, "shown": shown}
    if request.user.can(Ability.DRIVE):
        context["held"] = with_states(held_by(request.user))
    return render(request, "trains/board.html", {**context, "trains": progress_of(judge_many(list(page)))})


def _matching(trains: QuerySet[Train], text: str) -> QuerySet[Train]:
    wanted = Q(number__icontains=text) | Q(route__name__icontains=text) | Q(category__iexact=text)
    if len(key := numbers.key(text)) < FEWEST_DIGITS_OF_A_VEHICLE:
        return trains.filter(wanted)
    listed = Cast("vehicles", TextField())
    unspaced = Replace(Replace(listed, Value(" "), output_field=TextField()), Value("-"), output_field=TextField())
    return trains.alias(listed=unspaced).filter(wanted | Q(listed__icontains=key))


@require_http_methods(["GET", "HEAD", "POST"])
@requires(Ability.COMPOSE)
def new(request: SignedInRequest) -> HttpResponse:
    original = get_object_or_404(Train, pk=whole_number(request, "copy")) if "copy" in request.GET else None
    form = HeadingForm(request.POST or None, request.user, like=original)
    if form.is_valid():
        data = form.as_data()
        if original:
            same_route = data.get("route") == (original.route.code if original.route else None)
            data["vehicles"] = edits.copied_entries(original, same_route=same_route)
        try:
            train = changes.create_train(request.user, validate(TrainRecord, data)).stored
        except InputError as error:
            add_faults(form, error, {"rulebook": "category"})
        except ConflictError as error:
            form.add_error("number", str(error.message))
        else:
            if original:
                messages.warning(request, _("The vehicles and their loads are copied: check each load."))
            return redirect(train)
    context = {
        "form": form,
        "original": original,
        "has_routes": Route.objects.exists(),
        "has_yards": request.user.own_yards().exists(),
    }
    return render(request, "trains/new.html", context, status=UNPROCESSABLE if form.errors else 200)


@require_POST
@requires(Ability.COMPOSE)
def delete(request: SignedInRequest, train_id: int) -> HttpResponse:
    try:
        changes.delete_train(request.user, train_id, whole_number(request, "revision"))
    except ConflictError as error:
        messages.error(request, str(error.message))
        return redirect("trains:composer", train_id)
    messages.success(request, _("The train is deleted."))
    return redirect("trains:board")
