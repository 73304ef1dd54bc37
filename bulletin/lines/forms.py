"""The forms of a section and of its temporary limits."""

from typing import TYPE_CHECKING, Any

from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from bulletin.lines.changes import renaming_points
from bulletin.lines.networks import SectionNeeds
from bulletin.lines.profiles import derived_from
from bulletin.lines.records import LimitRecord, SectionRecord
from bulletin.records.editing import EditForm
from bulletin.web.forms import DateInput, NumberField
from regles.models import LineSection, RailNetwork
from vehicles.i18n import Message
from vehicles.line_classes import LINE_CLASSES
from vehicles.reading.validation import validate

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


# The fields that only some books read, each with its value where it isn't asked for.
_BY_NETWORK: dict[str, Any] = {
    "stopping_distance_m": None,
    "max_length_m": None,
    "line_class": None,
    "required_percent": None,
    "forfaitaire": False,
    "locomotive_surplus": False,
    "mountain": False,
}


def point_field(label: "StrOrPromise", required: bool = True, help_text: "StrOrPromise" = "") -> forms.CharField:
    """It suggests the names in `lines/points.html`."""
    widget = forms.TextInput(attrs={"list": "points", "autocomplete": "off"})
    return forms.CharField(label=label, max_length=58, required=required, widget=widget, help_text=help_text)


def network_field(is_new: bool) -> forms.ChoiceField:
    """On a site with one network, a new section is on it unless someone says otherwise."""
    networks = list(RailNetwork.objects.values_list("code", "name"))
    return forms.ChoiceField(
        label=_("Network"),
        choices=[("", _("None: any rule book may judge")), *networks],
        required=False,
        initial=networks[0][0] if is_new and len(networks) == 1 else "",
        help_text=_("It says which rule books may judge here, and so what is asked below."),
        widget=forms.Select if networks else forms.HiddenInput,
    )


def ask_for_stopping_distance(field: forms.Field, needs: SectionNeeds) -> None:
    if distances_m := needs.stopping_distances_m:
        field.required = True
        field.help_text = str(
            Message(
                "From the warning signal to the stop signal. The book's tables are for {distances} m: "
                "the longest that is within this one is read.",
                distances=" / ".join(map(str, distances_m)),
            )
        )


class SectionForm(EditForm):
    """It asks only what the books of the section's network read, and whatever the section already holds."""

    start = point_field(_("Start"), help_text=_("A station or a junction."))
    end = point_field(_("End"), help_text=_("The next section starts at the same name."))
    code = forms.CharField(label=_("Code"), max_length=40, help_text=_("From start to end."))
    reverse_code = forms.CharField(
        label=_("Code of the other direction"),
        max_length=40,
        required=False,
        help_text=_("Blank if it is run one way."),
    )
    renames = forms.BooleanField(label=_("Rename these points in the other sections too"), required=False)
    down_permille = NumberField(
        label=_("Pente (‰)"), required=False, could_be_thousands=False, help_text=_("The steepest fall; 0 if none.")
    )
    up_permille = NumberField(
        label=_("Rampe (‰)"), required=False, could_be_thousands=False, help_text=_("The steepest rise; 0 if none.")
    )
    length_m = NumberField(label=_("Length (m)"), required=False, help_text=_("Optional. It judges no train."))
    derived = forms.BooleanField(label=_("None are published: follow the profile"), required=False)
    speed_kmh = NumberField(label=_("Speed (km/h)"), help_text=_("The highest on the section."))
    stopping_distance_m = NumberField(
        label=_("Stopping distance (m)"),
        required=False,
        help_text=_("From the warning signal to the stop signal. Blank for that of the rule book."),
    )
    max_length_m = NumberField(
        label=_("Longest train (m)"),
        required=False,
        help_text=_("Locomotives included. Blank if the line sets no limit of its own."),
    )
    line_class = forms.ChoiceField(
        label=_("Line class"),
        choices=[("", "—"), *zip(LINE_CLASSES, LINE_CLASSES, strict=True)],
        required=False,
        help_text=_("The heaviest vehicles that it takes. With none, their weight isn't judged here."),
    )
    required_percent = NumberField(
        label=_("Required percentage (%)"),
        required=False,
        help_text=_("Only if the infrastructure manager states one for this section."),
    )
    forfaitaire = forms.BooleanField(
        label=_("Forfaitaire"),
        required=False,
        help_text=_("The line's documents let one fixed percentage stand for arrêt and dérive."),
    )
    locomotive_surplus = forms.BooleanField(
        label=_("The locomotives' surplus counts"),
        required=False,
        help_text=_("What they brake beyond their own need helps the wagons."),
    )
    mountain = forms.BooleanField(
        label=_("Montagne setting"), required=False, help_text=_("The plaine-montagne handles go to montagne.")
    )

    def __init__(self, request: HttpRequest, section: LineSection | None = None, revision: int = 0) -> None:
        super().__init__(request, dict(SectionRecord.of(section)) if section else None, revision)
        self.section, self.profile = section, getattr(section, "profile", None)
        self.fields["network"] = network_field(is_new=section is None)
        if section:
            self.keep("code")
        # Choosing another network draws the form again, with what was typed so far.
        if not self.is_bound and "network" in request.GET:
            self.initial.update({name: request.GET.get(name) for name in ("network", "speed_kmh", *_BY_NETWORK)})

        needs = SectionNeeds.on(self["network"].value())
        ask_for_stopping_distance(self.fields["stopping_distance_m"], needs)
        for name in set(_BY_NETWORK) - needs.fields:
            if not (self[name].value() or getattr(section, name, None)):
                del self.fields[name]

    @property
    def braking_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in ("speed_kmh", *_BY_NETWORK) if name in self.fields]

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
        typed = {name: (_BY_NETWORK | self.cleaned_data)[name] for name in SectionRecord.model_fields}
        typed |= {name: typed[name] or None for name in ("reverse_code", "network", "line_class")}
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
