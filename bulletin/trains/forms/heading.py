"""A train's number, departure, route and category."""

import datetime
from collections.abc import Collection
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bulletin.accounts.models import User
from bulletin.trains.forms.borders import border_entry, border_fields, crossings_on, stated_borders
from bulletin.trains.forms.origin import first_point, yards_at
from bulletin.trains.models import Train
from bulletin.trains.records import TrainRecord
from bulletin.web.forms import NumberField
from regles import clearing, library
from regles.models import RailNetwork, Route
from vehicles.i18n import current_language

USUAL_NOTICE = datetime.timedelta(hours=2)
AWAY_FROM = "away_from"
"""The field that answers the question about the yard. It holds the point that was asked about."""
BRAKINGS = [("G", _("G (marchandises)")), ("P", _("P (voyageurs)")), ("LL", _("LL (locomotive longue)"))]


class HeadingForm(forms.Form):
    number = forms.CharField(label=_("Train number"), max_length=40, widget=forms.TextInput({"autofocus": True}))
    departure = forms.DateTimeField(
        label=_("Departure"), widget=forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M")
    )
    route = forms.ChoiceField(label=_("Route"))
    yard = forms.ChoiceField(label=_("Yard"), required=False)
    category = forms.ChoiceField(label=_("Category"))
    braking = forms.ChoiceField(
        label=_("Braking of the train"), required=False, choices=[("", _("As usual for the category")), *BRAKINGS]
    )
    speed_kmh = NumberField(label=_("Speed (km/h)"), required=False, help_text=_("Only if lower than the category's."))
    required_percent = NumberField(
        label=_("Required percentage (%)"), required=False, help_text=_("Only if one is stated for this train's path.")
    )

    def __init__(self, data: Any, user: User, *, like: Train | None = None, is_new: bool = True) -> None:
        """`like` is the train being changed, or the one being copied."""
        initial = _heading(like) if like else {}
        if is_new:
            initial |= {"number": "", "departure": (timezone.now() + USUAL_NOTICE).replace(minute=0)}
        super().__init__(data, initial=initial)
        self.like, self.is_new = like, is_new
        yards = [(yard.code, yard.name) for yard in user.own_yards()]
        self._yard_names = dict(yards)
        routes = [("", _("As given with the train") if like and like.sections else "—")]
        self._offer("yard", [("", _("Where the route starts")), *yards])
        self._offer("route", [*routes, *Route.objects.values_list("code", "name")])
        date = max(timezone.localdate(), like.date if like else datetime.date.min)
        categories = category_choices(date, present="" if is_new else initial["category"])
        self._offer("category", [("", "—"), *categories])
        if not like and len(usable := _taken_by_networks(categories)) == 1:
            self.initial["category"] = usable[0]
        self._add_border_fields(date)
        self.fields["route"].required = not (like and like.sections)
        if len(yards) == 1 or not is_new:
            self.fields["yard"].widget = forms.HiddenInput()
            self.initial["yard"] = yards[0][0] if is_new else initial["yard"]

    def _add_border_fields(self, date: datetime.date) -> None:
        """Those of the route that was sent, or else of the train's own."""
        route_code = self.data.get("route", "") if self.is_bound else self.initial.get("route", "")
        self.crossings, stated = crossings_on(route_code, self.like), stated_borders(route_code, self.like)
        for crossing in self.crossings:
            entry = stated.get(crossing.rank)
            present = f"{entry['rulebook']}/{entry['category']}" if entry else ""
            self.fields.update(
                border_fields(crossing, entry, category_choices(date, present, crossing.books), BRAKINGS)
            )

    def _offer(self, name: str, choices: list[Any]) -> None:
        field = self.fields[name]
        if isinstance(field, forms.ChoiceField):
            field.choices = choices

    def clean(self) -> None:
        data = self.cleaned_data
        for crossing in self.crossings:
            if data.get(crossing.braking_field) and not (data.get(crossing.category_field) or crossing.usual):
                self.add_error(crossing.category_field, _("To give a braking there, choose the category too."))
        if not self.is_new or "route" not in data or "yard" not in data:
            return
        point = first_point(data["route"], self.like.sections if self.like else ())
        there = yards_at(point)
        if not data["yard"]:
            self._propose_yard(point, there)
        if data.get("yard") and there and data["yard"] not in there:
            self._ask_about_yard(point)

    def _propose_yard(self, point: str, there: list[str]) -> None:
        own = list(self._yard_names)
        proposed = own if len(own) == 1 else [code for code in there if code in own]
        if len(proposed) == 1:
            self.cleaned_data["yard"] = proposed[0]
        elif point:
            self.add_error("yard", _("The route starts at %(point)s. Which yard forms the train?") % {"point": point})
            # Whichever is chosen, the question has been asked.
            self._add_answer(forms.CharField(widget=forms.HiddenInput, required=False), point)
        else:
            self.add_error("yard", _("Which yard forms the train?"))

    def _ask_about_yard(self, point: str) -> None:
        names = {"point": point, "yard": self._yard_names[self.cleaned_data["yard"]]}
        is_confirmed = self.data.get(AWAY_FROM) == point
        box = forms.CheckboxInput({"value": point})
        label = _("Yes, %(yard)s forms this train") % names
        self._add_answer(forms.BooleanField(label=label, widget=box, required=False), "true" if is_confirmed else "")
        if not is_confirmed:
            question = _("The route starts at %(point)s, which has its own yard. Does %(yard)s form this train?")
            self.add_error(AWAY_FROM, question % names)

    def _add_answer(self, field: forms.Field, value: str) -> None:
        self.fields[AWAY_FROM] = field
        self.order_fields(["number", "departure", "route", "yard", AWAY_FROM])
        self.data = {**dict(self.data.items()), AWAY_FROM: value}

    def as_data(self) -> dict[str, Any]:
        """A `TrainRecord`, but for its vehicles."""
        data = dict(self.cleaned_data)
        data["rulebook"], _slash, data["category"] = data["category"].partition("/")
        data["sections"] = self.like.sections if self.like and not data["route"] else []
        data["borders"] = [entry for crossing in self.crossings if (entry := border_entry(crossing, data))]
        filled = {
            key: value for key, value in data.items() if value not in ("", None) and key in TrainRecord.model_fields
        }
        return filled | {"required_percent": data["required_percent"]}


