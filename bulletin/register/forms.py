"""The forms of the register. Each turns what was typed into the record that `changes` takes."""

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from bulletin.records.editing import EditForm
from bulletin.register.changes import DefectRecord, TypeRecord, VehicleRecord
from bulletin.register.markings_form import MarkingsForm
from vehicles.markings import DEFECTS
from vehicles.models import VehicleType
from vehicles.reading.validation import validate


class VehicleForm(MarkingsForm):
    type = forms.ModelChoiceField(
        VehicleType.objects.all(), label=_("Type"), to_field_name="code", required=False, empty_label=_("No type")
    )

    def record(self, number: str) -> VehicleRecord:
        chosen = self.cleaned_data["type"]
        return validate(VehicleRecord, {"number": number, "type": chosen and chosen.code, "markings": self.markings})


class TypeChoiceForm(EditForm):
    type = forms.CharField()

    def record(self, number: str) -> VehicleRecord:
        return validate(VehicleRecord, {"number": number, "type": self.cleaned_data["type"]})


class TypeForm(MarkingsForm):
    code = forms.CharField(label=_("Code"), max_length=40)
    name = forms.CharField(label=_("Name"), max_length=120, required=False)

    def record(self) -> TypeRecord:
        typed = self.cleaned_data
        return validate(TypeRecord, {"code": typed["code"], "name": typed["name"] or None, "markings": self.markings})


class DefectForm(EditForm):
    kind = forms.ChoiceField(
        label=_("Defect"),
        choices=lambda: [(kind, capfirst(str(label))) for kind, label in DEFECTS.items()],
        widget=forms.RadioSelect,
    )
    note = forms.CharField(label=_("Note"), max_length=200, required=False)

    def record(self) -> DefectRecord:
        return validate(DefectRecord, {"kind": self.cleaned_data["kind"], "note": self.cleaned_data["note"] or None})
