"""The checklist that leads a new site's administrator to a first bulletin."""

from typing import NamedTuple

from django import template
from django.urls import reverse
from django.utils.translation import gettext as _

from bulletin.accounts.models import Yard
from bulletin.issued.models import Bulletin
from bulletin.trains.models import Train
from regles.models import LineSection, Route
from vehicles.models import Vehicle

register = template.Library()


class Step(NamedTuple):
    title: str
    hint: str
    is_done: bool
    links: dict[str, str]
    """Addresses by their label; the likeliest first."""


@register.simple_tag
def first_steps() -> dict[str, object] | None:
    """None once a bulletin has been issued."""
    if Bulletin.objects.exists():
        return None
    train = Train.objects.order_by("-changed_at").first()

    def importing(kind: str) -> dict[str, str]:
        return {_("Import a spreadsheet"): reverse("exchange:imports", query={"kind": kind})}

    steps = [
        Step(
            _("Add a yard"),
            _("A yard is where trains are formed. Each numbers its own bulletins."),
            Yard.objects.exists(),
            {_("Add a yard"): reverse("accounts:yards")},
        ),
        Step(
            _("Load the vehicles"),
            _("The register holds what is painted on each locomotive and wagon."),
            Vehicle.objects.exists(),
            {**importing("vehicles"), _("Register one vehicle"): reverse("register:new-vehicle")},
        ),
        Step(
            _("Describe the lines"),
            _("Enter the sections with their gradients and speeds, then join them into a route."),
            Route.objects.exists(),
            {_("Make a route"): reverse("lines:new-route")}
            if LineSection.objects.exists()
            else {**importing("sections"), _("Enter one section"): reverse("lines:new-section")},
        ),
        Step(
            _("Compose a first train"),
            _("Choose its route and rule book, then add its vehicles from head to tail."),
            train is not None,
            {_("New train"): reverse("trains:new")},
        ),
        Step(
            _("Issue its bulletin"),
            _("Once the train may leave, record its brake test and issue the bulletin."),
            False,
            {_("Open the train"): train.get_absolute_url()} if train else {},
        ),
    ]
    return {"steps": steps, "next": next(step for step in steps if not step.is_done)}
