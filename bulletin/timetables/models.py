"""Planned trains, the runs that check them, and what the runs found."""

import datetime
from typing import Any

import orjson
from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.dates import WEEKDAYS_ABBR
from django.utils.translation import gettext_lazy as _

from vehicles.constraints import filled, one_of


class PlanQuerySet(models.QuerySet["Plan"]):
    def current(self) -> "PlanQuerySet":
        return self.filter(retired=False)

    def running_on(self, day: datetime.date) -> "PlanQuerySet":
        """One plan for each number: that for this day alone, or else the one that starts last."""
        usual = Q(first_day__lte=day, last_day__gte=day, weekdays__contains=str(day.isoweekday()))
        runs = (usual & ~Q(except_days__contains=day.isoformat())) | Q(extra_days__contains=day.isoformat())
        preferred = Q(one_day__gt=OuterRef("one_day")) | Q(
            one_day=OuterRef("one_day"), first_day__gt=OuterRef("first_day")
        )
        rivals = Plan.objects.current().filter(runs, preferred, number=OuterRef("number"))
        return self.current().filter(runs, ~Exists(rivals))


class Plan(models.Model):
    """A planned train. A change retires the row and adds another, so that a run in progress reads what it began with.

    `content` is the whole `records.PlanRecord`; the other columns repeat what is searched, sorted or listed.
    """

    number = models.CharField(max_length=40)
    one_day = models.BooleanField()
    first_day = models.DateField()
    last_day = models.DateField()
    # ISO weekdays as digits, and ISO dates with spaces between.
    weekdays = models.CharField(max_length=7)
    except_days = models.TextField(blank=True)
    extra_days = models.TextField(blank=True)
    departure = models.TimeField(null=True, blank=True)
    arrival = models.TimeField(null=True, blank=True)
    yard = models.CharField(max_length=40, blank=True)
    category = models.CharField(max_length=40)
    route_name = models.CharField(max_length=250)
    vehicle_count = models.PositiveSmallIntegerField()
    # Of the vehicles planned by number, one a line.
    vehicle_keys = models.TextField(blank=True)
    content = models.TextField()
    retired = models.BooleanField(default=False)
    stored_at = models.DateTimeField(default=timezone.now)

    objects = PlanQuerySet.as_manager()

    class Meta:
        constraints = [
            filled("number"),
            models.CheckConstraint(condition=Q(last_day__gte=models.F("first_day")), name="plan_days_in_order"),
            models.UniqueConstraint(
                fields=["number", "first_day", "one_day"], condition=Q(retired=False), name="one_plan_from_a_day"
            ),
        ]
        indexes = [models.Index(fields=["id"], condition=Q(retired=True), name="retired_plans")]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("timetables:plan", args=[self.pk])

    def covers(self, day: datetime.date) -> bool:
        """Whether it has that day. Another plan of its number may still come first: see `running_on`."""
        is_usual = self.first_day <= day <= self.last_day and str(day.isoweekday()) in self.weekdays
        return (is_usual and day.isoformat() not in self.except_days) or day.isoformat() in self.extra_days

    @property
    def is_overnight(self) -> bool:
        return self.departure is not None and self.arrival is not None and self.arrival <= self.departure

    @property
    def has_end(self) -> bool:
        return self.last_day != datetime.date.max

    @property
    def weekday_names(self) -> list[str]:
        return [str(WEEKDAYS_ABBR[int(digit) - 1]) for digit in self.weekdays]


class State(models.TextChoices):
    WAITING = "waiting", _("Waiting to start")
    RUNNING = "running", _("In progress")
    FINISHED = "finished", _("Finished")
    CANCELLED = "cancelled", _("Cancelled")
    FAILED = "failed", _("Broken off")


ACTIVE = (State.WAITING, State.RUNNING)


