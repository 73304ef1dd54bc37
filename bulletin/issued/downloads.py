"""PDFs as answers, for the pages and for REST."""

from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from bulletin.issued.models import Bulletin
from bulletin.issued.states import STATES, State

PDF = "application/pdf"


def pdf_response(pdf: bytes, *name: str) -> HttpResponse:
    disposition = content_disposition_header(as_attachment=False, filename=f"{slugify('-'.join(name))}.pdf")
    return HttpResponse(pdf, PDF, headers={"Content-Disposition": disposition, "Cache-Control": "no-store"})


def sealed_pdf(bulletin: Bulletin, state: State, language: str) -> HttpResponse:
    """The bytes never change, so the file's name and a header say what has become of it."""
    pdf = bytes(bulletin.printouts.get(language=language).pdf)
    ending = "" if state == "valid" else STATES[state].render(language)
    response = pdf_response(pdf, "bulletin", bulletin.reference, language, ending)
    response["Bulletin-State"] = state
    return response
