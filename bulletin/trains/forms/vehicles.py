"""Setting one vehicle of a train."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from bulletin.formats.lists import parsers
from bulletin.trains.core.figures import FURTHER, NEEDED
from bulletin.trains.display.words import BRAKE_STATES
from bulletin.trains.forms.entry import LONGEST_NUMBER, ScannedNumberField
from bulletin.trains.forms.figures import FigureFields, LoadField, figures_as_typed
from bulletin.trains.journeys import Journey, ends, section_key
from bulletin.trains.strangers import is_stale
from bulletin.web.forms import as_field_error
from regles.engine import Vehicle
from vehicles import models
from vehicles.markings import DEFECTS, KG_PER_TONNE, LEVERS

_FIGURES = [name for name in (*NEEDED, *FURTHER) if name != "max_speed_kmh"]


class ListField(forms.CharField):
    """Several codes in one field, read as a list's cell is. It gives None where there are none."""

    def __init__(self, read: Callable[[str], list[str]], **options: Any) -> None:
        super().__init__(required=False, max_length=200, **options)
        self._read = read

    def clean(self, value: Any) -> list[str] | None:
        with as_field_error():
            return self._read(super().clean(value) or "-") or None


def goods_fields(present_labels: Sequence[str] = ()) -> dict[str, forms.Field]:
    """A program may have given a label that nobody could type. Left as it is, it must not block other changes."""

    def labels(text: str) -> list[str]:
        return list(present_labels) if text == " ".join(present_labels) else parsers.danger_labels(text)

    return {
        "un_numbers": ListField(
            parsers.un_numbers, label=_("Dangerous goods (UN numbers)"), help_text=_("As 1203, or several with spaces.")
        ),
        "danger_labels": ListField(labels, label=_("Danger labels"), help_text=_("As 3, or 2.2+5.1.")),
    }


def stops_of(journey: Journey) -> list[tuple[str, str]]:
    """Where a vehicle can be set down."""
    return [(section_key(section), ends(section)[1]) for section in journey.sections[:-1]]


