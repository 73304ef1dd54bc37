"""A form that another agent's change overtook keeps what its user changed, and nothing else."""

import json
from typing import Any

from django import forms
from django.http import QueryDict


def shown_values(form: forms.Form) -> dict[str, str]:
    """What a browser sends back for each field of an unbound form that is left alone."""
    return {field.html_name: _as_sent(field) for field in form}


def merged(sent: QueryDict, present: dict[str, str]) -> QueryDict:
    """`sent["opened"]` holds the `shown_values` that the user started from. Those left alone follow the present."""
    try:
        opened = dict(json.loads(sent.get("opened", "")))
    except (ValueError, TypeError):
        return sent
    data = sent.copy()
    for name, value in present.items():
        if sent.get(name, "") == opened.get(name, ""):
            data[name] = value
    return data


def _as_sent(field: forms.BoundField) -> str:
    value, widget = field.value(), field.field.widget
    if isinstance(widget, forms.CheckboxInput):
        return "on" if value else ""
    text: Any = str(value or "") if isinstance(widget, forms.Select) else widget.format_value(value)
    return text or ""
