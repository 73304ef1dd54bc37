from typing import Any

from django import template

from bulletin.timetables import health, runs
from bulletin.timetables.models import Run

register = template.Library()


@register.inclusion_tag("timetables/alarm.html", takes_context=True)
def nightly_alarm(context: template.Context) -> dict[str, Any]:
    """Nothing, unless the last nightly run was missed."""
    return {"nightly": health.nightly_state(), "user": context.get("user"), "csrf_token": context.get("csrf_token")}


@register.filter
def is_standing(run: Run) -> bool:
    return run.moved_at < runs.standing_since()
