"""The register: vehicle types, vehicles and their defects."""

from collections.abc import Mapping
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from functools import lru_cache
from typing import Any

from django.db import models
from django.utils import timezone

from vehicles import numbers
from vehicles.constraints import filled, one_of, within
from vehicles.i18n import Message
from vehicles.line_classes import LINE_CLASSES
from vehicles.load_tables import read_painted
from vehicles.markings import BLOCKS, DEFECTS, DEVICES, KINDS, Markings
from vehicles.reading.fields import Exact
from vehicles.reading.validation import validate

PLAIN_COLUMNS = (
    "kind",
    "tare_kg",
    "length_m",
    "axles",
    "max_speed_kmh",
    "bogies",
    "units",
    "max_load_kg",
    "hand_brake_t",
)
MARKING_COLUMNS = (*PLAIN_COLUMNS, "device", "steps", "holding_kn", "blocks", "load_table", "line_class")

# A whole series of wagons has the same table.
_table_data = lru_cache(maxsize=1024)(read_painted)


def thousandths(value: Exact, rounding: str) -> Decimal:
    """As a column of three decimals holds it. The caller says which way is safe."""
    return Decimal(value).quantize(Decimal("0.001"), rounding)


def markings_from_columns(*values: Any) -> Markings:
    """From the values of `MARKING_COLUMNS`, in that order."""
    return validate(Markings, markings_data(dict(zip(MARKING_COLUMNS, values, strict=False))))


def markings_data(columns: Mapping[str, Any]) -> dict[str, Any]:
    """The data of `Markings`, from the values of `MARKING_COLUMNS` by name."""
    return {
        "kind": columns["kind"],
        "tare_kg": columns["tare_kg"],
        "length_m": columns["length_m"],
        "axles": columns["axles"],
        "max_speed_kmh": columns["max_speed_kmh"],
        "bogies": columns["bogies"],
        "units": columns["units"],
        "max_load_kg": columns["max_load_kg"],
        "hand_brake_t": columns["hand_brake_t"],
        "brake": {"device": columns["device"], "steps": columns["steps"]},
        "holding_kn": columns.get("holding_kn"),
        "blocks": columns.get("blocks") or None,
        "load_table": _table_data(text) if (text := columns.get("load_table")) else None,
        "line_class": columns.get("line_class") or None,
    }


def columns_from_markings(markings: Markings) -> dict[str, Any]:
    hand_brake_t, holding_kn = markings.hand_brake_t, markings.holding_kn
    return {
        **{name: getattr(markings, name) for name in PLAIN_COLUMNS},
        "length_m": thousandths(markings.length_m, ROUND_CEILING),
        "hand_brake_t": None if hand_brake_t is None else thousandths(hand_brake_t, ROUND_FLOOR),
        "device": markings.brake.device,
        "steps": [step.as_data() for step in markings.brake.steps],
        "holding_kn": None if holding_kn is None else thousandths(holding_kn, ROUND_FLOOR),
        "blocks": markings.blocks or "",
        "load_table": str(markings.load_table or ""),
        "line_class": markings.line_class or "",
    }


