"""The forms of the import and export pages."""

from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from bulletin.accounts.access import SignedInRequest
from bulletin.formats.sheets import Limits
from bulletin.formats.taf import Composition, TrainMessage
from bulletin.formats.taf.writing import Addressing
from bulletin.trains.forms.heading import HeadingForm
from bulletin.trains.records import TrainRecord
from vehicles.reading.faults import Fault, InputError
from vehicles.reading.validation import validate
from vehicles.register import look_up

# Django refuses a larger form outright.
MOST_PASTED_CHARACTERS = 1_000_000


class UploadForm(forms.Form):
    file = forms.FileField(label=_("File"), required=False, allow_empty_file=True)
    text = forms.CharField(label=_("Or paste it here"), required=False, strip=False)

    def __init__(self, request: SignedInRequest, limits: Limits, extensions: str) -> None:
        super().__init__(*((request.POST, request.FILES) if request.method == "POST" else ()))
        self.limits = limits
        too_large = _("The file is larger than {size} MB.").format(size=limits.megabytes)
        self.fields["file"].widget.attrs |= {
            "accept": extensions,
            "data-most": limits.most_bytes,
            "data-past": too_large,
        }
        self.fields["text"].widget = forms.Textarea(
            {
                "rows": 6,
                "wrap": "off",
                "spellcheck": "false",
                "data-most": MOST_PASTED_CHARACTERS,
                "data-past": _("This is too long to paste. Send it as a file."),
            }
        )

    def clean(self) -> None:
        if not self.errors and bool(self.cleaned_data["file"]) == bool(self.cleaned_data["text"].strip()):
            raise forms.ValidationError(_("Choose a file or paste a text, one or the other."))

    def named_content(self) -> tuple[str, bytes]:
        if file := self.cleaned_data["file"]:
            self.limits.check_size(file.size)
            return file.name, file.read()
        return "", self.cleaned_data["text"].encode(errors="replace")


class TrainFromMessageForm(HeadingForm):
    empty_wagons = forms.BooleanField(label=_("The wagons for which the message gives no load are empty"))

    def __init__(self, request: SignedInRequest, message: TrainMessage, composition: Composition) -> None:
        super().__init__(request.POST if request.method == "POST" else None, request.user)
        self.composition = composition
        self.initial = {
            **self.initial,
            "number": message.number,
            "departure": message.departure,
            "braking": composition.braking,
            "speed_kmh": composition.section.speed_kmh,
        }
        self.fields["number"].widget.attrs.pop("autofocus", None)
        if composition.wagon_sums["load_kg"] is not None:
            del self.fields["empty_wagons"]

    def record(self) -> TrainRecord:
        data: dict[str, Any] = self.as_data()
        data.pop("empty_wagons", None)
        vehicles = self.composition.with_empty_wagons(look_up).vehicles
        return validate(TrainRecord, {**data, "vehicles": vehicles})


class CodeField(forms.CharField):
    def __init__(self, label: Any, help_text: Any) -> None:
        widget = forms.TextInput({"autocapitalize": "characters", "spellcheck": "false"})
        super().__init__(label=label, help_text=help_text, max_length=12, widget=widget)

    def to_python(self, value: Any) -> str:
        return "".join((super().to_python(value) or "").split()).upper()


class AddressingForm(forms.Form):
    sender = CodeField(_("Railway undertaking"), _("Its company code: four digits or capitals."))
    recipient = CodeField(_("Infrastructure manager"), _("Its company code: four digits or capitals."))

    def __init__(self, data: QueryDict | None, places: list[str]) -> None:
        """It has a field for each of the message's places."""
        super().__init__(data)
        self._vias = [f"via_{index}" for index in range(len(places) - 2)]
        self.remembered_as = {"sender": "sender", "recipient": "recipient"}
        labels = [_("From {place}"), *[_("By {place}")] * len(self._vias), _("To {place}")]
        previous = None
        for name, label, place in zip(["origin", *self._vias, "destination"], labels, places, strict=True):
            hint = _("The country, then the primary location code, as FR00318.")
            self.fields[name] = CodeField(label.format(place=place), hint)
            # A section with one name for both ends tells nothing of which is which.
            self.remembered_as[name] = f"after {place}" if place == previous else f"at {place}"
            previous = place

    def addressing(self) -> Addressing:
        """A fault has the name of its field."""
        data = {name: code for name, code in self.cleaned_data.items() if name not in self._vias}
        try:
            return validate(Addressing, data | {"via": [self.cleaned_data[name] for name in self._vias]})
        except InputError as error:
            fields = {f"via[{index}]": name for index, name in enumerate(self._vias)}
            raise InputError(
                [Fault(fields.get(str(each.path), each.path), each.message) for each in error.faults]
            ) from None
