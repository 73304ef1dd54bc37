"""Which vehicle to replace, with which, and when."""

from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from bulletin.timetables.editing.fields import DayField, VehiclesField, period_between
from bulletin.timetables.editing.replacing import Replacement, plans_listing
from bulletin.timetables.files.spelling import Speller
from bulletin.trains.lookup import look_up
from vehicles import numbers, register


class ReplacementForm(forms.Form):
    vehicle = forms.CharField(label=_("Vehicle to replace"), max_length=40)
    since = DayField(label=_("First day"))
    until = DayField(label=_("Last day"), help_text=_("With none, it has no end."))

    def __init__(self, data: QueryDict | None, initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        hint = _("A vehicle's number, or a type. With neither, it is only taken out.")
        self.fields["by"] = VehiclesField(Speller(), {}, label=_("In its place"), help_text=hint)
        self.fields["by"].widget.attrs["list"] = "free"
        self.order_fields(["vehicle", "by"])

    def clean_vehicle(self) -> str:
        typed: str = self.cleaned_data["vehicle"]
        if register.look_up([numbers.key(typed)]):
            return typed
        # A plan may list a vehicle that is not in the register, under a number that ends a registered one.
        return typed if plans_listing(typed) else _in_full(typed)

    def clean_by(self) -> dict[str, str]:
        by = dict(self.cleaned_data["by"])
        if by.pop("count", 1) != 1:
            raise forms.ValidationError(_("One vehicle takes its place: give no count."))
        if "number" in by:
            by["number"] = _in_full(by["number"])
        if "number" in by and not register.look_up([numbers.key(by["number"])]):
            raise forms.ValidationError(_("This is neither a vehicle of the register nor a type."))
        if "number" in by and numbers.key(by["number"]) == numbers.key(self.cleaned_data.get("vehicle", "")):
            raise forms.ValidationError(_("This is the same vehicle."))
        return by

    def clean(self) -> None:
        self.period = period_between(self, self.cleaned_data.get("since"), self.cleaned_data.get("until"))

    def replacement(self) -> Replacement:
        return Replacement(self.cleaned_data["vehicle"], self.cleaned_data["by"], self.period)


def _in_full(typed: str) -> str:
    """As in the yard, last digits stand for the registered number that alone ends with them."""
    found = look_up(typed)
    if found.kind == "several":
        raise forms.ValidationError(_("Type more of its number: this does not name one vehicle."))
    if found.kind == "one" and found.vehicles[0].key != numbers.key(typed):
        return found.vehicles[0].number
    return typed
