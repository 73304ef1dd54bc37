"""Reading a gradient profile from a file: a spreadsheet, or JSON. No Django."""

from bulletin.formats.sheets.grid import is_workbook
from bulletin.lines.surveys.documents import read_document
from bulletin.lines.surveys.sheet import read_profile_sheet
from bulletin.lines.surveys.survey import LIMITS, Survey
from vehicles.reading.text import decode

__all__ = ["LIMITS", "Survey", "read_survey"]


def read_survey(content: bytes | str) -> Survey:
    """The whole profile, or an `InputError` with every fault and its place."""
    LIMITS.check_size(len(content))
    if not is_workbook(content):
        text = (content if isinstance(content, str) else decode(content)).lstrip("\ufeff")
        if text.lstrip().startswith("{"):
            return read_document(text)
    return Survey(read_profile_sheet(content))
