"""The markings of a vehicle as a form, to be laid out as they are painted."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from django import forms
from django.http import HttpRequest
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bulletin.records.editing import EditForm
from bulletin.web.forms import NumberField, add_faults
from vehicles.i18n import Message
from vehicles.line_classes import LINE_CLASSES
from vehicles.load_tables import read_painted
from vehicles.markings import BLOCKS, DEVICES, KG_PER_TONNE, KINDS, MOST_STEPS, REGIMES, Markings, Regime
from vehicles.reading.faults import InputError
from vehicles.reading.validation import validate

LIGHTEST_LIMIT_T, HEAVIEST_LIMIT_T = Decimal("0.2"), 500
BLANK_WAGON = {"kind": "wagon", "device": "manual", "positions": 2, "regimes": ["G", "P"], "alike": True, "units": 1}
_AS_TYPED = ("kind", "tare_kg", "length_m", "axles", "max_speed_kmh", "bogies", "units", "hand_brake_t", "holding_kn")
_RARE = ("blocks", "load_table", "line_class")


class BrakedWeightField(NumberField):
    """Tonnes, or the word "tare" for a brake that bears no figure."""

    def to_python(self, value: Any) -> Any:
        return "tare" if str(value).strip().lower() == "tare" else super().to_python(value)


class LoadTableField(forms.Field):
    """Typed row by row, as it is painted. It gives the table's data."""

    widget = forms.Textarea({"rows": 3, "spellcheck": "false", "aria-describedby": "load-table-help"})

    def to_python(self, value: Any) -> dict[str, Any] | None:
        try:
            return read_painted(str(value)) if str(value or "").strip() else None
        except InputError as error:
            raise forms.ValidationError(str(error.faults[0].message)) from None


class PlateRow(NamedTuple):
    regime: Regime
    cells: list[forms.BoundField]


def _choices(labels: Mapping[Any, Message]) -> list[tuple[str, str]]:
    return [(key, capfirst(str(label))) for key, label in labels.items()]


def _weight(step: int, regime: Regime) -> str:
    return f"step{step}_{regime.replace('+', '')}"


def _change(step: int) -> str:
    return f"step{step}_from"


