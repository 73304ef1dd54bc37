"""One vehicle typed in the composer: its number and load, and its figures if the register lacks it."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from bulletin.trains.core.own_figures import model_for, own_figures
from bulletin.trains.forms.figures import FigureFields, LoadField
from bulletin.trains.journeys import Journey
from bulletin.web.forms import add_faults
from regles.engine import Vehicle
from vehicles import numbers
from vehicles.models import VehicleType
from vehicles.reading.faults import InputError

LONGEST_SCAN = 400
LONGEST_NUMBER = 40


class ScannedNumberField(forms.CharField):
    """It takes the number out of whatever else a phone's text scan types with it."""

    def to_python(self, value: Any) -> str:
        return numbers.picked((super().to_python(value) or "")[:LONGEST_SCAN])


class EntryForm(FigureFields):
    number = ScannedNumberField(
        max_length=LONGEST_NUMBER, error_messages={"required": _("Type a vehicle's number, or its last digits.")}
    )
    load = LoadField(required=False)
    type = forms.ModelChoiceField(VehicleType.objects.all(), to_field_name="code", required=False)
    registers = forms.BooleanField(required=False)
    like_last = forms.BooleanField(required=False)
    like_series = forms.BooleanField(required=False)
    """Each wagon of the last one's series is like it, with no more asking."""

    field_order = ["number", "load"]

    def __init__(self, data: Any = None) -> None:
        # A dialog over the composer has fields of the same names.
        super().__init__(data, auto_id="entry-%s")

    def model(self, journey: Journey) -> Vehicle | None:
        """The vehicle whose figures are to be taken, if any."""
        data = self.cleaned_data
        return model_for(data["number"], journey.vehicles, like_last=data["like_last"], like_series=data["like_series"])

    def own_figures(self, journey: Journey) -> dict[str, Any]:
        """The keys of an entry for a vehicle that the register lacks. What is missing becomes an error of the form."""
        number, load_kg = self.cleaned_data["number"], self.cleaned_data["load"]
        try:
            return own_figures(number, load_kg, self.typed_figures(), self.model(journey), journey.stored.vehicles)
        except InputError as error:
            add_faults(self, error)
            return {}