class Run(models.Model):
    # ISO dates, in order.
    days = models.JSONField()
    # Set for a nightly run. Being unique is what gives each night one run, however many schedulers ask.
    night = models.DateField(null=True, blank=True, unique=True)
    state = models.CharField(max_length=10, choices=State.choices, default=State.WAITING)
    started_by = models.CharField(max_length=320)
    started_at = models.DateTimeField(default=timezone.now)
    # When a step was last sent, taken or completed.
    moved_at = models.DateTimeField(default=timezone.now)
    ended_at = models.DateTimeField(null=True, blank=True)
    baseline = models.ForeignKey("self", models.SET_NULL, null=True, blank=True, related_name="+")
    total = models.PositiveIntegerField(default=0)
    # The number of results by verdict and by change, and of the `fragile` and the `clashes`.
    tally = models.JSONField(default=dict, blank=True)
    # The first page of `causes.group`, kept so that the report opens at once.
    main_causes = models.JSONField(default=list, blank=True)
    # When it last followed a change that was made after it began.
    rechecked_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-pk"]
        constraints = [one_of("state", State.values)]

    def __str__(self) -> str:
        return f"#{self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("timetables:run", args=[self.pk])

    @property
    def dates(self) -> list[datetime.date]:
        return [datetime.date.fromisoformat(day) for day in self.days]

    @property
    def is_active(self) -> bool:
        return self.state in ACTIVE

    @property
    def counts(self) -> dict[str, int]:
        return {verdict: self.tally.get(verdict, 0) for verdict in Verdict.values}

    @property
    def changes(self) -> dict[str, int]:
        return {change.key: self.tally.get(change.key, 0) for change in Change if change != Change.NONE}

    @property
    def checked(self) -> int:
        return sum(self.counts.values())


class Frozen(models.Model):
    """The register, lines and rules as a run sees them: see `sources.Snapshot`. It goes when the run ends."""

    run = models.OneToOneField(Run, models.CASCADE, primary_key=True, related_name="frozen")
    packed = models.BinaryField()

    def __str__(self) -> str:
        return f"#{self.run_id}"


class Step(models.Model):
    """Work that remains. The transaction that stores its outcome deletes it, so it counts exactly once."""

    class Kind(models.TextChoices):
        PREPARE = "prepare"
        TRAINS = "trains"
        CLASHES = "clashes"
        FINISH = "finish"
        DIGEST = "digest"
        # These three bring a finished run up to date. A backlog is a part of a large re-check, and yields to runs.
        RECHECK = "recheck"
        BACKLOG = "backlog"
        RESWEEP = "resweep"

    run = models.ForeignKey(Run, models.CASCADE, related_name="steps")
    kind = models.CharField(max_length=10, choices=Kind.choices)
    day = models.DateField(null=True, blank=True)
    given = models.JSONField(default=dict, blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    held_until = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.kind} {self.pk} of run {self.run_id}"


RECHECKS = (Step.Kind.RECHECK, Step.Kind.BACKLOG, Step.Kind.RESWEEP)


class Touch(models.Model):
    """Things that have changed, and whose trains are still to be found. It is written with the change itself."""

    class Kind(models.TextChoices):
        VEHICLE = "vehicle"
        TYPE = "type"
        SECTION = "section"
        ROUTE = "route"
        PLAN = "plan"
        EVERYTHING = "everything"

    # At first none. Each run that must follow the change then gets a copy.
    run = models.ForeignKey(Run, models.CASCADE, null=True, blank=True, related_name="touches")
    kind = models.CharField(max_length=10, choices=Kind.choices)
    # Keys of vehicles, codes, or train numbers.
    names = models.JSONField(default=list, blank=True)

    def __str__(self) -> str:
        return f"{self.kind}: {len(self.names)}"


class Verdict(models.TextChoices):
    """From best to worst."""

    COMPLIANT = "compliant", _("Compliant")
    RESTRICTED = "restricted", _("Restricted")
    REFUSED = "refused", _("Refused")
    INVALID = "invalid", _("Invalid")


class Change(models.IntegerChoices):
    """Since the run before, in the order of the report. A train fails where it can't run as planned."""

    NEW = 1, _("Newly failing")
    CURED = 2, _("Cured")
    STILL = 3, _("Still failing")
    NONE = 4, _("Nothing to report")

    @property
    def key(self) -> str:
        return self.name.lower()


