"""Building a route: name its ends and any points on the way, look at the way that is found, then save it."""

from collections.abc import Sequence
from typing import NamedTuple

from django import forms
from django.http import HttpRequest
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _

from bulletin.lines.forms import point_field
from bulletin.lines.records import MOST_VIAS, RouteRecord, StepRecord
from bulletin.records.editing import EditForm
from bulletin.web.forms import add_faults
from regles.network import Link, Network, with_reversals
from vehicles.reading.faults import InputError
from vehicles.reading.validation import validate


class Step(NamedTuple):
    link: Link
    reverses: bool
    choices: list[Link]


class RouteForm(EditForm):
    """`steps` is the way as it was last shown. It is saved only if the points are still those that it was found for."""

    code = forms.CharField(label=_("Code"), max_length=40, required=False)
    name = forms.CharField(label=_("Name"), max_length=120, required=False)
    start = point_field(_("Starting point"))
    end = point_field(_("Destination"))

    def __init__(
        self, request: HttpRequest, steps: Sequence[StepRecord] = (), revision: int = 0, **initial: str
    ) -> None:
        super().__init__(request, initial, revision)
        self.network = Network()
        last_via = max((rank for rank in range(1, MOST_VIAS + 1) if self.data.get(f"via{rank}")), default=0)
        self.vias = [f"via{rank}" for rank in range(1, min(last_via + 1, MOST_VIAS) + 1)]
        self.fields.update({name: point_field(_("By way of"), required=False) for name in self.vias})
        given = [(step.section, step.reverses) for step in steps]
        if self.is_bound:
            reversals = request.POST.getlist("reverses")
            given = [(code, str(rank) in reversals) for rank, code in enumerate(request.POST.getlist("section"))]
        links = self.network.links
        self.steps = (
            [self._step(links[code], turns) for code, turns in given] if links.keys() >= dict(given).keys() else []
        )
        if self.steps:
            self.initial.update(start=self.steps[0].link.start, end=self.steps[-1].link.end)
        self.is_new_way = self.is_bound and not (self.steps and request.POST.get("found_for") == self.points_key())

    def _step(self, link: Link, reverses: bool) -> Step:
        return Step(link, reverses, self.network.beside(link))

    def point_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in ("start", *self.vias, "end")]

    def points_key(self) -> str:
        return " → ".join(name for field in self.point_fields() if (name := (field.value() or "").strip()))

    def clean(self) -> None:
        if not self.is_new_way:
            return
        self.steps = []
        if self.errors:
            return
        named = [field.name for field in self.point_fields() if self.cleaned_data[field.name]]
        try:
            way = self.network.way_through([self.cleaned_data[name] for name in named])
        except InputError as error:
            add_faults(self, error, {f"point[{index}]": name for index, name in enumerate(named)})
            return
        self.steps = [self._step(link, reverses) for link, reverses in with_reversals(way)]

    def propose_names(self) -> None:
        """Show what a blank code and name stand for."""
        for name, proposed in self._proposed().items() if self.steps else ():
            self.fields[name].widget.attrs["placeholder"] = proposed

    def _proposed(self) -> dict[str, str]:
        ends = self.steps[0].link.start, self.steps[-1].link.end
        return {"code": "-".join(slugify(end).replace("-", "")[:3].upper() for end in ends), "name": " → ".join(ends)}

    def record(self) -> RouteRecord:
        names = {key: self.cleaned_data[key] or proposed for key, proposed in self._proposed().items()}
        steps = [{"section": step.link.code, "reverses": step.reverses} for step in self.steps]
        return validate(RouteRecord, {**names, "steps": steps})
