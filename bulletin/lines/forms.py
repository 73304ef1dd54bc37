"""The forms of a section and of its temporary limits."""

from typing import TYPE_CHECKING

from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from bulletin.lines.changes import renaming_points
from bulletin.lines.profiles import derived_from
from bulletin.lines.records import LimitRecord, SectionRecord
from bulletin.records.editing import EditForm
from bulletin.web.forms import DateInput, NumberField
from regles.models import LineSection
from vehicles.reading.validation import validate

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


def point_field(label: "StrOrPromise", required: bool = True) -> forms.CharField:
    """It suggests the names in `lines/points.html`."""
    widget = forms.TextInput(attrs={"list": "points", "autocomplete": "off"})
    return forms.CharField(label=label, max_length=58, required=required, widget=widget)


class SectionForm(EditForm):
    start = point_field(_("Start"))
    end = point_field(_("End"))
    code = forms.CharField(label=_("Code"), max_length=40, help_text=_("From start to end."))
    reverse_code = forms.CharField(
        label=_("Code of the other direction"),
        max_length=40,
        required=False,
        help_text=_("Blank if it is run one way."),
    )
    renames = forms.BooleanField(label=_("Rename these points in the other sections too"), required=False)
    down_permille = NumberField(label=_("Pente (‰)"), required=False, could_be_thousands=False)
    up_permille = NumberField(label=_("Rampe (‰)"), required=False, could_be_thousands=False)
    length_m = NumberField(label=_("Length (m)"), required=False)
    derived = forms.BooleanField(label=_("None are published: follow the profile"), required=False)
    speed_kmh = NumberField(label=_("Speed (km/h)"), help_text=_("The highest on the section."))
    stopping_distance_m = NumberField(
        label=_("Stopping distance (m)"), required=False, help_text=_("Blank for that of the rule book.")
    )
    max_length_m = NumberField(
        label=_("Longest train (m)"), required=False, help_text=_("Blank for that of the rule book.")
    )
    forfaitaire = forms.BooleanField(label=_("Forfaitaire"), required=False)
    locomotive_surplus = forms.BooleanField(label=_("The locomotives' surplus counts"), required=False)
    mountain = forms.BooleanField(label=_("Montagne setting"), required=False)

    def __init__(self, request: HttpRequest, section: LineSection | None = None, revision: int = 0) -> None:
        super().__init__(request, dict(SectionRecord.of(section)) if section else None, revision)
        self.section, self.profile = section, getattr(section, "profile", None)
        if section:
            self.keep("code")

    def clean(self) -> None:
        typed = self.cleaned_data
        follows = self.profile and typed["derived"]
        for name in ("down_permille", "up_permille"):
            if not follows and typed.get(name, "refused") is None:
                self.add_error(name, self.fields[name].error_messages["required"])
            elif follows and typed.get(name) not in (None, self.initial[name], getattr(self.profile, name)):
                self.add_error(name, _("To keep this figure, untick “follow the profile”."))

    def records(self) -> list[SectionRecord]:
        """This section, then the others in which a point is renamed."""
        typed = {name: self.cleaned_data[name] for name in SectionRecord.model_fields}
        typed["reverse_code"] = typed["reverse_code"] or None
        if self.profile and typed["derived"]:
            typed |= derived_from(self.profile)
        record = validate(SectionRecord, typed)
        if not (self.section and self.cleaned_data["renames"]):
            return [record]
        names = {self.section.start: record.start, self.section.end: record.end}
        return [record, *renaming_points(record.code, names)]


class LimitForm(EditForm):
    speed_kmh = NumberField(label=_("Speed (km/h)"))
    first_day = forms.DateField(label=_("First day"), widget=DateInput)
    last_day = forms.DateField(label=_("Last day"), widget=DateInput)
    reason = forms.CharField(label=_("Reason"), max_length=200, required=False)

    def record(self, section: LineSection) -> LimitRecord:
        typed = self.cleaned_data
        return validate(LimitRecord, {**typed, "section": section.code, "reason": typed["reason"] or None})
