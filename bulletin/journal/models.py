from django.db import models
from django.utils import timezone

from vehicles.i18n import current_language


class Entry(models.Model):
    """One thing that someone did. It copies the names that it shows, so it outlives what it speaks of."""

    at = models.DateTimeField(default=timezone.now)
    actor = models.CharField(max_length=320)
    kind = models.CharField(max_length=20)
    key = models.CharField(max_length=120)
    text_fr = models.TextField()
    text_en = models.TextField()
    changes = models.JSONField(default=dict)

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["kind", "key"])]

    def __str__(self) -> str:
        return self.text_fr if current_language() == "fr" else self.text_en