class Marked(models.Model):
    """The columns of `Markings`."""

    kind = models.CharField(max_length=10)
    tare_kg = models.PositiveIntegerField()
    length_m = models.DecimalField(max_digits=6, decimal_places=3)
    axles = models.PositiveSmallIntegerField()
    max_speed_kmh = models.PositiveSmallIntegerField()
    bogies = models.BooleanField(default=False)
    units = models.PositiveSmallIntegerField(default=1)
    max_load_kg = models.PositiveIntegerField(null=True, blank=True)
    hand_brake_t = models.DecimalField(max_digits=6, decimal_places=3, null=True, blank=True)
    device = models.CharField(max_length=12)
    steps = models.JSONField(default=list, blank=True)
    holding_kn = models.DecimalField(max_digits=6, decimal_places=3, null=True, blank=True)
    blocks = models.CharField(max_length=10, blank=True, default="")
    # As `load_tables.as_painted` writes it.
    load_table = models.TextField(blank=True, default="")
    line_class = models.CharField(max_length=2, blank=True, default="")

    class Meta:
        abstract = True
        constraints = [
            one_of("kind", KINDS),
            one_of("device", DEVICES),
            within("tare_kg", 1000, 500_000),
            within("length_m", 3, 120),
            within("axles", 2, 32),
            within("max_speed_kmh", 5, 350),
            within("units", 1, 6),
            within("max_load_kg", 0, 500_000),
            within("hand_brake_t", 0, 999),
            within("holding_kn", 0, 999),
            one_of("blocks", ["", *BLOCKS]),
            one_of("line_class", ["", *LINE_CLASSES]),
            models.CheckConstraint(
                condition=models.Q(device__in=["none", "pipe"], steps=[])
                | (~models.Q(device__in=["none", "pipe"]) & ~models.Q(steps=[])),
                name="%(app_label)s_%(class)s_steps_fit_device",
            ),
        ]

    @property
    def markings(self) -> Markings:
        return markings_from_columns(*(getattr(self, name) for name in MARKING_COLUMNS))

    @property
    def kind_label(self) -> Message:
        return next(label for kind, label in KINDS.items() if kind == self.kind)

    @property
    def device_label(self) -> Message:
        return next(label for device, label in DEVICES.items() if device == self.device)

    @property
    def blocks_label(self) -> Message | None:
        return next((label for blocks, label in BLOCKS.items() if blocks == self.blocks), None)

    @property
    def plate(self) -> list[tuple[str, list[Exact | str | None]]]:
        """The braked weights of each regime, from empty to loaded. G and P share a row where they are alike."""
        brake = self.markings.brake
        rows: dict[str, list[Exact | str | None]] = {
            regime: [step.marked(regime) for step in brake.steps] for regime in brake.regimes
        }
        if "G" in rows and rows["G"] == rows.get("P"):
            del rows["P"]
            return [("G·P", rows.pop("G")), *rows.items()]
        return list(rows.items())


class VehicleType(Marked):
    """The markings that a new vehicle of this type starts from, and that a planned consist may name."""

    code = models.CharField(max_length=40, unique=True)
    name = models.CharField(max_length=120, blank=True)

    class Meta(Marked.Meta):
        ordering = ["code"]
        constraints = [*Marked.Meta.constraints, filled("code")]

    def __str__(self) -> str:
        return self.code


class Vehicle(Marked):
    """A vehicle keeps its own markings: what is painted on it doesn't change when its type is edited."""

    key = models.CharField(max_length=120, unique=True)
    number = models.CharField(max_length=40)
    type = models.ForeignKey(VehicleType, models.PROTECT, null=True, blank=True, related_name="vehicles")

    class Meta(Marked.Meta):
        ordering = ["key"]
        constraints = [*Marked.Meta.constraints, filled("key")]

    def __str__(self) -> str:
        return numbers.display(self.number)


class Defect(models.Model):
    """Follows its number into every train until it is cleared, whether or not that number is registered."""

    # `vehicle_id` is the number's key. It outlives the register's row, and needs none.
    vehicle = models.ForeignKey(Vehicle, models.DO_NOTHING, to_field="key", db_constraint=False, related_name="defects")
    number = models.CharField(max_length=40, default="")
    kind = models.CharField(max_length=20)
    note = models.CharField(max_length=200, blank=True)
    recorded_at = models.DateTimeField(default=timezone.now)
    recorded_by = models.CharField(max_length=150)
    cleared_at = models.DateTimeField(null=True, blank=True)
    cleared_by = models.CharField(max_length=150, blank=True)

    class Meta:
        ordering = ["-recorded_at"]
        constraints = [
            one_of("kind", DEFECTS),
            # A brake has two halves, and each may fail.
            models.UniqueConstraint(
                fields=["vehicle", "kind"],
                condition=models.Q(cleared_at=None) & ~models.Q(kind="half-brake"),
                name="one_open_defect_of_a_kind",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.vehicle_number}: {self.label}"

    @property
    def vehicle_number(self) -> str:
        return numbers.display(self.number or self.vehicle_id)

    @property
    def label(self) -> Message:
        return next(label for kind, label in DEFECTS.items() if kind == self.kind)
