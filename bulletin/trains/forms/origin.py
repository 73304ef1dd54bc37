"""Where a route starts, and which yards are there."""

from collections.abc import Sequence
from typing import Any

from bulletin.accounts.models import Yard
from bulletin.formats.sheets.cells import words
from regles import network
from regles.models import RouteStep


def first_point(route_code: str, sections: Sequence[Any] = ()) -> str:
    """Of a stored route, or else of a train's own sections. Empty where the first of them isn't stored."""
    if route_code:
        step = RouteStep.objects.filter(route__code=route_code).select_related("section").first()
        return step.section.ends(step.backwards)[0] if step else ""
    code = sections and (sections[0] if isinstance(sections[0], str) else sections[0].get("code"))
    section = network.sections_named([code]).first() if code else None
    return section.ends(section.code != code)[0] if section else ""


def yards_at(point: str) -> list[str]:
    """The codes of the yards that have its name, or have it as their code. A likeness is not enough."""
    wanted = words(point)
    yards = Yard.objects.values_list("code", "name") if wanted else []
    return [code for code, name in yards if wanted in (words(name), words(code))]
