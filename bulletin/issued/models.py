"""Every table here is sealed: the database refuses to change or delete a row."""

from functools import cached_property
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone

from bulletin.accounts.models import User, Yard
from bulletin.issued.content import Content, read_content
from bulletin.trains.models import Train
from vehicles.constraints import filled, one_of
from vehicles.i18n import LANGUAGES


class KeptBook(models.Model):
    """A rule book as bulletins were issued under it. A shipped book may differ in a later release."""

    sha256 = models.CharField(max_length=64, primary_key=True)
    content = models.TextField()

    def __str__(self) -> str:
        return self.sha256


class Bulletin(models.Model):
    """`content` is the bulletin, and `sha256` its hash. The other columns repeat parts of it, for look-up."""

    yard = models.ForeignKey(Yard, models.PROTECT, related_name="bulletins")
    number = models.PositiveIntegerField()
    reference = models.CharField(max_length=32, db_index=True)
    train = models.ForeignKey(Train, models.PROTECT, related_name="bulletins")
    train_number = models.CharField(max_length=40)
    date = models.DateField(db_index=True)
    departure = models.DateTimeField()
    leg_start = models.PositiveSmallIntegerField()
    leg_name = models.TextField()
    verdict = models.CharField(max_length=10)
    speed_kmh = models.PositiveSmallIntegerField()
    fingerprint = models.CharField(max_length=64)
    supersedes = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="successor")
    book = models.ForeignKey(KeptBook, models.PROTECT, related_name="bulletins")
    # The unguessable part of the address in the QR code.
    code = models.CharField(max_length=32, unique=True)
    issued_at = models.DateTimeField(db_index=True)
    issued_by = models.CharField(max_length=320)
    # Text, since a JSON column doesn't give back the bytes that were hashed.
    content = models.TextField()
    sha256 = models.CharField(max_length=64)

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(fields=["yard", "number"], name="one_bulletin_of_a_number_a_yard"),
            one_of("verdict", ["compliant", "restricted"]),
        ]

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return reverse("issued:detail", args=[self.pk])

    @cached_property
    def kept(self) -> Content:
        return read_content(self.content)

    @staticmethod
    def columns_of(content: Content) -> dict[str, Any]:
        result = content.results["en"]
        return {
            "number": content.number,
            "reference": content.reference,
            "train_number": content.train["number"],
            "date": content.departure.date(),
            "departure": content.departure,
            "leg_start": content.leg.start,
            "leg_name": content.leg.name,
            "verdict": result["verdict"],
            "speed_kmh": result["speed_kmh"],
            "fingerprint": content.fingerprint,
            "book_id": content.book_sha256,
            "code": content.state_url.rpartition("/")[2],
            "issued_at": content.issued_at,
            "issued_by": content.issued_by,
        }


class Printout(models.Model):
    bulletin = models.ForeignKey(Bulletin, models.PROTECT, related_name="printouts")
    language = models.CharField(max_length=2)
    pdf = models.BinaryField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["bulletin", "language"], name="one_printout_a_language"),
            one_of("language", LANGUAGES),
        ]

    def __str__(self) -> str:
        return f"{self.bulletin_id} ({self.language})"


class InternationalSheet(models.Model):
    """The second layout of a bulletin, in both languages at once. An older bulletin has none."""

    bulletin = models.OneToOneField(Bulletin, models.PROTECT, related_name="international_sheet")
    pdf = models.BinaryField()

    def __str__(self) -> str:
        return str(self.bulletin_id)


class Acceptance(models.Model):
    """A driver took the bulletin while it was valid. A driver who relieves them accepts it too."""

    bulletin = models.ForeignKey(Bulletin, models.PROTECT, related_name="acceptances")
    driver = models.ForeignKey(User, models.PROTECT, related_name="acceptances")
    # The driver's name as it was then.
    by = models.CharField(max_length=320)
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["bulletin", "driver"], name="one_acceptance_a_driver")]

    def __str__(self) -> str:
        return self.by


class Withdrawal(models.Model):
    bulletin = models.OneToOneField(Bulletin, models.PROTECT, related_name="withdrawal")
    reason = models.CharField(max_length=1000)
    at = models.DateTimeField(default=timezone.now)
    by = models.CharField(max_length=320)

    class Meta:
        constraints = [filled("reason")]

    def __str__(self) -> str:
        return self.reason


class Event(models.Model):
    """A line of the feed: a bulletin came into a state. Positions have no gap, and follow the order of commits."""

    position = models.PositiveBigIntegerField(primary_key=True)
    bulletin = models.ForeignKey(Bulletin, models.PROTECT, related_name="events")
    kind = models.CharField(max_length=10)
    # "ended" on an outdating that is no alarm: the train's run is over.
    reason = models.CharField(max_length=10, blank=True, default="")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["position"]
        constraints = [
            one_of("kind", ["issued", "outdated", "reinstated", "superseded", "withdrawn"]),
            one_of("reason", ["", "ended"]),
        ]

    def __str__(self) -> str:
        return f"{self.position}: {self.kind}"


class Restore(models.Model):
    """A restore after which work may be missing, and where the numbering and the feed went on from."""

    at = models.DateTimeField()
    backup_taken_at = models.DateTimeField()
    # The last number that the backup held, by the id of each yard that had any.
    last_numbers = models.JSONField()
    # Every yard's next number, even that of a yard that is created later.
    first_number = models.PositiveIntegerField()
    # Added to each position that the feed shows. No cursor from before the restore is above it.
    feed_offset = models.PositiveBigIntegerField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.at.isoformat()
