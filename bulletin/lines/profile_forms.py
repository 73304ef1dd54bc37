"""Importing a profile. The file is read once; what it holds then travels with the form, through each preview."""

from django import forms
from django.core import signing
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from bulletin.lines.forms import SectionForm, ask_for_stopping_distance, network_field, point_field
from bulletin.lines.networks import SectionNeeds
from bulletin.lines.profiles import LinePlan, Placing
from bulletin.lines.surveys import LIMITS, Survey, read_survey
from bulletin.lines.surveys.documents import MOST_STOPS
from bulletin.lines.surveys.kilometre_points import kilometre_point, read_position
from bulletin.records.editing import EditForm
from bulletin.web.forms import NumberField
from regles.physics.profile import WINDOW_M
from vehicles.i18n import Message
from vehicles.reading.faults import Fault, InputError, refusal
from vehicles.reading.fields import Exact
from vehicles.reading.validation import validate

_SALT = "lines.survey"


class Upload:
    """The survey that a request brings, or the faults that refuse it."""

    def __init__(self, request: HttpRequest) -> None:
        self.survey: Survey | None = None
        self.faults: tuple[Fault, ...] = ()
        self.pasted, self.carried = request.POST.get("pasted", ""), request.POST.get("carried", "")
        self.is_fresh = not self.carried
        if request.method == "POST":
            try:
                self.survey = self._read(request)
            except InputError as error:
                self.faults = error.faults

    def _read(self, request: HttpRequest) -> Survey:
        if self.carried:
            try:
                return Survey.from_texts(signing.loads(self.carried, salt=_SALT))
            except signing.BadSignature:
                raise refusal(Message("The profile was lost on the way. Choose the file again.")) from None
        files = request.FILES.getlist("file")
        if bool(files) == bool(self.pasted.strip()):
            raise refusal(Message("Either choose a file or paste its rows."))
        survey = read_survey(files[0].read(LIMITS.most_bytes + 1) if files else self.pasted)
        self.carried = signing.dumps(survey.as_texts(), salt=_SALT, compress=True)
        return survey


class PositionField(forms.CharField):
    widget = forms.TextInput(attrs={"autocomplete": "off", "class": "figure"})

    def clean(self, value: object) -> Exact | None:
        text = super().clean(value)
        try:
            return read_position(text) if text else None
        except InputError as error:
            raise forms.ValidationError(str(error)) from None


class _SurveyForm(EditForm):
    window_m = NumberField(
        label=_("Averaged over (m)"), initial=WINDOW_M, help_text=_("1,000 m, unless your rules differ.")
    )

    def __init__(self, request: HttpRequest, upload: Upload, initial: dict[str, str], revision: int = 0) -> None:
        super().__init__(request, initial, revision)
        if upload.is_fresh:
            self.is_bound, self.revision = False, revision


class PlacingForm(_SurveyForm):
    start_m = PositionField(label=_("Kilometre point of the start"))
    end_m = PositionField(label=_("Kilometre point of the end"))

    field_order = ["start_m", "end_m"]

    def __init__(self, request: HttpRequest, upload: Upload, survey: Survey, revision: int) -> None:
        ends = {"start_m": kilometre_point(survey.profile.start_m), "end_m": kilometre_point(survey.profile.end_m)}
        super().__init__(request, upload, ends, revision)

    def placing(self) -> Placing:
        return validate(Placing, self.cleaned_data if self.is_bound else {})


class LineForm(_SurveyForm):
    code = forms.CharField(label=_("Code of the line"), max_length=30)
    speed_kmh = NumberField(label=_("Speed (km/h)"), required=False)
    forfaitaire = SectionForm.base_fields["forfaitaire"]
    stopping_distance_m = SectionForm.base_fields["stopping_distance_m"]

    def __init__(self, request: HttpRequest, upload: Upload, survey: Survey) -> None:
        stops = survey.stops_m or (survey.profile.start_m, survey.profile.end_m)
        super().__init__(request, upload, {f"at{rank}": kilometre_point(stop) for rank, stop in enumerate(stops)})
        typed = [rank + 1 for rank in range(MOST_STOPS) if self.data.get(f"at{rank}") or self.data.get(f"point{rank}")]
        self.ranks = range(min(max(typed, default=len(stops)) + 2, MOST_STOPS))
        for rank in self.ranks:
            self.fields[f"at{rank}"] = PositionField(label=_("Kilometre point"), required=False)
            self.fields[f"point{rank}"] = point_field(_("Name"), required=False)
        if survey.speeds:
            self.fields["speed_kmh"].help_text = _("Blank for the file's highest on each section.")
        self.fields["speed_kmh"].required = not survey.speeds
        self.fields["network"] = network_field(is_new=True)
        self.needs = SectionNeeds.on(self["network"].value())
        ask_for_stopping_distance(self.fields["stopping_distance_m"], self.needs)

    def rows(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"at{rank}"], self[f"point{rank}"]) for rank in self.ranks]

    def clean(self) -> None:
        for row in self.rows():
            blank = [field for field in row if self.cleaned_data.get(field.name, "refused") in (None, "")]
            if len(blank) == 1:
                self.add_error(blank[0].name, blank[0].field.error_messages["required"])

    def plan(self) -> LinePlan:
        """The points may be typed in any order."""
        typed = self.cleaned_data
        points = sorted((typed[at.name], typed[name.name], at.name) for at, name in self.rows() if typed[name.name])
        if len(points) < 2:
            raise refusal(Message("Name at least the two ends of the line."))
        self.fault_fields = {f"at_m[{index}]": field for index, (_at, _name, field) in enumerate(points)}
        settings = {
            name: typed[name] for name in ("code", "speed_kmh", "forfaitaire", "stopping_distance_m", "window_m")
        }
        settings["network"] = typed["network"] or None
        return validate(
            LinePlan, {**settings, "at_m": [each[0] for each in points], "point": [each[1] for each in points]}
        )
