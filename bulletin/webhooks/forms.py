from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from bulletin.webhooks import addresses
from bulletin.webhooks.changes import ReceiverRecord
from bulletin.webhooks.models import Receiver
from vehicles.i18n import Message
from vehicles.reading.faults import refusal
from vehicles.reading.validation import validate


class ReceiverForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=120, help_text=_("Of the system that is to be told."))
    address = forms.CharField(
        label=_("Address"),
        max_length=addresses.LONGEST,
        widget=forms.TextInput({"inputmode": "url", "autocapitalize": "none", "autocomplete": "off"}),
        help_text=_("Prefer https. What follows a question mark is kept, but never shown again."),
    )
    language = forms.ChoiceField(
        label=_("Language"), choices=settings.LANGUAGES, help_text=_("Of the causes in a run's report.")
    )

    def record(self, present: Receiver | None = None) -> ReceiverRecord:
        address = self.cleaned_data["address"]
        if present and address == present.shown_address:
            address = present.address
        elif address.endswith("?…"):
            raise refusal(Message("For a new address, type again what follows the question mark."), "address")
        return validate(ReceiverRecord, {**self.cleaned_data, "address": address})
