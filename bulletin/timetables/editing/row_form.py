"""One entry of a plan's consist, as a row of its form."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from bulletin.timetables.editing.fields import VehiclesField, offer
from bulletin.timetables.editing.replacing import in_its_place
from bulletin.timetables.files.spelling import Speller
from bulletin.timetables.records import PlannedVehicle
from bulletin.trains.display.words import BRAKE_STATES
from bulletin.trains.forms.figures import LoadField
from bulletin.web.forms import NumberField
from vehicles import numbers
from vehicles.markings import KG_PER_TONNE, LEVERS, REGIMES

SETTINGS = ("load_kg", "regime", "lever", "brake_state")


class VehicleRow(forms.Form):
    rank = NumberField(label=_("Rank"), required=False)
    load_kg = LoadField(label=_("Load (t)"), required=False)
    regime = forms.ChoiceField(
        label=_("Regime"), required=False, choices=[("", "—"), *zip(REGIMES, REGIMES, strict=True)]
    )
    lever = forms.ChoiceField(label=_("Vide-chargé lever"), required=False)
    brake_state = forms.ChoiceField(label=_("Brake"), required=False)

    def __init__(self, data: QueryDict | None, index: int, planned: PlannedVehicle | None, speller: Speller) -> None:
        self.index, self._entry = index, planned.as_data() if planned else {}
        load_t = None if planned is None or planned.load_kg is None else Decimal(planned.load_kg) / KG_PER_TONNE
        initial = {**self._entry, "rank": index + 1, "name": _name(planned), "load_kg": load_t}
        super().__init__(data, initial=initial, prefix=f"v{index}")
        self.fields["name"] = VehiclesField(speller, {_name(planned): _naming(self._entry)}, label=_("Vehicles"))
        offer(self, "lever", [("", "—"), *((key, str(label)) for key, label in LEVERS.items())])
        offer(self, "brake_state", [(key, str(label)) for key, label in BRAKE_STATES.items()])
        self.order_fields(["rank", "name"])

    @property
    def has_more(self) -> bool:
        """Whether the plan says more of it than this row shows."""
        return not self._entry.keys() <= {*_naming(self._entry), *SETTINGS}

    @property
    def place(self) -> tuple[Decimal | int, int]:
        """A row that is given another's rank takes its place, whichever way it moves."""
        rank, was = self.cleaned_data["rank"], self.index + 1
        return (was, 0) if rank is None else (rank, (rank > was) - (rank < was))

    def clean(self) -> None:
        data = self.cleaned_data
        if not self._entry and data.get("name") == {} and data.get("load_kg") is not None:
            self.add_error("name", _("Which vehicle has this load?"))

    def entry(self, drawn: Sequence["VehicleRow"]) -> dict[str, Any]:
        """What the plan says of a numbered vehicle follows it to whichever row now names it."""
        named, settings = self.cleaned_data["name"], {name: self.cleaned_data[name] for name in SETTINGS}
        rows = [self, *drawn] if "number" in named else [self]
        if same := next((row for row in rows if _identity(row._entry) == _identity(named)), None):
            kept = same._entry | {"count": named.get("count", 1)}
        else:
            kept = in_its_place(self._entry, named)
        return {key: value for key, value in (kept | settings).items() if value not in ("", None)}


def _naming(entry: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in entry.items() if key in ("number", "type", "count")}


def _identity(entry: dict[str, Any]) -> tuple[str | None, str]:
    return entry.get("type"), numbers.key(entry.get("number", ""))


def _name(planned: PlannedVehicle | None) -> str:
    if planned is None:
        return ""
    return f"{planned.count} × {planned.type}" if planned.type else numbers.display(planned.number)
