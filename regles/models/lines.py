"""Networks, their line sections with profiles and temporary limits, and the routes over them."""

from decimal import Decimal
from typing import cast

from django.db import models

from regles.engine import Section
from regles.engine.paths import BETWEEN_POINTS, NetworkBooks, Placed
from regles.physics.profile import Profile, Stretch
from vehicles.constraints import filled, one_of, within
from vehicles.line_classes import LINE_CLASSES, LineClass


class RailNetwork(models.Model):
    """Sections that the same rule books may judge."""

    code = models.CharField(max_length=40, unique=True)
    name = models.CharField(max_length=120)
    # The ids of those books.
    books = models.JSONField()
    # How a train that enters from another network runs, unless it says. Both are empty, or neither.
    entry_rulebook = models.CharField(max_length=40, blank=True)
    entry_category = models.CharField(max_length=40, blank=True)

    class Meta:
        ordering = ["name", "code"]
        constraints = [filled("code"), filled("name")]

    def __str__(self) -> str:
        return self.name

    def for_the_engine(self) -> NetworkBooks:
        return NetworkBooks(self.name, tuple(self.books), self.entry_rulebook, self.entry_category)


class LineSection(models.Model):
    """A stretch between two points. `code` names it from start to end; `reverse_code`, if any, the other way."""

    code = models.CharField(max_length=40, unique=True)
    reverse_code = models.CharField(max_length=40, blank=True)
    start = models.CharField(max_length=58)
    end = models.CharField(max_length=58)
    length_m = models.PositiveIntegerField(null=True, blank=True)
    forfaitaire = models.BooleanField()
    # Both from start to end; they swap in the other direction.
    down_permille = models.DecimalField(max_digits=5, decimal_places=3)
    up_permille = models.DecimalField(max_digits=5, decimal_places=3)
    # Whether they come from the profile. Published figures come first: no profile replaces them.
    derived = models.BooleanField(default=False)
    speed_kmh = models.PositiveSmallIntegerField()
    stopping_distance_m = models.PositiveSmallIntegerField(null=True, blank=True)
    max_length_m = models.PositiveIntegerField(null=True, blank=True)
    locomotive_surplus = models.BooleanField(default=False)
    mountain = models.BooleanField(default=False)
    required_percent = models.PositiveSmallIntegerField(null=True, blank=True)
    line_class = models.CharField(max_length=2, blank=True, default="")
    # With none, any book may judge on it.
    network = models.ForeignKey(
        RailNetwork, models.PROTECT, to_field="code", null=True, blank=True, related_name="sections"
    )

    class Meta:
        ordering = ["code"]
        constraints = [
            filled("code"),
            filled("start"),
            filled("end"),
            within("down_permille", 0, 60),
            within("up_permille", 0, 60),
            within("speed_kmh", 5, 350),
            within("stopping_distance_m", 200, 3000),
            within("max_length_m", 10, 36_000),
            within("required_percent", 1, 250),
            one_of("line_class", ["", *LINE_CLASSES]),
            models.UniqueConstraint(
                fields=["reverse_code"], condition=~models.Q(reverse_code=""), name="one_reverse_code"
            ),
            models.CheckConstraint(condition=~models.Q(reverse_code=models.F("code")), name="reverse_code_differs"),
        ]

    def __str__(self) -> str:
        return f"{self.start} – {self.end}"

    def ends(self, backwards: bool) -> tuple[str, str]:
        return (self.end, self.start) if backwards else (self.start, self.end)

    def code_for(self, backwards: bool) -> str:
        return (self.reverse_code or self.code) if backwards else self.code

    def travelled(self, backwards: bool = False, reverses: bool = False, limit_kmh: int | None = None) -> Section:
        """As the engine sees it, in one direction."""
        down, up = (self.up_permille, self.down_permille) if backwards else (self.down_permille, self.up_permille)
        return Section(
            code=self.code_for(backwards),
            name=BETWEEN_POINTS.join(self.ends(backwards)),
            forfaitaire=self.forfaitaire,
            down_permille=down,
            up_permille=up,
            speed_kmh=self.speed_kmh,
            stopping_distance_m=self.stopping_distance_m,
            max_length_m=self.max_length_m,
            locomotive_surplus=self.locomotive_surplus,
            mountain=self.mountain,
            reverses=reverses,
            temporary_speed_kmh=limit_kmh,
            required_percent=self.required_percent,
            line_class=cast("LineClass | None", self.line_class or None),
        )

    def placed(self, backwards: bool = False, reverses: bool = False, limit_kmh: int | None = None) -> Placed:
        """Select its `network` with it, or that takes a query."""
        section, (start, end) = self.travelled(backwards, reverses, limit_kmh), self.ends(backwards)
        network = self.network.for_the_engine() if self.network else None
        return Placed(section, start, end, not self.reverse_code, network=network)


class LineProfile(models.Model):
    """A section's gradient profile, and the figures that it gives from the section's start to its end."""

    section = models.OneToOneField(LineSection, models.CASCADE, related_name="profile")
    # [start, end, gradient] by rising kilometre point, as decimal texts, since JSON columns hold floats.
    stretches = models.JSONField()
    # The section starts at the highest kilometre point.
    descending = models.BooleanField(default=False)
    window_m = models.PositiveSmallIntegerField()
    length_m = models.PositiveIntegerField()
    down_permille = models.DecimalField(max_digits=5, decimal_places=3)
    up_permille = models.DecimalField(max_digits=5, decimal_places=3)

    class Meta:
        constraints = [within("window_m", 100, 5000), within("down_permille", 0, 60), within("up_permille", 0, 60)]

    def __str__(self) -> str:
        return str(self.section)

    def surveyed(self) -> Profile:
        """By rising kilometre point."""
        return Profile(Stretch(*map(Decimal, stretch)) for stretch in self.stretches)


class SpeedLimit(models.Model):
    """A temporary limit, in both directions, from its first day to its last."""

    section = models.ForeignKey(LineSection, models.CASCADE, related_name="limits")
    speed_kmh = models.PositiveSmallIntegerField()
    first_day = models.DateField()
    last_day = models.DateField()
    reason = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["first_day", "pk"]
        constraints = [
            within("speed_kmh", 5, 350),
            models.CheckConstraint(condition=models.Q(last_day__gte=models.F("first_day")), name="limit_days_in_order"),
        ]

    def __str__(self) -> str:
        return f"{self.speed_kmh} km/h, {self.first_day} – {self.last_day}"


class Route(models.Model):
    code = models.CharField(max_length=40, unique=True)
    name = models.CharField(max_length=120)

    class Meta:
        ordering = ["name"]
        constraints = [filled("code"), filled("name")]

    def __str__(self) -> str:
        return self.name


class RouteStep(models.Model):
    route = models.ForeignKey(Route, models.CASCADE, related_name="steps")
    rank = models.PositiveSmallIntegerField()
    section = models.ForeignKey(LineSection, models.PROTECT, related_name="steps")
    backwards = models.BooleanField(default=False)
    reverses = models.BooleanField(default=False)

    class Meta:
        ordering = ["route_id", "rank"]
        constraints = [models.UniqueConstraint(fields=["route", "rank"], name="one_step_at_each_rank")]

    def __str__(self) -> str:
        return " – ".join(self.section.ends(self.backwards))

    @property
    def code(self) -> str:
        return self.section.code_for(self.backwards)