class VehicleForm(FigureFields):
    """Offers only what this vehicle has: its regimes, its lever, its screw brake, its declared figures."""

    number = ScannedNumberField(label=_("Vehicle number"), max_length=LONGEST_NUMBER)
    position = forms.IntegerField(label=_("Place in the list"), min_value=1)
    load_kg = LoadField(
        label=_("Declared load (t)"),
        required=False,
        widget=forms.TextInput({"inputmode": "decimal", "autofocus": True}),
    )
    weighed_load_kg = LoadField(
        label=_("Weighed load (t)"), required=False, help_text=_("It counts, until a heavier load is declared.")
    )
    field_order = ["number", "position", "load_kg", "weighed_load_kg"]

    def __init__(self, data: Any, journey: Journey, index: int, registered: models.Vehicle | None = None) -> None:
        entry, vehicle = journey.stored.vehicles[index], journey.vehicles[index]
        figures = figures_as_typed(entry, is_stale=is_stale(vehicle))
        super().__init__(data, initial={**entry, **_as_typed(entry), **figures, "position": index + 1})
        self._entry, self._declared = entry, entry.get("declared", {})
        self._marked_tare_kg = entry.get("markings", {}).get("tare_kg") or (registered and registered.tare_kg)
        self.fields["max_speed_kmh"].label = _("Speed with this load (km/h)")
        for name in _FIGURES if self._marked_tare_kg and not self._declared else ():
            del self.fields[name]
        if isinstance(vehicle, Vehicle):
            self._offer_settings(vehicle, entry)
        self._offer_stops(journey, entry)
        self.fields |= goods_fields(entry.get("danger_labels", ()))
        self.fields["exceptional"] = forms.CharField(label=_("Exceptional consignment (reference)"), required=False)
        self.fields["note"] = forms.CharField(label=_("Note"), required=False, help_text=_("Printed, and not judged."))
        self.fields["pipe_closed_behind"] = forms.BooleanField(label=_("Cock closed behind it"), required=False)
        has = vehicle.defects if isinstance(vehicle, Vehicle) else ()
        defects = [(kind, str(label)) for kind, label in DEFECTS.items() if kind == "half-brake" or kind not in has]
        self._choice("defect", _("Record a defect"), _("No defect"), defects)
        self.fields["defect"].help_text = _("It follows the vehicle into its next trains until it is cleared.")
        if "weighed_load_kg" in entry:
            choices = [("keep", str(_("The weighing still counts"))), ("drop", str(_("It was unloaded since")))]
            self._choice("weighing", _("If the declared load is lighter"), "—", choices)

    def _choice(self, name: str, label: Any, blank: Any, choices: Sequence[tuple[str, str]]) -> None:
        self.fields[name] = forms.ChoiceField(label=label, required=False, choices=[("", blank), *choices])

    def _offer_settings(self, vehicle: Vehicle, entry: dict[str, Any]) -> None:
        """A setting that the entry has stays on offer after the markings have lost it, so that it can be cleared."""
        markings = vehicle.markings
        # A declared braked weight comes with its regime, so the one is changed with the other.
        if (markings.brake.steps or "regime" in entry) and not vehicle.declared_regime:
            self._choice(
                "regime", _("Regime"), _("As the rules prescribe"), [(each, each) for each in markings.brake.regimes]
            )
        if markings.brake.levers or "lever" in entry:
            levers = [(str(each), str(LEVERS[each])) for each in markings.brake.levers]
            self._choice("lever", _("Vide-chargé lever"), _("As the mass calls for"), levers)
        if markings.brake.steps or "brake_state" in entry:
            states = [(state, str(BRAKE_STATES[state])) for state in ("half", "isolated")]
            self._choice("brake_state", _("Brake"), str(BRAKE_STATES["on"]), states)
        if markings.hand_brake_t or "hand_brake_manned" in entry:
            self.fields["hand_brake_manned"] = forms.BooleanField(label=_("Screw brake manned"), required=False)
        if markings.kind == "locomotive":
            self.fields["dead"] = forms.BooleanField(label=_("Hauled dead"), required=False)

    def _offer_stops(self, journey: Journey, entry: dict[str, Any]) -> None:
        if len(journey.sections) > 1 or "joins_before" in entry or "leaves_after" in entry:
            starts = [(section_key(section), ends(section)[0]) for section in journey.sections[1:]]
            self._choice("joins_before", _("Picked up at"), _("The start"), starts)
            self._choice("leaves_after", _("Set down at"), _("The end"), stops_of(journey))

    def clean(self) -> None:
        if self.errors:
            return
        data = self.cleaned_data
        self._settle_weighing()
        load_kg = data["load_kg"] if data["weighed_load_kg"] is None else data["weighed_load_kg"]
        if "tare_kg" in self.fields:
            load_kg = 0 if load_kg is None and "dead" in self.fields else load_kg
            data["declared"] = self.declared_after(self._declared, load_kg, self._marked_tare_kg or None) or None
            if not self._marked_tare_kg and "braked_regime" in data:
                data["regime"] = data["braked_regime"]

    def _settle_weighing(self) -> None:
        """A later, heavier load counts. A lighter one replaces a weighing only once that is confirmed."""
        data, weighed_kg = self.cleaned_data, self._entry.get("weighed_load_kg")
        load_kg = data["load_kg"]
        if weighed_kg is None or data["weighed_load_kg"] != weighed_kg or load_kg is None:
            return
        is_new = load_kg != self._entry.get("load_kg")
        if data["weighing"] == "drop" or (is_new and load_kg > weighed_kg):
            data["weighed_load_kg"] = None
        elif is_new and load_kg < weighed_kg and not data["weighing"]:
            self.add_error("weighing", _("It was weighed heavier than this. Which load counts?"))

    def keys(self) -> dict[str, object]:
        """For `edits.amend`."""
        data = self.cleaned_data
        keys = {name: None if value == "" or value is False else value for name, value in data.items()}
        keys["working"] = False if data.get("dead") else None
        return {
            name: value
            for name, value in keys.items()
            if name not in (*_FIGURES, "position", "dead", "defect", "weighing")
        }


def _as_typed(entry: dict[str, Any]) -> dict[str, Any]:
    loads: dict[str, Decimal] = {
        name: Decimal(entry[name]) / KG_PER_TONNE for name in ("load_kg", "weighed_load_kg") if name in entry
    }
    goods = {name: " ".join(entry.get(name, ())) for name in ("un_numbers", "danger_labels")}
    return {**loads, **goods, "dead": entry.get("working") is False}
