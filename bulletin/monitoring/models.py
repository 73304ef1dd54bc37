from django.db import models
from django.utils import timezone


class BadNight(models.Model):
    """A night whose run broke off or was missed, and what has been done about it."""

    night = models.DateField(unique=True)
    retries = models.PositiveSmallIntegerField(default=0)
    # From when a process may try to send the e-mail. Null once it is sent.
    mail_due_at = models.DateTimeField(null=True, blank=True, default=timezone.now)

    def __str__(self) -> str:
        return self.night.isoformat()
