"""One vehicle typed in the composer: its number and load, and its figures if the register lacks it."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from bulletin.trains import strangers
from bulletin.trains.forms.figures import NEEDED, FigureFields, LoadField
from bulletin.trains.journeys import Journey
from regles.engine import Vehicle
from vehicles import numbers
from vehicles.models import VehicleType

LONGEST_SCAN = 400
LONGEST_NUMBER = 40


class ScannedNumberField(forms.CharField):
    """It takes the number out of whatever else a phone's text scan types with it."""

    def to_python(self, value: Any) -> str:
        return numbers.picked((super().to_python(value) or "")[:LONGEST_SCAN])


class EntryForm(FigureFields):
    number = ScannedNumberField(
        max_length=LONGEST_NUMBER, error_messages={"required": _("Type a vehicle's number, or its last digits.")}
    )
    load = LoadField(required=False)
    type = forms.ModelChoiceField(VehicleType.objects.all(), to_field_name="code", required=False)
    registers = forms.BooleanField(required=False)
    like_last = forms.BooleanField(required=False)
    like_series = forms.BooleanField(required=False)
    """Each wagon of the last one's series is like it, with no more asking."""

    field_order = ["number", "load"]

    def __init__(self, data: Any = None) -> None:
        # A dialog over the composer has fields of the same names.
        super().__init__(data, auto_id="entry-%s")

    def model(self, journey: Journey) -> Vehicle | None:
        """The vehicle whose figures are to be taken, if any."""
        data, last = self.cleaned_data, strangers.last_wagon(journey)
        series = numbers.series(numbers.key(data["number"]))
        follows = data["like_series"] and series and last and series == numbers.series(last.key)
        return last if data["like_last"] or follows else None

    def own_figures(self, journey: Journey) -> dict[str, Any]:
        """The keys of an entry for a vehicle that the register lacks. What is missing becomes an error of the form."""
        model, typed, load_kg = self.model(journey), self.typed_figures(), self.cleaned_data["load"]
        like = strangers.figures_like(journey, model) if model else {}
        if load_kg is None and numbers.kind_of(numbers.key(self.cleaned_data["number"])) != "locomotive":
            self.add_error("load", _("A wagon needs its load: 0 if it is empty."))
            return {}
        if model and model.declared_regime and "braked_t" in typed:
            self.cleaned_data["braked_regime"] = typed.get("braked_regime", model.declared_regime)
        built = like.get("declared", {})
        declared = built | self.declared_after({}, load_kg or 0, model.markings.tare_kg if model else None)
        if model and built and "braked_t" not in declared:
            declared |= strangers.braking_like(journey.stored.vehicles, model, declared["tare_kg"] + (load_kg or 0))
        keys = like | {
            "declared": declared or None,
            "max_speed_kmh": typed.get("max_speed_kmh", like.get("max_speed_kmh")),
        }
        if "markings" not in keys and not self.errors:
            self._require({**declared, "max_speed_kmh": keys["max_speed_kmh"]}, is_like=model is not None)
            keys["regime"] = declared.get("regime")
        return {key: value for key, value in keys.items() if value is not None}

    def _require(self, figures: dict[str, Any], *, is_like: bool) -> None:
        missing = [name for name in NEEDED if name != "braked_regime" and figures.get(name) is None]
        if is_like and missing == ["braked_t"]:
            self.add_error("braked_t", _("No like wagon has a braked weight for so light a load. Give this one's."))
        elif missing:
            names = ", ".join(str(self.fields[name].label) for name in missing)
            self.add_error(missing[0], _("Still needed: {figures}.").format(figures=names))
