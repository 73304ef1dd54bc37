"""Exports and templates, as the pages and REST both give them."""

from django.http import HttpResponse
from django.utils import timezone

from bulletin.downloads import sheet_response
from bulletin.exchange.kinds import Kind
from bulletin.exchange.sheets import Format
from bulletin.exchange.wagon_lists import write_wagon_list
from bulletin.trains.models import Train


def stored(name: str, kind: Kind, format: Format, template: bool) -> HttpResponse:
    if template:
        return sheet_response(kind.template(format), format, name)
    return sheet_response(kind.export(format), format, f"{name} {timezone.localdate()}")


def wagon_list(train: Train | None, format: Format) -> HttpResponse:
    """With no train, the template. A train's list is as it leaves its yard, with weighed loads in place of declared."""
    if train is None:
        return sheet_response(write_wagon_list([], format), format, "wagons")
    entries = [
        {**entry, "load_kg": entry.get("weighed_load_kg", entry.get("load_kg"))}
        for entry in train.entries()
        if not entry.get("joins_before")
    ]
    return sheet_response(write_wagon_list(entries, format), format, f"{train.number} {train.date}")
