"""A calculation's form, built from its declaration."""

import re
from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from bulletin.bench import traces
from bulletin.bench.fields import NumbersField, RowsField, number_field
from vehicles.i18n import Message
from vehicles.rating.calculation import Calculation, Quantity, Slot, slots
from vehicles.reading.faults import Fault, InputError
from vehicles.reading.fields import Strict
from vehicles.reading.validation import validate

_PATH = re.compile(r"(?P<key>\w+)(?:\[(?P<index>\d+)\](?:\.(?P<column>\w+)|\[(?P<rank>\d)\])?)?.*")


def _help(slot: Slot) -> str:
    label, parts = slot.label, []
    if isinstance(label, Quantity):
        parts.append(" · ".join(filter(None, [label.symbol, str(label.span)])) + ("." if label.help else ""))
    elif slot.key == traces.KEY:
        parts.append(
            _("A header, then a line for each instant: the time, and the force at each place, in t, kg or kN.")
        )
    elif slot.kind == "numbers":
        parts.append(_("Separated by semicolons."))
    elif slot.columns:
        parts.append(
            _("One a line: {columns}.").format(columns=" ; ".join(str(each.label.heading) for each in slot.columns))
        )
    return " ".join([*parts, str(Message(label.help)) if label.help else ""]).strip()


def _field(slot: Slot) -> forms.Field:
    options: dict[str, Any] = {"label": str(slot.label.heading), "help_text": _help(slot), "required": slot.required}
    if slot.key == traces.KEY:
        return forms.CharField(**{**options, "required": False}, strip=False, widget=forms.Textarea(attrs={"rows": 8}))
    if slot.kind == "flag":
        return forms.BooleanField(**{**options, "required": False})
    if slot.kind == "choice":
        choices = [(each, str(slot.label.choices.get(each, each))) for each in slot.options]
        blank = [] if slot.required or slot.default else [("", "—")]
        return forms.TypedChoiceField(
            choices=blank + choices, coerce=int if isinstance(slot.options[0], int) else str, **options
        )
    if slot.kind == "numbers":
        return NumbersField(slot, **options)
    return RowsField(slot, **options) if slot.columns else number_field(slot, **options)


class CalculationForm(forms.Form):
    """Unbound, it shows the worked example."""

    use_required_attribute = False

    def __init__(self, calculation: Calculation, data: Any = None, files: Any = None) -> None:
        self.calculation = calculation
        self.slots = {slot.key: slot for slot in slots(calculation.inputs)}
        initial = {**{key: slot.default for key, slot in self.slots.items()}, **calculation.example}
        super().__init__(data, files, initial=initial, label_suffix="")
        self.fields.update({key: _field(slot) for key, slot in self.slots.items()})
        if traces.KEY in self.slots:
            self.initial[traces.KEY] = traces.write_traces(calculation.example[traces.KEY])
            self.fields["sheet"] = forms.FileField(label=_("Or a CSV or XLSX file"), required=False)

    def clean(self) -> None:
        if traces.KEY not in self.cleaned_data:
            return
        upload = self.cleaned_data.pop("sheet", None)
        content = upload.read(traces.LIMITS.most_bytes + 1) if upload else self.cleaned_data[traces.KEY]
        try:
            self.cleaned_data[traces.KEY] = found = traces.read_traces(content)
        except InputError as error:
            self.add_error("sheet" if upload else traces.KEY, forms.ValidationError([*map(str, error.faults)]))
        else:
            # A browser forgets a chosen file: its traces come back as text.
            if upload:
                self.data = {**dict(self.data.items()), traces.KEY: traces.write_traces(found)}

    def given(self) -> Strict | None:
        """None where a field can't be read. What is out of range raises an `InputError`, for `refuse`."""
        if not self.is_bound:
            return validate(self.calculation.inputs, self.calculation.example)
        if not self.is_valid():
            return None
        filled = {key: value for key, value in self.cleaned_data.items() if value not in (None, "")}
        return validate(self.calculation.inputs, filled)

    def refuse(self, error: InputError) -> None:
        for fault in error.faults:
            self.add_error(*self._placed(fault))

    def _placed(self, fault: Fault) -> tuple[str | None, str]:
        path = _PATH.fullmatch(str(fault.path))
        if path is None or path["key"] not in self.slots:
            return None, str(fault.message)
        slot = self.slots[path["key"]]
        if path["index"] is None or slot.kind == "numbers" or slot.key == traces.KEY:
            return slot.key, str(fault.message)
        place = [Message("line {line}", line=int(path["index"]) + 1)]
        place += [each.label.name for each in slot.columns if each.key in (path["column"], path["rank"])]
        return slot.key, str(Message("{place}: {cause}", place=place, cause=fault.message))

    def faults(self) -> Iterator[tuple[forms.BoundField | None, str]]:
        for key, errors in self.errors.items():
            for error in errors:
                yield self[key] if key in self.fields else None, str(error)
