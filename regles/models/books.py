"""An operator's rule books: drafts, and the published versions that they become."""

from django.db import models
from django.utils import timezone

from vehicles.constraints import filled


class BookVersion(models.Model):
    """A published version. The database refuses to change or delete it."""

    book_id = models.CharField(max_length=40)
    version = models.PositiveIntegerField()
    in_force_from = models.DateField()
    # Text, since a JSON column would reorder the categories and the fingerprint with them.
    content = models.TextField()
    sha256 = models.CharField(max_length=64, unique=True)
    test_trains = models.JSONField(default=list)
    note = models.CharField(max_length=1000, blank=True)
    published_by = models.CharField(max_length=120)
    published_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["book_id", "version"]
        constraints = [
            models.UniqueConstraint(fields=["book_id", "version"], name="regles_bookversion_numbered_once"),
            filled("book_id"),
            filled("published_by"),
        ]

    def __str__(self) -> str:
        return f"{self.book_id} v{self.version}"


class Draft(models.Model):
    """A book being prepared. Its content is always a valid book, and no train is cleared under it."""

    book_id = models.CharField(max_length=40)
    content = models.TextField()
    test_trains = models.JSONField(default=list)
    # The version that it was copied from, which may be a shipped one. Empty for a new book read from a file.
    origin_id = models.CharField(max_length=40, blank=True)
    origin_version = models.PositiveIntegerField(null=True, blank=True)
    revision = models.PositiveIntegerField(default=1)
    changed_by = models.CharField(max_length=320)
    changed_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["book_id", "pk"]
        constraints = [filled("book_id")]

    def __str__(self) -> str:
        return f"{self.book_id} #{self.pk}"


class Retirement(models.Model):
    """A book, or one of its categories, that clears no more trains, in any version. Bringing it back deletes this."""

    book_id = models.CharField(max_length=40)
    # Empty for the whole book.
    category = models.CharField(max_length=40, blank=True)

    class Meta:
        ordering = ["book_id", "category"]
        constraints = [
            models.UniqueConstraint(fields=["book_id", "category"], name="regles_retirement_once"),
            filled("book_id"),
        ]

    def __str__(self) -> str:
        return f"{self.book_id} {self.category}".rstrip()
