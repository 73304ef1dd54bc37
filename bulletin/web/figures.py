"""Filters for figures, available in every template."""

import datetime
import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django import template
from django.utils import dateformat, timezone
from django.utils.html import escape
from django.utils.safestring import SafeString

from bulletin.web import labels
from regles.engine.figures import Wording
from vehicles import numbers
from vehicles.i18n import current_language, format_number
from vehicles.markings import KG_PER_TONNE

register = template.Library()

UNKNOWN = "—"
UNBROKEN = re.compile(r"(?:n°\s|no\.\s)?\d\d \d\d \d{4} \d{3}-\d|\d+ (?:km/h|t|m)\b")

register.filter(labels.field_name)
register.filter(labels.plain)


@register.filter
def figure(value: object) -> str:
    """1 227,5 or 1,227.5; a dash for what is unknown."""
    return format_number(value, current_language()) if isinstance(value, (int, Decimal, float)) else UNKNOWN


@register.filter
def tonnes(mass_kg: object) -> str:
    """A mass in kg as tonnes, with every digit."""
    return figure(Decimal(mass_kg) / KG_PER_TONNE) if isinstance(mass_kg, int) else UNKNOWN


@register.filter
def vehicle_number(number: str) -> str:
    return numbers.display(number)


@register.filter
def sentence(message: object) -> SafeString:
    """A text in which no vehicle number, and no figure with its unit, is cut at the end of a line."""
    return SafeString(UNBROKEN.sub(r'<span class="nowrap">\g<0></span>', escape(message)))


@register.filter
def wording(text: Wording) -> str:
    return text.render(current_language())


@register.filter
def at(mapping: Mapping[Any, Any], key: object) -> Any:
    return mapping.get(key, "")


@register.filter(expects_localtime=True)
def day(value: datetime.date | None) -> str:
    """12 janv. 2027. The month is a word, so that no reader swaps it with the day."""
    return _dated(value, "j M Y")


@register.filter(expects_localtime=True)
def moment(value: datetime.datetime | None) -> str:
    return _dated(value, "j M Y, H:i")


def moment_in_figures(value: datetime.datetime) -> str:
    """2027-01-12 06:30, in local time. It suits a message that is worded in both languages."""
    return f"{timezone.localtime(value):%Y-%m-%d %H:%M}"


def _dated(value: datetime.date | None, pattern: str) -> str:
    if not value:
        return UNKNOWN
    return dateformat.format(value, pattern.replace("M", "N") if current_language() == "fr" else pattern)
