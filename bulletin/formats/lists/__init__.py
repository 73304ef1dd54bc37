"""Wagon lists as yards get them. No Django.

    reading = read_list(content, answers={"column-C": "gross:t"}, look_up=register.look_up)
    reading.open_questions  # What a person must still say. Each has the key of its answer.
    reading.left_out  # What the user must be shown.
    reading.vehicles()  # The data of a `VehicleEntry` for each, or an `InputError` while anything is open.

A file becomes tables of cells (`sources`), in which a header is found (`header`). Each column gets a meaning
(`columns`), each row a role (`rows`), and each vehicle's row becomes an entry (`values`, `entries`).
"""

from bulletin.formats.lists.questions import Question
from bulletin.formats.lists.reading import ListReading, read_list
from bulletin.formats.lists.sources import LIMITS

__all__ = ["LIMITS", "ListReading", "Question", "read_list"]
