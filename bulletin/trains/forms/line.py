"""An incident on the line, and a rake left standing."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from bulletin.trains.journeys import Journey, Leg
from bulletin.web.forms import NumberField
from vehicles import numbers

STEEPEST_PERMILLE = 60


class IncidentForm(forms.Form):
    def __init__(self, data: Any, journey: Journey) -> None:
        super().__init__(data, initial={"record_defect": True})
        vehicles = [
            (vehicle.number, f"{position} · {numbers.display(vehicle.number)}")
            for position, vehicle in enumerate(journey.vehicles, start=1)
        ]
        sections = [(number, section.name) for number, section in enumerate(journey.sections, start=1)]
        self.fields["vehicle"] = forms.ChoiceField(label=_("Vehicle"), choices=[("", "—"), *vehicles])
        self.fields["section"] = forms.TypedChoiceField(
            label=_("From the section"), choices=[("", "—"), *sections], coerce=int
        )
        self.fields["record_defect"] = forms.BooleanField(label=_("Record the defect in the register"), required=False)


class HoldingForm(forms.Form):
    def __init__(self, data: Any, leg: Leg) -> None:
        vehicles = leg.train.vehicles
        steepest = max(section.steepest_permille for section in leg.train.sections)
        hauled = [item.position for item in leg.assessment.vehicles if not item.vehicle.working] or [1]
        super().__init__(data, initial={"first": hauled[0], "last": len(vehicles), "gradient": steepest})
        choices = [(rank, f"{rank} · {numbers.display(each.number)}") for rank, each in enumerate(vehicles, start=1)]
        self.fields["first"] = forms.TypedChoiceField(label=_("First vehicle of the rake"), choices=choices, coerce=int)
        self.fields["last"] = forms.TypedChoiceField(label=_("Last vehicle of the rake"), choices=choices, coerce=int)
        self.fields["gradient"] = NumberField(
            label=_("Gradient where it stands (‰)"),
            could_be_thousands=False,
            help_text=_("At first, the steepest of the route."),
        )

    def clean_gradient(self) -> Any:
        if not 0 <= self.cleaned_data["gradient"] <= STEEPEST_PERMILLE:
            raise forms.ValidationError(_("Expected a gradient from 0 to 60 ‰."))
        return self.cleaned_data["gradient"]
