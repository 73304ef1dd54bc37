"""The brake test, and the confirmation that issues a bulletin."""

from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from regles.engine.brake_tests import TEST_KINDS, Due


class BrakeTestForm(forms.Form):
    applied_by = forms.CharField(
        label=_("Brake applied by"), max_length=120, widget=forms.TextInput({"autofocus": True})
    )
    watched_by = forms.CharField(label=_("Watched at the tail by"), max_length=120)

    def __init__(self, data: Any, due: Due | None, agent: str) -> None:
        super().__init__(data, initial={"kind": due.kind if due else "complet", "watched_by": agent})
        kinds = [(kind, capfirst(str(TEST_KINDS[kind]))) for kind in (due.met_by if due else TEST_KINDS)]
        self.fields["kind"] = forms.ChoiceField(label=_("Test passed"), choices=kinds[::-1], widget=forms.RadioSelect)


class IssueForm(forms.Form):
    settings_confirmed = forms.BooleanField(
        label=_("I have checked that every handle, lever and cock is set as listed."),
        error_messages={"required": _("Confirm the settings to issue the bulletin.")},
    )
