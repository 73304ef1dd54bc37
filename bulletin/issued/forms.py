from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from bulletin.accounts.models import Yard
from bulletin.issued.states import READINGS
from bulletin.trains.journeys import Journey, Leg
from bulletin.web.forms import DateInput
from vehicles import numbers


class FilterForm(forms.Form):
    state = forms.ChoiceField(
        label=_("State"), required=False, choices=lambda: [("", _("Any state")), *READINGS.items()]
    )
    yard = forms.ModelChoiceField(
        Yard.objects.all(), to_field_name="code", label=_("Yard"), required=False, empty_label=_("Any yard")
    )
    date = forms.DateField(label=_("Date of the train"), required=False, widget=DateInput)


class WithdrawalForm(forms.Form):
    reason = forms.CharField(
        label=_("Reason for withdrawing"),
        max_length=1000,
        help_text=_("This can't be undone. Take the paper back from the driver."),
    )


class FailedBrakeForm(forms.Form):
    """The ranks are those of the leg, as its bulletin prints them. Section 0 is for a train that has not left."""

    def __init__(self, data: Any, journey: Journey, leg: Leg | None) -> None:
        super().__init__(data)
        vehicles = leg.train.vehicles if leg else journey.vehicles
        first, sections = (leg.start, leg.train.sections) if leg else (0, journey.sections)
        places = [(number, section.name) for number, section in enumerate(sections, start=first + 1)]
        if not journey.stored.departed_at:
            places.insert(0, (0, str(_("In the yard: the train has not left"))))
        ranked = [(each.number, f"{rank} · {numbers.display(each.number)}") for rank, each in enumerate(vehicles, 1)]
        self.fields["vehicle"] = forms.ChoiceField(label=_("Which vehicle?"), choices=[("", "—"), *ranked])
        self.fields["section"] = forms.TypedChoiceField(
            label=_("Where is the train?"), choices=[("", "—"), *places], coerce=int
        )
