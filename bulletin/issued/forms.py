from django import forms
from django.utils.translation import gettext_lazy as _

from bulletin.accounts.models import Yard
from bulletin.issued.states import READINGS
from bulletin.web.forms import DateInput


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
