"""The figures of all the vehicles that lack some, as one grid."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from bulletin.trains import strangers
from bulletin.trains.core.figures import FURTHER
from bulletin.trains.forms.figures import FigureFields, LoadField, figures_as_typed
from bulletin.trains.journeys import Journey
from vehicles import numbers
from vehicles.markings import KG_PER_TONNE
from vehicles.models import VehicleType

# Django takes a thousand fields in one form.
MOST_ROWS = 80


class GridRow(FigureFields):
    load_kg = LoadField(label=_("Load (t)"), required=False)

    def __init__(self, data: Any, journey: Journey, index: int, types: dict[str, VehicleType]) -> None:
        self.entry, self.position = journey.stored.vehicles[index], index + 1
        self.number = numbers.display(self.entry["number"])
        self._load_key = "weighed_load_kg" if "weighed_load_kg" in self.entry else "load_kg"
        load_kg = self.entry.get(self._load_key)
        initial = figures_as_typed(self.entry, is_stale=strangers.is_stale(journey.vehicles[index]))
        initial["load_kg"] = None if load_kg is None else Decimal(load_kg) / KG_PER_TONNE
        super().__init__(data, initial=initial, prefix=f"v{self.entry['id']}")
        for name in set(FURTHER) - {"bogies"}:
            del self.fields[name]
        self._types = types
        if types:
            proposed = [(each.code, each.code) for each in strangers.types_of_series(self.number)]
            groups: list[Any] = [(_("Same series"), proposed)] if proposed else []
            choices = [("", "—"), *groups, *((code, code) for code in types)]
            self.fields["type"] = forms.ChoiceField(label=_("Or a type"), required=False, choices=choices)
        self.keys: dict[str, Any] = {}
        """For `edits.amend_many`, once it is valid."""

    def cells(self) -> list[forms.BoundField]:
        return [self["load_kg"], *self.needed_fields(), self["bogies"], *([self["type"]] if self._types else [])]

    @property
    def chosen_type(self) -> VehicleType | None:
        return self._types.get(self.cleaned_data.get("type", ""))

    def clean(self) -> None:
        if self.errors:
            return
        load_kg, chosen = self.cleaned_data["load_kg"], self.chosen_type
        carries_nothing = numbers.kind_of(numbers.key(self.number)) == "locomotive"
        tare_kg = chosen.tare_kg if chosen else None
        declared = self.declared_after(self.entry.get("declared", {}), 0 if carries_nothing else load_kg, tare_kg)
        self.keys = {self._load_key: load_kg, "declared": declared or None}
        self.keys["max_speed_kmh"] = self.cleaned_data["max_speed_kmh"]
        if declared.get("regime") and declared != self.entry.get("declared"):
            self.keys["regime"] = declared["regime"]


def rows_wanted(journey: Journey, sent: Any) -> list[int]:
    """The indices of the grid's vehicles. Once it is sent, those that were on screen, even if some are mended since."""
    if sent is None:
        return strangers.wanting_figures(journey)
    return [index for index, entry in enumerate(journey.stored.vehicles) if f"v{entry['id']}-tare_kg" in sent]


class GridForm(forms.Form):
    registers = forms.BooleanField(label=_("Save those that are given a type to the register"), required=False)

    def __init__(self, data: Any, journey: Journey, indices: list[int], *, may_register: bool) -> None:
        super().__init__(data)
        types = {each.code: each for each in VehicleType.objects.all()[:200]}
        self.rows = [GridRow(data, journey, index, types) for index in indices[:MOST_ROWS]]
        self.further_rows = max(len(indices) - MOST_ROWS, 0)
        if not (types and may_register):
            del self.fields["registers"]

    def __iter__(self) -> Iterator[forms.BoundField]:
        """The fields of its rows too."""
        for row in self.rows:
            yield from row
        yield from super().__iter__()

    def clean(self) -> None:
        faulty = [row for row in self.rows if not row.is_valid()]
        if faulty:
            raise forms.ValidationError(_("Nothing was saved. Mend the figures that are marked."))
