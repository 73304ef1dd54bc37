"""PDFs as answers, for the pages and for REST."""

from django.http import HttpResponse

from bulletin.issued.issuing import particulars
from bulletin.issued.models import Bulletin
from bulletin.issued.pdf import Layout, draft_pdf
from bulletin.issued.states import READINGS, Reading
from bulletin.trains.brake_tests import standing
from bulletin.trains.journeys import Journey, leg_of
from bulletin.web.conflicts import ConflictError
from bulletin.web.downloads import pdf_response
from vehicles.i18n import Message


def draft_of(journey: Journey, leg_number: int, language: str, layout: Layout = "bulletin") -> HttpResponse:
    leg = leg_of(journey, leg_number)
    pdf = draft_pdf(leg.assessment, language, particulars(journey, leg, standing(journey, leg)), layout)
    return pdf_response(pdf, Message("draft").render(language), journey.stored.number)


def sealed_pdf(bulletin: Bulletin, state: Reading, language: str, layout: Layout = "bulletin") -> HttpResponse:
    """The bytes never change, so the file's name and a header say what has become of it."""
    if layout == "bulletin":
        pdf, variant = bulletin.printouts.get(language=language).pdf, language
    elif hasattr(bulletin, "international_sheet"):
        pdf, variant = bulletin.international_sheet.pdf, layout
    else:
        raise ConflictError(Message("This bulletin was sealed with no international brake sheet."))
    ending = "" if state == "valid" else READINGS[state].render(language)
    response = pdf_response(bytes(pdf), "bulletin", bulletin.reference, variant, ending)
    response["Bulletin-State"] = "outdated" if state == "ended" else state
    return response
