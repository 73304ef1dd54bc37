import datetime
import uuid

from django.conf import settings
from django.db import models
from django.utils import timezone

KEPT_FOR = datetime.timedelta(days=1)


class Upload(models.Model):
    """A file between its preview and its confirmation. A person has at most one of each kind."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=20)
    name = models.CharField(max_length=255, blank=True)
    content = models.BinaryField()
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name


class ListLayout(models.Model):
    """The meanings and units that people gave to the columns of wagon lists with these headers. Never a figure."""

    signature = models.CharField(max_length=64, unique=True)
    # By a column's letters, its answer as `lists.meanings.name_of` spells it.
    columns = models.JSONField(default=dict)
    changed_by = models.CharField(max_length=320)

    def __str__(self) -> str:
        return self.signature