def _heading(train: Train) -> dict[str, Any]:
    return {
        "yard": train.yard.code,
        "number": train.number,
        "departure": train.departure,
        "route": train.route.code if train.route else "",
        "category": f"{train.rulebook}/{train.category}",
        "braking": train.braking,
        "speed_kmh": train.speed_kmh,
        "required_percent": train.required_percent,
    }


def _taken_by_networks(categories: list[Any]) -> list[str]:
    """Those of these choices whose book some network takes."""
    book_ids = {book_id for books in RailNetwork.objects.values_list("books", flat=True) for book_id in books}
    return [value for _label, options in categories for value, _text in options if value.partition("/")[0] in book_ids]


def category_choices(date: datetime.date, present: str, book_ids: Collection[str] | None = None) -> list[Any]:
    """Those that clear trains, of these books or of all; and the train's present one."""
    retired = clearing.retired()
    groups: list[Any] = []
    for book in library.books_in_force(date).values():
        options = []
        for name, category in book.categories.items():
            is_open = retired.clears(book.id, name) and (book_ids is None or book.id in book_ids)
            if not is_open and f"{book.id}/{name}" != present:
                continue
            title = category.title.render(current_language())
            label = title if name.casefold() in title.casefold() else f"{name} · {title}"
            speed = f"{category.speed.value} km/h"
            says_speed = speed.split() == title.split()[-2:]
            options.append((f"{book.id}/{name}", label if says_speed else f"{label} · {speed}"))
        if options:
            groups.append((str(book.label), options))
    return groups
