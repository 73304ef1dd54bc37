"""One change for several vehicles."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from bulletin.trains.forms.figures import LoadField
from bulletin.trains.forms.vehicles import goods_fields, stops_of
from bulletin.trains.journeys import Journey

_CLEARED = "-"


class SelectionForm(forms.Form):
    """What is left blank stays as each vehicle has it."""

    selected = forms.RegexField(r"^[0-9]{1,15}(,[0-9]{1,15}){0,299}$", widget=forms.HiddenInput())
    load_kg = LoadField(label=_("Declared load (t)"), required=False, help_text=_("A heavier weighing still counts."))
    regime = forms.ChoiceField(
        label=_("Regime"),
        required=False,
        choices=[("", _("No change")), (_CLEARED, _("As the rules prescribe")), ("G", "G"), ("P", "P")],
    )

    def __init__(self, data: Any, journey: Journey, selected: str) -> None:
        super().__init__(data, initial={"selected": selected})
        if len(journey.sections) > 1:
            choices = [("", _("No change")), (_CLEARED, _("The end")), *stops_of(journey)]
            self.fields["leaves_after"] = forms.ChoiceField(label=_("Set down at"), required=False, choices=choices)
        self.fields |= goods_fields()
        self.fields["no_goods"] = forms.BooleanField(label=_("No dangerous goods"), required=False)

    def clean(self) -> None:
        data = self.cleaned_data
        if data.get("no_goods") and (data.get("un_numbers") or data.get("danger_labels")):
            raise forms.ValidationError(_("Either give dangerous goods, or say that there are none."))
        if not self.errors and not self.keys():
            raise forms.ValidationError(_("Give at least one change."))

    def ids(self) -> list[int]:
        return [int(each) for each in self.cleaned_data["selected"].split(",")]

    def keys(self) -> dict[str, object]:
        """For `edits.amend_many`."""
        data = self.cleaned_data
        names = ("load_kg", "regime", "leaves_after", "un_numbers", "danger_labels")
        keys = {
            name: None if data[name] == _CLEARED else data[name] for name in names if data.get(name) not in (None, "")
        }
        # New goods never keep the labels of the old.
        if data["no_goods"] or "un_numbers" in keys:
            keys = {"un_numbers": None, "danger_labels": None, **keys}
        return keys
