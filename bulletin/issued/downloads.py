"""PDFs as answers, for the pages and for REST."""

from django.http import HttpResponse

from bulletin.issued.issuing import particulars
from bulletin.issued.models import Bulletin
from bulletin.issued.pdf import draft_pdf
from bulletin.issued.states import READINGS, Reading
from bulletin.trains.brake_tests import standing
from bulletin.trains.journeys import Journey, leg_of
from bulletin.web.downloads import pdf_response
from vehicles.i18n import Message


def draft_of(journey: Journey, leg_number: int, language: str) -> HttpResponse:
    leg = leg_of(journey, leg_number)
    pdf = draft_pdf(leg.assessment, language, particulars(journey, leg, standing(journey, leg)))
    return pdf_response(pdf, Message("draft").render(language), journey.stored.number)


def sealed_pdf(bulletin: Bulletin, state: Reading, language: str) -> HttpResponse:
    """The bytes never change, so the file's name and a header say what has become of it."""
    pdf = bytes(bulletin.printouts.get(language=language).pdf)
    ending = "" if state == "valid" else READINGS[state].render(language)
    response = pdf_response(pdf, "bulletin", bulletin.reference, language, ending)
    response["Bulletin-State"] = "outdated" if state == "ended" else state
    return response
