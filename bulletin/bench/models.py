from django.db import models
from django.utils import timezone

from regles.physics.catalogue import CALCULATIONS
from vehicles.i18n import Message
from vehicles.markings import Markings
from vehicles.models import VehicleType
from vehicles.rating.inscribing import Figure
from vehicles.reading.validation import validate


class SavedRating(models.Model):
    """A calculation approved as a type's inscription. It copies what it shows, so it outlives the type."""

    type = models.ForeignKey(VehicleType, models.SET_NULL, null=True, related_name="ratings")
    type_code = models.CharField(max_length=40)
    calculation = models.CharField(max_length=40)
    inputs = models.JSONField()
    results = models.JSONField()
    figures = models.JSONField(help_text="[step, regime, tonnes] for each figure inscribed.")
    markings = models.JSONField(help_text="The type's, once inscribed.")
    report = models.BinaryField()
    approved_by = models.CharField(max_length=320)
    approved_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.type_code} · {self.calculation}"

    @property
    def title(self) -> Message | str:
        return CALCULATIONS[self.calculation].title if self.calculation in CALCULATIONS else self.calculation

    @property
    def inscribed(self) -> list[Message]:
        count = len(validate(Markings, self.markings).brake.steps)
        return [
            Message("{figure}: {weight} t", figure=each.label(count), weight=each.braked_t)
            for each in map(Figure._make, self.figures)
        ]

    @property
    def in_force(self) -> bool:
        """The type still bears every figure that was inscribed."""
        if self.type is None:
            return False
        markings = self.type.markings
        return all(each.painted_on(markings) == each.braked_t for each in map(Figure._make, self.figures))


def saved_ratings() -> models.QuerySet[SavedRating]:
    """Newest first, without their reports."""
    return SavedRating.objects.select_related("type").defer("report")
