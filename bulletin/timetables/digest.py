"""The night's report by e-mail."""

from django.conf import settings
from django.core.mail import send_mail
from django.template.loader import render_to_string
from django.utils import translation

from bulletin.timetables import causes
from bulletin.timetables.models import Run


def is_wanted() -> bool:
    return bool(settings.EMAIL_HOST and settings.DIGEST_TO)


def send(run: Run) -> None:
    context = {
        "run": run,
        "causes": causes.titled(run.main_causes),
        "address": settings.PUBLIC_URL and settings.PUBLIC_URL + run.get_absolute_url(),
    }
    with translation.override(settings.DIGEST_LANGUAGE):
        subject, _, body = render_to_string("timetables/digest.txt", context).strip().partition("\n")
    send_mail(subject, body.lstrip("\n") + "\n", None, settings.DIGEST_TO)
