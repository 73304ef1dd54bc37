"""A train's number, departure, route and category."""

import datetime
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bulletin.accounts.models import User
from bulletin.forms import NumberField
from bulletin.trains.models import Train
from regles import library
from regles.models import Route
from vehicles.i18n import current_language

USUAL_NOTICE = datetime.timedelta(hours=2)


class HeadingForm(forms.Form):
    yard = forms.ChoiceField(label=_("Yard"))
    number = forms.CharField(label=_("Train number"), max_length=40, widget=forms.TextInput({"autofocus": True}))
    departure = forms.DateTimeField(
        label=_("Departure"), widget=forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M")
    )
    route = forms.ChoiceField(label=_("Route"))
    category = forms.ChoiceField(label=_("Category"))
    braking = forms.ChoiceField(
        label=_("Braking of the train"),
        required=False,
        choices=[
            ("", _("As usual for the category")),
            ("G", _("G (marchandises)")),
            ("P", _("P (voyageurs)")),
            ("LL", _("LL (locomotive longue)")),
        ],
    )
    speed_kmh = NumberField(label=_("Speed (km/h)"), required=False, help_text=_("Only if lower than the category's."))

    def __init__(self, data: Any, user: User, *, like: Train | None = None, is_new: bool = True) -> None:
        """`like` is the train being changed, or the one being copied."""
        initial = _heading(like) if like else {}
        if is_new:
            initial |= {"number": "", "departure": (timezone.now() + USUAL_NOTICE).replace(minute=0)}
        super().__init__(data, initial=initial)
        self.like = like
        yards = [(yard.code, yard.name) for yard in user.own_yards()]
        routes = [("", _("As given with the train") if like and like.sections else "—")]
        self._offer("yard", yards)
        self._offer("route", [*routes, *Route.objects.values_list("code", "name")])
        self._offer("category", _categories(max(timezone.localdate(), like.date if like else datetime.date.min)))
        self.fields["route"].required = not (like and like.sections)
        if len(yards) == 1 or not is_new:
            self.fields["yard"].widget = forms.HiddenInput()
            self.initial["yard"] = yards[0][0] if is_new else initial["yard"]

    def _offer(self, name: str, choices: list[Any]) -> None:
        field = self.fields[name]
        if isinstance(field, forms.ChoiceField):
            field.choices = choices

    def as_data(self) -> dict[str, Any]:
        """A `TrainRecord`, but for its vehicles."""
        data = dict(self.cleaned_data)
        data["rulebook"], _slash, data["category"] = data["category"].partition("/")
        data["sections"] = self.like.sections if self.like and not data["route"] else []
        return {key: value for key, value in data.items() if value not in ("", None)}


def _heading(train: Train) -> dict[str, Any]:
    return {
        "yard": train.yard.code,
        "number": train.number,
        "departure": train.departure,
        "route": train.route.code if train.route else "",
        "category": f"{train.rulebook}/{train.category}",
        "braking": train.braking,
        "speed_kmh": train.speed_kmh,
    }


def _categories(date: datetime.date) -> list[Any]:
    groups: list[Any] = [("", "—")]
    for book in library.books_in_force(date).values():
        options = []
        for name, category in book.categories.items():
            title = category.title.render(current_language())
            label = title if name.casefold() in title.casefold() else f"{name} · {title}"
            speed = f"{category.speed.value} km/h"
            says_speed = speed.split() == title.split()[-2:]
            options.append((f"{book.id}/{name}", label if says_speed else f"{label} · {speed}"))
        groups.append((str(book.label), options))
    return groups