class Result(models.Model):
    """One train on one day."""

    # Both indexes below start with the run. No foreign key is enforced: it would cost a query for each row.
    run = models.ForeignKey(Run, models.CASCADE, related_name="results", db_index=False, db_constraint=False)
    number = models.CharField(max_length=40, blank=True)
    day = models.DateField()
    # Of a line that couldn't be loaded from the file given to the run; 0 for a planned train.
    line = models.PositiveIntegerField(default=0)
    departure = models.TimeField(null=True, blank=True)
    yard = models.CharField(max_length=40, blank=True)
    category = models.CharField(max_length=40, blank=True)
    route_name = models.CharField(max_length=250, blank=True)
    rulebook = models.CharField(max_length=60, blank=True)
    verdict = models.CharField(max_length=10, choices=Verdict.choices)
    speed_kmh = models.PositiveSmallIntegerField(null=True, blank=True)
    mass_t = models.PositiveIntegerField(null=True, blank=True)
    length_m = models.PositiveIntegerField(null=True, blank=True)
    braked_t = models.PositiveIntegerField(null=True, blank=True)
    # One failed brake would slow it.
    fragile = models.BooleanField(default=False)
    change = models.PositiveSmallIntegerField(choices=Change.choices)
    verdict_before = models.CharField(max_length=10, choices=Verdict.choices, blank=True)
    # A finding's code, and the vehicle or section to which it is owed.
    cause = models.CharField(max_length=40, blank=True)
    subject = models.CharField(max_length=120, blank=True)
    # JSON: [code, severity, French, English] for each finding, the gravest first.
    findings = models.TextField(blank=True)
    # Once it is checked again: when, and what the run itself had found. That is nothing for a train planned since.
    rechecked_at = models.DateTimeField(null=True, blank=True)
    verdict_in_run = models.CharField(max_length=10, choices=Verdict.choices, blank=True, db_default="")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["run", "number", "day", "line"], name="one_result_a_train")]
        indexes = [models.Index(fields=["run", "change", "day", "number", "line"], name="results_as_reported")]

    def __str__(self) -> str:
        return f"{self.number} {self.day}"

    def get_absolute_url(self) -> str:
        return reverse("timetables:result", args=[self.pk])

    @property
    def checked_at(self) -> datetime.datetime:
        return self.rechecked_at or self.run.started_at

    @property
    def plans_known_until(self) -> datetime.datetime:
        """A plan stored after this was not checked. One stored during the run is checked again as the run ends."""
        return self.rechecked_at or self.run.ended_at or self.run.started_at

    @property
    def own_verdict(self) -> str:
        """What the run itself found."""
        return self.verdict_in_run if self.rechecked_at else self.verdict

    @property
    def has_changed_since_run(self) -> bool:
        return self.verdict != self.own_verdict

    @property
    def compared_with(self) -> str:
        """The verdict from which `change` counts."""
        return self.verdict_in_run if self.has_changed_since_run else self.verdict_before

    def findings_in(self, language: str) -> list[dict[str, Any]]:
        return read_findings(self.findings, language)


def read_findings(stored: str, language: str) -> list[dict[str, Any]]:
    return [
        {"code": code, "severity": severity, "message": french if language == "fr" else english}
        for code, severity, french, english in orjson.loads(stored or "[]")
    ]


class Clash(models.Model):
    """A train that is to leave with vehicles which another has not yet brought back."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="clashes", db_index=False, db_constraint=False)
    day = models.DateField()
    number = models.CharField(max_length=40)
    other_day = models.DateField()
    other_number = models.CharField(max_length=40)
    # Their keys, one a line.
    vehicles = models.TextField()
    # False where a departure or an arrival is missing, and the rest of the day was assumed.
    certain = models.BooleanField()

    class Meta:
        indexes = [models.Index(fields=["run", "day", "number"], name="clashes_as_reported")]

    def __str__(self) -> str:
        return f"{self.number} / {self.other_number}"

    @property
    def vehicle_keys(self) -> list[str]:
        return self.vehicles.split("\n")
