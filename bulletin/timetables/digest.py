"""E-mail to the planners: the night's report, or the news that there is none."""

import logging
from smtplib import SMTPDataError, SMTPException, SMTPRecipientsRefused
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.template.loader import render_to_string
from django.utils import translation

from bulletin.timetables import causes
from bulletin.timetables.models import Run, State

logger = logging.getLogger(__name__)


def is_wanted() -> bool:
    return bool(settings.EMAIL_HOST and settings.DIGEST_TO)


def send(run: Run) -> None:
    # The figures of a run that broke off would pass for the whole night's. It gets an alarm instead.
    if run.state == State.FINISHED:
        mail("timetables/digest.txt", {"run": run, "causes": causes.titled(run.main_causes)}, run.get_absolute_url())


def mail(template: str, context: dict[str, Any], page: str) -> None:
    """The template's first line is the subject. It raises OSError unless someone got the message."""
    with translation.override(settings.DIGEST_LANGUAGE):
        text = render_to_string(template, {**context, "address": settings.PUBLIC_URL and settings.PUBLIC_URL + page})
    subject, _, body = text.strip().partition("\n")
    sent = 0
    with get_connection() as server:
        # One message each: of a shared one, Django wouldn't say who was refused.
        for recipient in settings.DIGEST_TO:
            try:
                sent += EmailMessage(subject, body.lstrip("\n") + "\n", to=[recipient], connection=server).send()
            except (SMTPRecipientsRefused, SMTPDataError, ValueError) as error:
                logger.error("The e-mail to %s was refused: %s", recipient, error)
    if not sent:
        raise SMTPException("Every recipient was refused")
