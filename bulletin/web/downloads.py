"""Files as HTTP answers."""

from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from bulletin.formats.sheets import MEDIA_TYPES, Format

PDF = "application/pdf"


def attachment(content: bytes, media_type: str, name: str) -> HttpResponse:
    return HttpResponse(content, media_type, headers={"Content-Disposition": content_disposition_header(True, name)})


def sheet_response(content: bytes, format: Format, stem: str) -> HttpResponse:
    return attachment(content, MEDIA_TYPES[format], f"{slugify(stem)}.{format}")


def pdf_response(pdf: bytes, *name: str) -> HttpResponse:
    """Opened in the browser, and never from its cache: a bulletin may have been withdrawn since."""
    disposition = content_disposition_header(as_attachment=False, filename=f"{slugify('-'.join(name))}.pdf")
    return HttpResponse(pdf, PDF, headers={"Content-Disposition": disposition, "Cache-Control": "no-store"})
