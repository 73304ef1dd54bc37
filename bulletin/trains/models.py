import datetime
from typing import Any

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from bulletin.accounts.models import Yard
from bulletin.journal.models import Entry
from bulletin.trains.core.entries import OWN_KEYS as OWN_KEYS
from bulletin.trains.core.entries import as_given
from bulletin.trains.core.ticks import TICK_KINDS
from bulletin.trains.coupling import is_one_person, name_of_test
from regles.engine.brake_tests import TEST_KINDS
from regles.models import Route
from vehicles import numbers
from vehicles.constraints import filled, one_of, within
from vehicles.i18n import Message, current_language

HEADING = (
    *("number", "departure", "rulebook", "category", "braking", "speed_kmh", "required_percent"),
    *("route_id", "sections", "borders"),
)


class Train(models.Model):
    """What the yard has said of a train. Its verdict is never stored: see `journeys.judge`."""

    yard = models.ForeignKey(Yard, models.PROTECT, related_name="trains")
    number = models.CharField(max_length=40)
    departure = models.DateTimeField(db_index=True)
    # The local day of its planned departure. `life` says which days choose its rule book and its limits.
    date = models.DateField()
    rulebook = models.CharField(max_length=40)
    category = models.CharField(max_length=40)
    braking = models.CharField(max_length=2, blank=True)
    speed_kmh = models.PositiveSmallIntegerField(null=True, blank=True)
    # Either a stored route, or sections as a train document gives them.
    route = models.ForeignKey(Route, models.PROTECT, null=True, blank=True, related_name="trains")
    sections = models.JSONField(default=list, blank=True)
    # Those that it states, as a train document gives them. Its sections' networks may call for others.
    borders = models.JSONField(default=list, blank=True)
    required_percent = models.PositiveSmallIntegerField(null=True, blank=True)
    # From head to tail at departure: each is a `records.TrainVehicle`, with `OWN_KEYS`.
    vehicles = models.JSONField(default=list, blank=True)
    revision = models.PositiveIntegerField(default=1)
    # The last revision in which the brake pipe was cut by a cock.
    cock_revision = models.PositiveIntegerField(default=0)
    # Set only when someone says so.
    departed_at = models.DateTimeField(null=True, blank=True, db_index=True)
    arrived_at = models.DateTimeField(null=True, blank=True)
    # The hash of the `KeptBook` that it left under, and its book and category then, as `rfn/MA100`.
    departed_under = models.CharField(max_length=64, blank=True, default="")
    departed_as = models.CharField(max_length=81, blank=True, default="")
    # By section code, its `NetworkBooks` then, or null.
    departed_networks = models.JSONField(default=dict, blank=True)
    # The numbers of its bulletins that were no longer valid then.
    bulletins_left_behind = models.JSONField(default=list, blank=True)
    # It has left, and a bulletin set its handles for a border. They stay so even if it never gets there.
    is_set_for_a_border = models.BooleanField(default=False)
    # Names the order of its vehicles and all that led to it: see `core.ticks.composition_after`.
    composition = models.CharField(max_length=32, blank=True, default="")
    # How many of its `queued_changes` await a decision. While there is one, no bulletin of it is valid.
    undecided_changes = models.PositiveIntegerField(default=0)
    changed_at = models.DateTimeField(default=timezone.now)
    changed_by = models.CharField(max_length=320)

    class Meta:
        ordering = ["departure", "pk"]
        constraints = [
            filled("number"),
            one_of("braking", ["", "G", "P", "LL"]),
            within("speed_kmh", 5, 350),
            within("required_percent", 1, 250),
            models.UniqueConstraint(fields=["yard", "number", "date"], name="one_train_of_a_number_a_day"),
            models.CheckConstraint(
                condition=Q(route__isnull=False, sections=[]) | (Q(route__isnull=True) & ~Q(sections=[])),
                name="train_has_route_or_sections",
            ),
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("trains:composer", args=[self.pk])

    def entries(self) -> list[dict[str, Any]]:
        """The vehicles as they were given."""
        return as_given(self.vehicles)

    def vehicles_by_key(self) -> dict[str, dict[str, Any]]:
        """The key is the same however a number is spelled."""
        return {numbers.key(entry["number"]): entry for entry in self.vehicles}


class Listing(models.Model):
    """A vehicle of a train, with what that train says of it, so that another train finds it by its number."""

    train = models.ForeignKey(Train, models.CASCADE, related_name="listings")
    vehicle_id = models.PositiveBigIntegerField()
    key = models.CharField(max_length=120, db_index=True)
    halves_braking = models.PositiveSmallIntegerField()
    # When this train last said that the brake does less.
    weakened_at = models.DateTimeField(null=True, blank=True)
    load_kg = models.PositiveIntegerField(null=True, blank=True)
    is_weighed = models.BooleanField(default=False)
    # One that is taken out keeps its row, since Undo may bring it back with its brake test.
    is_taken_out = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"{self.train_id}: {self.key}"


class UndoStep(models.Model):
    """A train as it was before one change."""

    train = models.ForeignKey(Train, models.CASCADE, related_name="undo_steps")
    revision = models.PositiveIntegerField()
    state = models.JSONField()
    change = models.ForeignKey(Entry, models.CASCADE, null=True, related_name="+")

    class Meta:
        ordering = ["-revision"]

    def __str__(self) -> str:
        return f"{self.train_id}@{self.revision}"


class BrakeTest(models.Model):
    """A test that was passed, with the train as it then stood."""

    train = models.ForeignKey(Train, models.CASCADE, related_name="brake_tests")
    leg_start = models.PositiveSmallIntegerField()
    revision = models.PositiveIntegerField()
    kind = models.CharField(max_length=12)
    # By language, where its book had its own name for that kind.
    names = models.JSONField(default=dict, blank=True)
    applied_by = models.CharField(max_length=120)
    watched_by = models.CharField(max_length=120)
    # A `Coupled` for each vehicle that the test vouched for. Its `disturbances` take from that.
    consist = models.JSONField()
    # The numbers of those that were watched.
    watched = models.JSONField()
    at = models.DateTimeField(default=timezone.now)
    recorded_by = models.CharField(max_length=320)
    # For a test that was ticked brake by brake: each `KeptTick`, and the time of the first.
    ticks = models.JSONField(default=list, blank=True)
    began_at = models.DateTimeField(null=True, blank=True)
    voided_at = models.DateTimeField(null=True, blank=True)
    voided_by = models.CharField(max_length=320, blank=True, default="")
    # By language.
    void_reasons = models.JSONField(default=dict, blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [one_of("kind", TEST_KINDS), filled("applied_by"), filled("watched_by")]

    def __str__(self) -> str:
        return str(self.label)

    @property
    def label(self) -> Message:
        return name_of_test(self.kind, self.names)

    @property
    def made_at(self) -> datetime.datetime:
        """Its age counts from then. A device may have sent it long after."""
        return self.began_at or self.at

    @property
    def void_reason(self) -> str:
        return str(self.void_reasons.get(current_language(), ""))

    @property
    def is_by_one_person(self) -> bool:
        return is_one_person(self.applied_by, self.watched_by)


class Disturbance(models.Model):
    """What a test has lost since it was passed: a `regles.engine.brake_tests.Since`."""

    test = models.ForeignKey(BrakeTest, models.CASCADE, related_name="disturbances")
    # The train whose change brought it: the test's own, or another that lists the same vehicle.
    origin = models.ForeignKey(Train, models.SET_NULL, null=True, blank=True, related_name="+")
    # The revision of that train whose undoing takes it back. Empty where nothing does.
    revision = models.PositiveIntegerField(null=True, blank=True)
    changes = models.JSONField(default=list)
    uncoupled = models.JSONField(default=list)
    # Pairs of an id and the halves still braking.
    weakened = models.JSONField(default=list)

    def __str__(self) -> str:
        return f"{self.test_id}@{self.revision}"


class Incident(models.Model):
    """A brake isolated on the line, with the answer that was given then."""

    train = models.ForeignKey(Train, models.PROTECT, related_name="incidents")
    vehicle_id = models.PositiveBigIntegerField()
    vehicle_number = models.CharField(max_length=40)
    brake_state_before = models.CharField(max_length=10)
    section = models.CharField(max_length=120)
    # By language: see `incidents.outcome_as_data`.
    outcomes = models.JSONField()
    # Of the leg as the incident left it. The answer holds for no other.
    fingerprint = models.CharField(max_length=64, default="")
    at = models.DateTimeField(default=timezone.now)
    declared_by = models.CharField(max_length=320)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.vehicle_number}, {self.section}"

    @property
    def outcome(self) -> dict[str, Any]:
        outcome: dict[str, Any] = self.outcomes[current_language()]
        return outcome


class Tick(models.Model):
    """A `core.ticks.Ticked`. Those of a brake test move to it when it is recorded."""

    train = models.ForeignKey(Train, models.CASCADE, related_name="ticks")
    leg_start = models.PositiveSmallIntegerField()
    kind = models.CharField(max_length=10)
    key = models.CharField(max_length=120)
    composition = models.CharField(max_length=32, blank=True)
    shown = models.TextField(blank=True)
    at = models.DateTimeField()
    by = models.CharField(max_length=320)

    class Meta:
        constraints = [
            one_of("kind", TICK_KINDS),
            models.UniqueConstraint(fields=["train", "leg_start", "kind", "key"], name="one_tick_of_a_kind"),
        ]

    def __str__(self) -> str:
        return f"{self.key}: {self.kind}"


class Alteration(models.Model):
    """What one revision of a train touched, so that a change from a device that never saw it can be held against it."""

    train = models.ForeignKey(Train, models.CASCADE, related_name="alterations")
    revision = models.PositiveIntegerField()
    # See `alterations.touched_by`.
    touched = models.JSONField()
    logged = models.ForeignKey(Entry, models.CASCADE, related_name="+")

    class Meta:
        ordering = ["revision"]

    def __str__(self) -> str:
        return f"{self.train_id}@{self.revision}"


class QueuedChange(models.Model):
    """The receipt for a change from a device, which keeps it from being applied twice."""

    class State(models.TextChoices):
        APPLIED = "applied"
        # Applied, since that is the safer side; but it clashes, and someone must look.
        QUESTIONED = "questioned"
        # Not applied: it was refused, or it clashes.
        HELD = "held"
        DROPPED = "dropped"

    UNDECIDED = (State.QUESTIONED, State.HELD)

    train = models.ForeignKey(Train, models.CASCADE, related_name="queued_changes")
    token = models.CharField(max_length=32)
    device = models.CharField(max_length=32)
    state = models.CharField(max_length=10, choices=State.choices, default=State.APPLIED)
    # The revision of the train that it made, if any.
    revision = models.PositiveIntegerField(null=True, blank=True)
    # A `core.queued.Change`, as it came.
    change = models.JSONField(default=dict, blank=True)
    made_by = models.CharField(max_length=320)
    made_at = models.DateTimeField(default=timezone.now)
    received_at = models.DateTimeField(default=timezone.now)
    # Both by language, for one that awaits a decision.
    titles = models.JSONField(default=dict, blank=True)
    reasons = models.JSONField(default=dict, blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["train", "token"], name="one_receipt_for_a_change")]

    def __str__(self) -> str:
        return str(self.titles.get(current_language(), self.token))

    @property
    def reason(self) -> str:
        return str(self.reasons.get(current_language(), ""))

    @property
    def is_held(self) -> bool:
        return self.state == self.State.HELD
