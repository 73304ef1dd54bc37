"""Today's figures of a vehicle that is not in the register, typed in one row."""

from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy

from bulletin.trains.core.figures import AS_DECLARED, FURTHER, NEEDED, declared_after, read_load_kg, read_tare_kg
from bulletin.web.forms import NumberField, add_faults, as_field_error
from vehicles.markings import BLOCKS, KG_PER_TONNE, REGIMES
from vehicles.reading.faults import InputError

Entry = dict[str, Any]


class LoadField(NumberField):
    """Typed in tonnes. It gives kilograms."""

    def to_python(self, value: Any) -> int | None:
        with as_field_error():
            return read_load_kg(str("" if value is None else value))


class TareField(NumberField):
    """Typed in tonnes or kilograms. It gives kilograms."""

    def to_python(self, value: Any) -> int | None:
        with as_field_error():
            return read_tare_kg(str("" if value is None else value))


def _yes_or_no(text: str) -> bool:
    return text == "yes"


class FigureFields(forms.Form):
    """None is required by itself: the register, or a like wagon, may give the rest."""

    tare_kg = TareField(label=gettext_lazy("Tare (t)"), required=False)
    length_m = NumberField(label=gettext_lazy("Length (m)"), required=False, could_be_thousands=False)
    axles = NumberField(label=gettext_lazy("Axles"), required=False)
    braked_t = NumberField(label=gettext_lazy("Braked weight (t)"), required=False, could_be_thousands=False)
    braked_regime = forms.ChoiceField(
        label=gettext_lazy("In regime"), required=False, choices=[("", "—"), *((each, each) for each in REGIMES)]
    )
    max_speed_kmh = NumberField(label=gettext_lazy("Speed (km/h)"), required=False)
    bogies = forms.TypedChoiceField(
        label=gettext_lazy("On bogies"),
        required=False,
        choices=[("", "—"), ("yes", gettext_lazy("yes")), ("no", gettext_lazy("no"))],
        coerce=_yes_or_no,
        empty_value=None,
    )
    units = NumberField(label=gettext_lazy("Units"), required=False)
    hand_brake_t = NumberField(label=gettext_lazy("Screw brake (t)"), required=False)
    holding_kn = NumberField(label=gettext_lazy("Holding force (kN)"), required=False)
    blocks = forms.ChoiceField(
        label=gettext_lazy("Brake blocks"),
        required=False,
        choices=lambda: [("", "—"), *((key, str(label)) for key, label in BLOCKS.items())],
    )

    def needed_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in NEEDED]

    def further_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in FURTHER]

    def typed_figures(self) -> dict[str, Any]:
        """Those that are filled in."""
        values = {name: self.cleaned_data.get(name) for name in (*NEEDED, *FURTHER)}
        return {name: value for name, value in values.items() if value is not None and value != ""}

    def declared_after(self, before: Entry, load_kg: int | None, tare_kg: int | None = None) -> Entry:
        """`before` with what was typed. `tare_kg` is the register's. What is missing becomes an error of the form."""
        shown = [name for name in AS_DECLARED if name in self.fields]
        braking = self.initial.get("braked_t"), self.initial.get("braked_regime") or None
        try:
            return declared_after(before, self.typed_figures(), load_kg, tare_kg, shown=shown, braking_shown=braking)
        except InputError as error:
            add_faults(self, error)
            return before


def figures_as_typed(entry: Entry, *, is_stale: bool = False) -> dict[str, Any]:
    """For `initial`. A braked weight that no longer holds is not shown, so that it can't be saved again unread."""
    declared = {
        key: Decimal(str(value)) if isinstance(value, float) else value
        for key, value in entry.get("declared", {}).items()
    }
    tare_kg = declared.get("tare_kg")
    return {
        **{name: declared.get(name) for name in AS_DECLARED},
        "tare_kg": tare_kg and Decimal(tare_kg) / KG_PER_TONNE,
        "bogies": "" if "bogies" not in declared else "yes" if declared["bogies"] else "no",
        "braked_t": None if is_stale else declared.get("braked_t"),
        "braked_regime": (is_stale and entry.get("regime")) or declared.get("regime") or entry.get("regime", ""),
        "max_speed_kmh": entry.get("max_speed_kmh"),
    }
