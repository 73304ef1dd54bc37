"""The brake test, and the confirmation that issues a bulletin."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from bulletin.trains.coupling import is_one_person
from regles.engine.book import BrakeTestKind
from regles.engine.brake_tests import TEST_KINDS, Due
from vehicles.i18n import Message


class BrakeTestForm(forms.Form):
    applied_by = forms.CharField(
        label=_("Brake applied by"), max_length=120, widget=forms.TextInput({"autofocus": True})
    )
    watched_by = forms.CharField(label=_("Watched at the tail by"), max_length=120)

    def __init__(
        self, data: Any, due: Due | None, agent: str, known: Mapping[BrakeTestKind, Message] = TEST_KINDS
    ) -> None:
        """`known` are the kinds of test of the train's book."""
        super().__init__(data, initial={"kind": due.kind if due else "complet", "watched_by": agent})
        # What was due when the form was opened may be less than what is due now.
        sent = self.data.get("kind")
        offered = [kind for kind in known if due is None or kind in due.met_by or kind == sent]
        kinds = [(kind, capfirst(str(known[kind]))) for kind in offered]
        self.fields["kind"] = forms.ChoiceField(label=_("Test passed"), choices=kinds[::-1], widget=forms.RadioSelect)
        applied_by, watched_by = self.data.get("applied_by", ""), self.data.get("watched_by", "")
        if applied_by.strip() and is_one_person(applied_by, watched_by):
            self.fields["alone"] = forms.BooleanField(
                label=_("Yes, one person did both. The bulletin will say so."),
                error_messages={"required": _("The same name is at both ends. Did one person apply and watch?")},
            )


class LeftForm(forms.Form):
    at = forms.DateTimeField(
        label=_("It left at"),
        widget=forms.DateTimeInput({"type": "datetime-local", "autofocus": True}, "%Y-%m-%dT%H:%M"),
    )


class VoidingForm(forms.Form):
    reason = forms.CharField(
        label=_("Reason for voiding"), max_length=1000, widget=forms.TextInput({"autofocus": True})
    )


class IssueForm(forms.Form):
    settings_confirmed = forms.BooleanField(
        label=_("I have checked that every handle, lever and cock is set as listed."),
        error_messages={"required": _("Confirm the settings to issue the bulletin.")},
    )

    def __init__(self, *arguments: Any, is_all_ticked: bool = False, **options: Any) -> None:
        """Where each vehicle's handles were ticked on a walk, nothing is left to confirm."""
        super().__init__(*arguments, **options)
        if is_all_ticked:
            del self.fields["settings_confirmed"]
