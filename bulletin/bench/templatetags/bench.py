from typing import Any

from django import template

from bulletin.bench.models import saved_ratings
from vehicles.i18n import current_language
from vehicles.models import VehicleType
from vehicles.rating.calculation import Step, answers

register = template.Library()

MOST_LISTED = 20


@register.filter
def shown(value: answers.Cell) -> str:
    return answers.shown(value, current_language())


@register.filter
def parts(step: Step) -> list[str]:
    return step.parts(current_language())


@register.inclusion_tag("bench/ratings.html")
def ratings_of(vehicle_type: VehicleType) -> dict[str, Any]:
    """For a type's page."""
    return {"ratings": saved_ratings().filter(type=vehicle_type)[:MOST_LISTED]}
