"""The systems to tell, and the queue of messages to each."""

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bulletin.timetables.models import Run
from bulletin.webhooks import addresses
from vehicles.constraints import filled, one_of
from vehicles.i18n import DEFAULT_LANGUAGE, LANGUAGES

TEST = "webhook.test"


class Receiver(models.Model):
    name = models.CharField(max_length=120, unique=True)
    # It may hold a key: show `shown_address`.
    address = models.CharField(max_length=addresses.LONGEST)
    language = models.CharField(max_length=2, default=DEFAULT_LANGUAGE)
    # Not hashed, since each attempt is signed with it.
    secret = models.CharField(max_length=100)
    secret_made_at = models.DateTimeField(default=timezone.now)
    former_secret = models.CharField(max_length=100, blank=True)
    # Its queue still fills.
    is_paused = models.BooleanField(default=False)
    # Of the last event that was queued, as the feed stores it: a restore doesn't move it.
    feed_position = models.PositiveBigIntegerField()
    # Set by whoever is sending to it. After that time, the sender is taken for dead.
    held_until = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["name"]
        constraints = [filled("name"), filled("secret"), one_of("language", LANGUAGES)]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("webhooks:deliveries", args=[self.pk])

    @property
    def shown_address(self) -> str:
        return addresses.without_query(self.address)


class KnownEnding(models.Model):
    """The end of a run that is not to be queued again. No cursor would do, since runs end in any order."""

    receiver = models.ForeignKey(Receiver, models.CASCADE, related_name="known_endings")
    run = models.ForeignKey(Run, models.CASCADE, related_name="+")
    ended_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"#{self.run_id}"


class State(models.TextChoices):
    WAITING = "waiting", _("To be sent")
    DELIVERED = "delivered", _("Delivered")
    # Only a test fails: any other message waits.
    FAILED = "failed", _("Not delivered")
    SKIPPED = "skipped", _("Skipped")
    WITHHELD = "withheld", _("Withheld after a restore")


class Problem(models.TextChoices):
    """Why an attempt had no answer."""

    UNKNOWN_HOST = "unknown-host", _("The host's name is unknown")
    FORBIDDEN_HOST = "forbidden-host", _("The host's name leads to a forbidden address")
    UNREACHABLE = "unreachable", _("The connection failed")
    CERTIFICATE = "certificate", _("The certificate is not trusted")
    TLS = "tls", _("TLS failed")
    TOO_SLOW = "too-slow", _("No answer in time")
    NOT_HTTP = "not-http", _("The answer is missing, or is not HTTP")


class Delivery(models.Model):
    """A message to one receiver. Those that wait go in the order of their ids."""

    receiver = models.ForeignKey(Receiver, models.CASCADE, related_name="deliveries")
    message_id = models.CharField(max_length=40)
    type = models.CharField(max_length=40)
    # A bulletin's reference, or a run's number.
    subject = models.CharField(max_length=40, blank=True)
    # Text, so that every attempt sends the same bytes.
    body = models.TextField()
    happened_at = models.DateTimeField()
    state = models.CharField(max_length=10, choices=State.choices, default=State.WAITING)
    attempts = models.PositiveIntegerField(default=0)
    retry_at = models.DateTimeField(null=True, blank=True)
    # Of the last attempt.
    tried_at = models.DateTimeField(null=True, blank=True)
    status = models.PositiveSmallIntegerField(null=True, blank=True)
    problem = models.CharField(max_length=20, choices=Problem.choices, blank=True)
    # When it stopped waiting.
    settled_at = models.DateTimeField(null=True, blank=True, db_index=True)

    class Meta:
        ordering = ["pk"]
        constraints = [one_of("state", State.values)]
        indexes = [
            models.Index(fields=["receiver", "state", "id"], name="deliveries_in_turn"),
            models.Index(fields=["receiver", "type", "state"], name="deliveries_of_a_type"),
        ]

    def __str__(self) -> str:
        return f"{self.type} {self.subject}".strip()

    @property
    def was_redirected(self) -> bool:
        return self.status is not None and 300 <= self.status < 400


def queued() -> models.QuerySet[Delivery]:
    """Oldest first. A test is no part of the queue."""
    return Delivery.objects.filter(state=State.WAITING).exclude(type=TEST)


def waiting_tests() -> models.QuerySet[Delivery]:
    return Delivery.objects.filter(state=State.WAITING, type=TEST)
