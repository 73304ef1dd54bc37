"""Today's figures of a vehicle that is not in the register, typed in one row."""

import math
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bulletin.web.forms import NumberField
from vehicles.markings import BLOCKS, KG_PER_TONNE, LIGHTEST_TARE_KG, REGIMES
from vehicles.reading.faults import quote

LIGHTEST_LOAD_T, HEAVIEST_LOAD_T = Decimal("0.2"), 500
NEEDED = ("tare_kg", "length_m", "axles", "braked_t", "braked_regime", "max_speed_kmh")
FURTHER = ("bogies", "units", "hand_brake_t", "holding_kn", "blocks")
_AS_DECLARED = ("tare_kg", "length_m", "axles", *FURTHER)

Entry = dict[str, Any]


class LoadField(NumberField):
    """Typed in tonnes. It gives kilograms, rounded up."""

    def clean(self, value: Any) -> int | None:
        tonnes = super().clean(value)
        if tonnes is None:
            return None
        if tonnes > HEAVIEST_LOAD_T:
            raise forms.ValidationError(
                _("{value} looks like kilograms, but this field is in tonnes.").format(value=quote(tonnes))
            )
        if tonnes and tonnes < LIGHTEST_LOAD_T:
            raise forms.ValidationError(_("A load is 0, or at least 0.2 t."))
        load_kg: int = math.ceil(tonnes * KG_PER_TONNE)
        return load_kg


class TareField(NumberField):
    """In tonnes, or in kilograms as it is painted: no tare could be either. It gives kilograms, rounded up."""

    def __init__(self, **options: Any) -> None:
        super().__init__(could_be_thousands=False, **options)

    def clean(self, value: Any) -> int | None:
        figure = super().clean(value)
        return None if figure is None else math.ceil(figure if figure >= LIGHTEST_TARE_KG else figure * KG_PER_TONNE)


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
        """`before` with what was typed. `tare_kg` is the register's.

        A braked weight that is new is declared for today's mass. One that is left alone keeps the mass that it had.
        """
        typed = self.typed_figures()
        shown = [name for name in _AS_DECLARED if name in self.fields]
        declared = {key: value for key, value in before.items() if key not in shown}
        declared |= {name: typed[name] for name in shown if name in typed}
        braked_t, regime = typed.get("braked_t"), typed.get("braked_regime")
        as_shown = self.initial.get("braked_t"), self.initial.get("braked_regime") or None
        if braked_t is None and as_shown[0] is not None:
            return {key: value for key, value in declared.items() if key not in ("braked_t", "regime")}
        if braked_t is None or (braked_t, regime) == as_shown:
            return declared
        tare_kg = declared.get("tare_kg", tare_kg)
        gross_kg = tare_kg + load_kg if tare_kg and load_kg is not None else declared.get("gross_kg")
        if braked_t and regime is None:
            self.add_error("braked_regime", _("Say in which regime it brakes this weight."))
        if braked_t and gross_kg is None:
            self.add_error("braked_t" if tare_kg else "tare_kg", _("A braked weight needs the tare and the load."))
        declared |= {"braked_t": braked_t, "regime": regime, "gross_kg": gross_kg}
        return {key: value for key, value in declared.items() if value is not None}


def figures_as_typed(entry: Entry, *, is_stale: bool = False) -> dict[str, Any]:
    """For `initial`. A braked weight that no longer holds is not shown, so that it can't be saved again unread."""
    declared = {
        key: Decimal(str(value)) if isinstance(value, float) else value
        for key, value in entry.get("declared", {}).items()
    }
    tare_kg = declared.get("tare_kg")
    return {
        **{name: declared.get(name) for name in _AS_DECLARED},
        "tare_kg": tare_kg and Decimal(tare_kg) / KG_PER_TONNE,
        "bogies": "" if "bogies" not in declared else "yes" if declared["bogies"] else "no",
        "braked_t": None if is_stale else declared.get("braked_t"),
        "braked_regime": (is_stale and entry.get("regime")) or declared.get("regime") or entry.get("regime", ""),
        "max_speed_kmh": entry.get("max_speed_kmh"),
    }
