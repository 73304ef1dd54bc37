"""Adding one vehicle or a list, and setting a vehicle."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from bulletin.forms import NumberField
from bulletin.trains.display.words import BRAKE_STATES
from bulletin.trains.journeys import Journey, ends, section_key
from regles.engine import Vehicle
from vehicles import numbers
from vehicles.markings import DEFECTS, KG_PER_TONNE, LEVERS
from vehicles.reading.faults import quote

LIGHTEST_LOAD_T, HEAVIEST_LOAD_T = Decimal("0.2"), 500


class LoadField(NumberField):
    """Typed in tonnes. It gives kilograms, rounded up."""

    def clean(self, value: Any) -> int | None:
        tonnes = super().clean(value)
        if tonnes is None:
            return None
        if tonnes > HEAVIEST_LOAD_T:
            message = _("{value} looks like kilograms, but this field is in tonnes.")
            raise forms.ValidationError(message.format(value=quote(tonnes)))
        if tonnes and tonnes < LIGHTEST_LOAD_T:
            raise forms.ValidationError(_("A load is 0, or at least 0.2 t."))
        load_kg: int = math.ceil(tonnes * KG_PER_TONNE)
        return load_kg


class EntryForm(forms.Form):
    number = forms.CharField(
        max_length=40, error_messages={"required": _("Type a vehicle's number, or its last digits.")}
    )
    load = LoadField(required=False)


class ListForm(forms.Form):
    text = forms.CharField(
        label=_("Paste a list"),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 8, "autofocus": True, "placeholder": "31 80 4850 082-7   56,5"}),
        help_text=_(
            "One vehicle a line, from head to tail: its number, then its load. Or cells copied from a spreadsheet."
        ),
    )
    file = forms.FileField(label=_("Or choose a file (CSV, XLSX or TAF TSI)"), required=False)
    load_unit = forms.ChoiceField(
        label=_("Loads with no unit are in"), choices=[("t", _("tonnes")), ("kg", _("kilograms"))]
    )
    replace = forms.BooleanField(label=_("Replace the present list"), required=False)

    def clean(self) -> None:
        if not self.errors and bool(self.cleaned_data["text"].strip()) == bool(self.cleaned_data["file"]):
            raise forms.ValidationError(_("Either paste a list or choose a file."))


class VehicleForm(forms.Form):
    """Offers only what this vehicle has: its regimes, its lever, its screw brake."""

    number = forms.CharField(label=_("Vehicle number"), max_length=40)
    position = forms.IntegerField(label=_("Place in the list"), min_value=1)
    load_kg = LoadField(
        label=_("Declared load (t)"),
        required=False,
        widget=forms.TextInput({"inputmode": "decimal", "autofocus": True}),
    )
    weighed_load_kg = LoadField(label=_("Weighed load (t)"), required=False, help_text=_("Replaces the declared load."))

    def __init__(self, data: Any, journey: Journey, index: int) -> None:
        entry, vehicle = journey.stored.vehicles[index], journey.vehicles[index]
        super().__init__(data, initial={**entry, **_as_typed(entry), "position": index + 1})
        if isinstance(vehicle, Vehicle):
            self._offer_settings(vehicle, entry)
        self._offer_stops(journey, entry)
        self.fields["un_numbers"] = forms.CharField(
            label=_("Dangerous goods (UN numbers)"), required=False, help_text=_("As 1203, or several with spaces.")
        )
        self.fields["exceptional"] = forms.CharField(label=_("Exceptional consignment (reference)"), required=False)
        self.fields["pipe_closed_behind"] = forms.BooleanField(label=_("Cock closed behind it"), required=False)
        if isinstance(vehicle, Vehicle) and "markings" not in entry:
            defects = [(kind, str(label)) for kind, label in DEFECTS.items() if kind not in vehicle.defects]
            self._choice("defect", _("Record a defect"), _("No defect"), defects)
            self.fields["defect"].help_text = _("It follows the vehicle into its next trains until it is cleared.")

    def _choice(self, name: str, label: Any, blank: Any, choices: Sequence[tuple[str, str]]) -> None:
        self.fields[name] = forms.ChoiceField(label=label, required=False, choices=[("", blank), *choices])

    def _offer_settings(self, vehicle: Vehicle, entry: dict[str, Any]) -> None:
        """A setting that the entry has stays on offer after the markings have lost it, so that it can be cleared."""
        markings = vehicle.markings
        if markings.brake.steps or "regime" in entry:
            self._choice(
                "regime", _("Regime"), _("As the rules prescribe"), [(each, each) for each in markings.brake.regimes]
            )
        if markings.brake.levers or "lever" in entry:
            levers = [(str(each), str(LEVERS[each])) for each in markings.brake.levers]
            self._choice("lever", _("Vide-chargé lever"), _("As the mass calls for"), levers)
        if markings.brake.steps:
            states = [(state, str(BRAKE_STATES[state])) for state in ("half", "isolated")]
            self._choice("brake_state", _("Brake"), str(BRAKE_STATES["on"]), states)
        if markings.hand_brake_t or "hand_brake_manned" in entry:
            self.fields["hand_brake_manned"] = forms.BooleanField(label=_("Screw brake manned"), required=False)
        if markings.kind == "locomotive":
            self.fields["dead"] = forms.BooleanField(label=_("Hauled dead"), required=False)

    def _offer_stops(self, journey: Journey, entry: dict[str, Any]) -> None:
        if len(journey.sections) > 1 or "joins_before" in entry or "leaves_after" in entry:
            starts = [(section_key(section), ends(section)[0]) for section in journey.sections[1:]]
            stops = [(section_key(section), ends(section)[1]) for section in journey.sections[:-1]]
            self._choice("joins_before", _("Picked up at"), _("The start"), starts)
            self._choice("leaves_after", _("Set down at"), _("The end"), stops)

    def keys(self) -> dict[str, object]:
        """For `edits.amend`."""
        data = self.cleaned_data
        keys = {name: None if value == "" or value is False else value for name, value in data.items()}
        keys["number"] = numbers.display(data["number"])
        keys["un_numbers"] = re.sub(r"(?i)UN|ONU|[,;]", " ", data["un_numbers"]).split() or None
        keys["working"] = False if data.get("dead") else None
        return {name: value for name, value in keys.items() if name not in ("position", "dead", "defect")}


def _as_typed(entry: dict[str, Any]) -> dict[str, Any]:
    loads: dict[str, Decimal] = {
        name: Decimal(entry[name]) / KG_PER_TONNE for name in ("load_kg", "weighed_load_kg") if name in entry
    }
    return {**loads, "un_numbers": " ".join(entry.get("un_numbers", ())), "dead": entry.get("working") is False}
