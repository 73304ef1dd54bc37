"""Exports and templates, as the pages and REST both give them."""

from django.http import HttpResponse
from django.utils import timezone

from bulletin.exchange.kinds import Kind
from bulletin.formats.sheets import Format
from bulletin.formats.wagon_lists import write_wagon_list
from bulletin.trains.core.loads import with_tare
from bulletin.trains.models import Train
from bulletin.web.downloads import sheet_response


def stored(name: str, kind: Kind, format: Format, template: bool) -> HttpResponse:
    if template:
        return sheet_response(kind.template(format), format, name)
    return sheet_response(kind.export(format), format, f"{name} {timezone.localdate()}")


def wagon_list(train: Train | None, format: Format) -> HttpResponse:
    """With no train, the template. A train's list has the vehicles of every leg, and weighed loads for declared."""
    if train is None:
        return sheet_response(write_wagon_list([], format), format, "wagons")
    entries = [
        {**with_tare(entry), "load_kg": entry["weighed_load_kg"]} if "weighed_load_kg" in entry else entry
        for entry in train.entries()
    ]
    return sheet_response(write_wagon_list(entries, format), format, f"{train.number} {train.date}")
