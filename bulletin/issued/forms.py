from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from bulletin.accounts.models import Yard
from bulletin.issued.failed_brakes import IN_THE_YARD
from bulletin.issued.models import Bulletin
from bulletin.issued.states import READINGS
from bulletin.trains.journeys import Journey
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
    """The ranks are those on the driver's paper. Vehicles that aren't on it follow, with no rank."""

    def __init__(self, data: Any, bulletin: Bulletin, journey: Journey) -> None:
        super().__init__(data)
        printed = [entry["number"] for entry in bulletin.kept.train["vehicles"]]
        keys = set(map(numbers.key, printed))
        vehicles = [(number, f"{rank} · {numbers.display(number)}") for rank, number in enumerate(printed, start=1)]
        vehicles += [(each.number, numbers.display(each.number)) for each in journey.vehicles if each.key not in keys]
        places = [(number, section.name) for number, section in enumerate(journey.sections, start=1)]
        if not journey.stored.departed_at:
            places.insert(0, (IN_THE_YARD, str(_("In the yard: the train has not left"))))
        self.fields["vehicle"] = forms.ChoiceField(label=_("Which vehicle?"), choices=[("", "—"), *vehicles])
        self.fields["section"] = forms.TypedChoiceField(
            label=_("Where is the train?"), choices=[("", "—"), *places], coerce=int
        )
