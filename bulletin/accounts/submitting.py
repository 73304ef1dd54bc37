"""The steps that each form of this app goes through."""

from collections.abc import Iterator
from contextlib import contextmanager

from django import forms
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render

from bulletin.web.conflicts import ConflictError
from bulletin.web.forms import add_faults
from vehicles.reading.faults import InputError

FORM_METHODS = ["GET", "HEAD", "POST"]


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


@contextmanager
def refusals_on(form: forms.Form) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        add_faults(form, error)
    except ConflictError as error:
        form.add_error(None, str(error.message))


def form_page(request: HttpRequest, template: str, form: forms.Form, **context: object) -> HttpResponse:
    return render(request, template, {"form": form, **context}, status=422 if form.errors else 200)
