"""What a train's heading asks at each border: under which book and category it goes on, and in which braking."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from django import forms
from django.utils import timezone
from django.utils.translation import gettext as _

from bulletin.trains.journeys import Journey, ends, judge
from bulletin.trains.models import Train
from regles import network
from regles.engine.paths import Path
from regles.models import Route


class Crossing(NamedTuple):
    """A place where a border may be."""

    rank: int
    """That of the section behind it, from 1."""
    place: str
    books: Sequence[str] | None
    """Those that its network takes. None for any."""
    usual: str = ""
    """The book and category that the train now has there, as `rfn/MA100`, if it has a border there."""

    @property
    def category_field(self) -> str:
        return f"border_{self.rank}"

    @property
    def braking_field(self) -> str:
        return f"border_{self.rank}_braking"


def crossings_on(route_code: str, train: Train | None) -> list[Crossing]:
    """Where the route enters another network; and on the train's own route, wherever it states a border."""
    path: Path | Journey
    usual = {}
    if train and _is_its_route(route_code, train):
        path = judge(train)
        usual = {border.start + 1: f"{border.book.id}/{border.category}" for border in path.borders}
    elif route_code.isprintable() and (route := Route.objects.filter(code=route_code).first()):
        path = network.route_path(route.pk, timezone.localdate())
    else:
        return []
    found, last, stated = [], None, stated_borders(route_code, train)
    for rank, section in enumerate(path.sections, start=1):
        here = path.networks[rank - 1] if path.networks else None
        if rank in stated or (rank > 1 and here and here != last):
            found.append(Crossing(rank, ends(section)[0], here.books if here else None, usual.get(rank, "")))
        last = here or last
    return found


def _is_its_route(route_code: str, train: Train) -> bool:
    return route_code == (train.route.code if train.route else "")


def stated_borders(route_code: str, train: Train | None) -> dict[int, dict[str, Any]]:
    """By rank. They hold only for the route that they were given for."""
    return {entry["before"]: entry for entry in train.borders} if train and _is_its_route(route_code, train) else {}


def border_fields(
    crossing: Crossing, stated: Mapping[str, Any] | None, categories: list[Any], brakings: list[Any]
) -> dict[str, forms.Field]:
    """`categories` are the choices of the books that may judge there."""
    names = {"place": crossing.place}
    return {
        crossing.category_field: forms.ChoiceField(
            label=_("Category from %(place)s") % names,
            choices=[("", _("As the network says")), *categories],
            required=False,
            initial=f"{stated['rulebook']}/{stated['category']}" if stated else "",
        ),
        crossing.braking_field: forms.ChoiceField(
            label=_("Braking from %(place)s") % names,
            choices=[("", _("The one that spares turning the handles")), *brakings],
            required=False,
            initial=stated.get("braking", "") if stated else "",
        ),
    }


def border_entry(crossing: Crossing, typed: Mapping[str, Any]) -> dict[str, Any] | None:
    """None where all is left to the network."""
    braking = typed[crossing.braking_field] or None
    chosen = typed[crossing.category_field] or (crossing.usual if braking else "")
    rulebook, _slash, category = chosen.partition("/")
    return {"before": crossing.rank, "rulebook": rulebook, "category": category, "braking": braking} if chosen else None
