"""Saving an accepted rating as a type's inscription."""

from django.db import transaction
from django.utils import timezone
from pydantic import BaseModel

from bulletin.accounts.models import User
from bulletin.bench.fitting import fitted
from bulletin.bench.models import SavedRating
from bulletin.bench.report import report
from bulletin.journal.recording import actor_name, record
from bulletin.register.changes import TYPES, TypeRecord, save_types
from vehicles.i18n import Message, current_language
from vehicles.models import VehicleType
from vehicles.rating import inscribing
from vehicles.rating.calculation import Answer, Calculation, Rating
from vehicles.reading.faults import quote, refusal
from vehicles.reading.fields import Strict


def rating_of(answer: Answer[BaseModel]) -> Rating:
    if answer.rating is None:
        reason = answer.conclusion.text if answer.conclusion else ""
        raise refusal(Message("This result can't become an inscription. {reason}", reason=reason))
    return answer.rating


@transaction.atomic
def save_rating(user: User | None, calculation: Calculation, given: Strict, code: str, step: int | None) -> SavedRating:
    """The result is worked out again here: no caller hands in a figure."""
    answer = calculation.compute(given)
    rating = rating_of(answer)
    stored = VehicleType.objects.select_for_update().filter(code=code).first()
    if stored is None:
        raise refusal(Message("No type has the code {code}.", code=quote(code)), "type")
    figures = fitted(rating, stored, step)
    markings = inscribing.inscribed(stored.markings, figures)
    save_types(user, [TypeRecord(code=code, name=stored.name or None, markings=markings)])
    stored.refresh_from_db()
    saved = SavedRating(
        type=stored,
        type_code=code,
        calculation=calculation.name,
        inputs=given.model_dump(mode="json", exclude_none=True),
        results=answer.figures.model_dump(mode="json"),
        figures=[list(each) for each in figures],
        markings=markings.as_data(),
        approved_by=actor_name(user),
    )
    moment = timezone.localtime(saved.approved_at).strftime("%Y-%m-%d %H:%M %Z")
    approval = [
        Message("Inscription of the type {code}, rounded down to the tonne", code=code),
        *saved.inscribed,
        Message("Approved by {name}, {moment}", name=saved.approved_by, moment=moment),
    ]
    saved.report = report(calculation, given, answer, current_language(), approval)
    saved.save()
    record(
        user,
        TYPES.kind,
        code,
        Message("Approved a rating of the type {code}: {title}", code=code, title=calculation.title),
    )
    return saved
