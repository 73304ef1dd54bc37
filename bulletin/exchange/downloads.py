"""Files as answers, the same for a page and for REST."""

from django.http import HttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from bulletin.exchange.kinds import Kind
from bulletin.exchange.sheets import MEDIA_TYPES, Format
from bulletin.exchange.wagon_lists import write_wagon_list
from bulletin.trains.models import Train


def attachment(content: bytes, media_type: str, name: str) -> HttpResponse:
    return HttpResponse(content, media_type, headers={"Content-Disposition": content_disposition_header(True, name)})


def sheet(content: bytes, format: Format, stem: str) -> HttpResponse:
    return attachment(content, MEDIA_TYPES[format], f"{slugify(stem)}.{format}")


def stored(name: str, kind: Kind, format: Format, template: bool) -> HttpResponse:
    if template:
        return sheet(kind.template(format), format, name)
    return sheet(kind.export(format), format, f"{name} {timezone.localdate()}")


def wagon_list(train: Train | None, format: Format) -> HttpResponse:
    """With no train, the template. A train's list is as it leaves its yard, with weighed loads in place of declared."""
    if train is None:
        return sheet(write_wagon_list([], format), format, "wagons")
    entries = [
        {**entry, "load_kg": entry.get("weighed_load_kg", entry.get("load_kg"))}
        for entry in train.entries()
        if not entry.get("joins_before")
    ]
    return sheet(write_wagon_list(entries, format), format, f"{train.number} {train.date}")