class MarkingsForm(EditForm):
    """Once valid, it has `markings`. Cells of the plate that the chosen device and regimes hide are ignored."""

    markings: Markings

    kind = forms.ChoiceField(label=gettext_lazy("Kind"), choices=lambda: _choices(KINDS), widget=forms.RadioSelect)
    tare_kg = NumberField(label=gettext_lazy("Tare"))
    length_m = NumberField(label=gettext_lazy("Length over buffers"))
    max_load_t = NumberField(label=gettext_lazy("Load limit"), required=False)
    hand_brake_t = NumberField(label=gettext_lazy("Screw brake"), required=False)
    holding_kn = NumberField(label=gettext_lazy("Holding force"), required=False)
    blocks = forms.ChoiceField(
        label=gettext_lazy("Brake blocks"), choices=lambda: [("", "—"), *_choices(BLOCKS)], required=False
    )
    load_table = LoadTableField(label=gettext_lazy("Load table"), required=False)
    line_class = forms.ChoiceField(
        label=gettext_lazy("Line class of a locomotive"),
        choices=[("", "—"), *zip(LINE_CLASSES, LINE_CLASSES, strict=True)],
        required=False,
    )
    max_speed_kmh = NumberField(label=gettext_lazy("Top speed"))
    axles = NumberField(label=gettext_lazy("Axles"))
    units = NumberField(label=gettext_lazy("Units"))
    bogies = forms.BooleanField(label=gettext_lazy("On bogies"), required=False)
    device = forms.ChoiceField(label=gettext_lazy("Brake"), choices=lambda: _choices(DEVICES), widget=forms.RadioSelect)
    regimes = forms.MultipleChoiceField(
        label=gettext_lazy("Regimes"),
        choices=[(regime, regime) for regime in REGIMES],
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    alike = forms.BooleanField(label=gettext_lazy("One figure for G and P"), required=False)
    positions = forms.TypedChoiceField(
        label=gettext_lazy("Positions"), choices=[(count, count) for count in range(1, MOST_STEPS + 1)], coerce=int
    )

    def __init__(self, request: HttpRequest, markings: Markings | None, revision: int = 0, **initial: object) -> None:
        super().__init__(request, {**(_typed(markings) if markings else BLANK_WAGON), **initial}, revision)
        self.fault_fields = {"brake.steps": "positions"}
        for step in range(MOST_STEPS):
            for regime in REGIMES:
                label = _("Braked weight in {regime}, position {position}").format(regime=regime, position=step + 1)
                self._add_cell(_weight(step, regime), f"brake.steps[{step}].{regime}", BrakedWeightField, label)
            if step:
                label = _("Change weight of position {position}").format(position=step + 1)
                self._add_cell(_change(step), f"brake.steps[{step}].from_t", NumberField, label)

    def _add_cell(self, name: str, path: str, kind: type[NumberField], label: str) -> None:
        self.fields[name] = kind(label=label, required=False)
        self.fields[name].widget.attrs["aria-label"] = label
        self.fault_fields[path] = self.fault_fields[f"[0].markings.{path}"] = name

    def plate(self) -> list[PlateRow]:
        return [PlateRow(regime, [self[_weight(step, regime)] for step in range(MOST_STEPS)]) for regime in REGIMES]

    def change_weights(self) -> list[forms.BoundField]:
        return [self[_change(step)] for step in range(1, MOST_STEPS)]

    def plate_cells(self) -> list[forms.BoundField]:
        return [field for field in self if field.name.startswith("step")]

    def clean(self) -> None:
        typed = self.cleaned_data
        steps, limit_kg = self._steps(), self._load_limit_kg()
        if self.errors:
            return
        data = {name: typed[name] for name in _AS_TYPED} | {name: typed[name] or None for name in _RARE}
        brake = {"device": typed["device"], "steps": steps}
        try:
            self.markings = validate(Markings, {**data, "max_load_kg": limit_kg, "brake": brake})
        except InputError as error:
            add_faults(self, error, self.fault_fields)

    def _load_limit_kg(self) -> int | None:
        limit_t = self.cleaned_data.get("max_load_t")
        if limit_t and not LIGHTEST_LIMIT_T <= limit_t <= HEAVIEST_LIMIT_T:
            self.add_error("max_load_t", _("The load limit is in tonnes, from 0.2 to 500."))
        return None if limit_t is None else int(limit_t * KG_PER_TONNE)

    def _steps(self) -> list[dict[str, object]]:
        typed = self.cleaned_data
        counts = {"manual": typed.get("positions", 0), "automatic": typed.get("positions", 0)}
        count = {"fixed": 1, "proportional": 1, **counts}.get(typed.get("device", ""), 0)
        regimes: list[Regime] = typed.get("regimes", [])
        if count and not regimes:
            self.add_error("regimes", _("Choose at least one regime."))
        rows: dict[str, Regime] = {
            regime: "G" if regime == "P" and typed["alike"] and "G" in regimes else regime for regime in regimes
        }
        cells = [
            {regime: _weight(step, row) for regime, row in rows.items()} | ({"from_t": _change(step)} if step else {})
            for step in range(count)
        ]
        shown = {name for step in cells for name in step.values()}
        for cell in self.plate_cells():
            if cell.name not in shown:
                self.errors.pop(cell.name, None)
            elif typed.get(cell.name, "refused") is None:
                self.add_error(cell.name, self.fields[cell.name].error_messages["required"])
        return [{key: typed.get(name) for key, name in step.items()} for step in cells]


def _typed(markings: Markings) -> dict[str, Any]:
    brake, limit_kg = markings.brake, markings.max_load_kg
    return {
        **{name: getattr(markings, name) for name in _AS_TYPED},
        "max_load_t": None if limit_kg is None else Decimal(limit_kg) / KG_PER_TONNE,
        "blocks": markings.blocks,
        "load_table": str(markings.load_table or ""),
        "line_class": markings.line_class,
        "device": brake.device,
        "positions": len(brake.steps) if brake.device in ("manual", "automatic") else 2,
        "regimes": brake.regimes,
        "alike": all(step.G == step.P for step in brake.steps),
        **{_change(index): step.from_t for index, step in enumerate(brake.steps)},
        **{_weight(index, each): step.marked(each) for index, step in enumerate(brake.steps) for each in REGIMES},
    }
