"""Sheets to download."""

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_safe

from bulletin.accounts.access import SignedInRequest
from bulletin.exchange import downloads
from bulletin.exchange.views.imports import kind_or_404
from bulletin.formats.sheets import MEDIA_TYPES, Format
from bulletin.trains.models import Train


def format_or_404(extension: str) -> Format:
    for format in MEDIA_TYPES:
        if format == extension:
            return format
    raise Http404


@require_safe
def export(request: SignedInRequest, name: str, extension: str, template: bool = False) -> HttpResponse:
    return downloads.stored(name, kind_or_404(name), format_or_404(extension), template)


@require_safe
def wagon_list(request: SignedInRequest, extension: str, train_id: int | None = None) -> HttpResponse:
    train = None if train_id is None else get_object_or_404(Train, pk=train_id)
    return downloads.wagon_list(train, format_or_404(extension))
