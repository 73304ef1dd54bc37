"""Choosing the type that a rating is for, and seeing what it would change."""

import hashlib
from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext_lazy as _

from bulletin.bench.fitting import fitted
from bulletin.web.forms import add_faults
from vehicles.i18n import Message
from vehicles.markings import KG_PER_TONNE, LEVERS, Markings
from vehicles.models import VehicleType
from vehicles.rating import inscribing
from vehicles.rating.calculation import Rating
from vehicles.reading.faults import InputError
from vehicles.reading.fields import Exact


class Change(NamedTuple):
    label: Message
    before: object
    after_t: int
    raises: bool


def _excess_kg(figure: inscribing.Figure, markings: Markings) -> Exact:
    """What is painted, less the rating."""
    painted = figure.painted_on(markings)
    painted_kg = markings.tare_kg if isinstance(painted, str) else (painted or 0) * KG_PER_TONNE
    return painted_kg - figure.braked_t * KG_PER_TONNE


def _change(figure: inscribing.Figure, markings: Markings) -> Change:
    before = figure.painted_on(markings)
    label = figure.label(len(markings.brake.steps))
    shown = Message("the tare") if before == "tare" else before
    return Change(label, shown, figure.braked_t, _excess_kg(figure, markings) < 0)


def _step_choices(markings: Markings) -> list[tuple[object, str]]:
    choices: list[tuple[object, str]] = [("", "—")]
    for index, step in enumerate(markings.brake.steps):
        words: list[object] = [index + 1, *(LEVERS[each] for each in markings.brake.levers[index : index + 1])]
        if step.from_t:
            words.append(Message("from a gross mass of {mass} t", mass=step.from_t))
        choices.append((index + 1, " · ".join(map(str, words))))
    return choices


class ApprovalForm(forms.Form):
    type = forms.ModelChoiceField(VehicleType.objects.none(), to_field_name="code", label=_("Type"), empty_label="—")
    step = forms.IntegerField(label=_("Step that was rated"), required=False, widget=forms.HiddenInput)

    def __init__(self, rating: Rating, data: Any = None) -> None:
        super().__init__(data, label_suffix="")
        self.rating = rating
        self.types = VehicleType.objects.filter(kind__in=rating.kinds)
        field = self.fields["type"]
        assert isinstance(field, forms.ModelChoiceField)
        field.queryset = self.types
        self.chosen: VehicleType | None = None
        self.changes: list[Change] = []
        self.marked_higher = 0
        """How many of the type's vehicles bear more than the rating, and will still be counted so."""

    def clean(self) -> None:
        self.chosen = self.cleaned_data.get("type")
        if self.chosen is None:
            return
        markings = self.chosen.markings
        if inscribing.asks_for_step(self.rating, markings):
            self.fields["step"].widget = forms.Select(choices=_step_choices(markings))
        else:
            self.cleaned_data["step"] = None
        try:
            figures = fitted(self.rating, self.chosen, self.cleaned_data.get("step"))
        except InputError as error:
            add_faults(self, error)
        else:
            self.changes = [_change(figure, markings) for figure in figures]
            fleet = [vehicle.markings for vehicle in self.chosen.vehicles.all()]
            self.marked_higher = sum(any(_excess_kg(figure, own) > 0 for figure in figures) for own in fleet)

    @property
    def seen(self) -> str:
        """Carried by the button, so that only the changes on the screen can be approved."""
        shown = [(each.label.render("en"), repr(each.before), each.after_t) for each in self.changes]
        return hashlib.sha256(repr((str(self.chosen), shown)).encode()).hexdigest()[:16]
