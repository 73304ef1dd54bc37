from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bulletin.accounts.roles import ABILITIES, Ability, Role
from vehicles.constraints import filled, one_of

# No username that can be typed has a colon.
PROGRAM_PREFIX = "token:"


class Yard(models.Model):
    """Where trains are formed. Each yard numbers its own bulletins."""

    code = models.SlugField(_("Code"), max_length=12, unique=True)
    name = models.CharField(_("Name"), max_length=120)

    class Meta:
        ordering = ["name"]
        constraints = [filled("code"), filled("name")]

    def __str__(self) -> str:
        return self.name


class User(AbstractUser):
    """A person, or the account behind a program's tokens."""

    role = models.CharField(_("Role"), max_length=20, choices=Role.choices, default=Role.READER)
    yards = models.ManyToManyField(Yard, blank=True, related_name="agents", verbose_name=_("Yards"))

    scopes: frozenset[str] | None = None
    """Those of the token that this request came with; None for a person in a browser."""
    driven_train_id: int | None = None
    """The one train that a driver may change, for as long as it takes to declare a failed brake."""

    class Meta:
        ordering = ["username"]
        constraints = [one_of("role", Role.values)]

    def __str__(self) -> str:
        return self.get_full_name() or self.username

    @property
    def is_program(self) -> bool:
        return self.username.startswith(PROGRAM_PREFIX)

    @property
    def abilities(self) -> frozenset[Ability]:
        """For templates: `{% if "rules" in user.abilities %}`."""
        granted = frozenset(Ability) if self.is_superuser else ABILITIES[self.role]
        return granted if self.scopes is None else frozenset(each for each in granted if each in self.scopes)

    def can(self, ability: Ability) -> bool:
        return self.is_active and ability in self.abilities

    def own_yards(self) -> models.QuerySet[Yard]:
        """The yards in which this user may write."""
        if not self.can(Ability.COMPOSE):
            return Yard.objects.none()
        return Yard.objects.all() if self.is_superuser or self.role == Role.ADMINISTRATOR else self.yards.all()

    def works_in(self, yard_id: int) -> bool:
        return self.own_yards().filter(pk=yard_id).exists()


def people() -> models.QuerySet[User]:
    return User.objects.exclude(username__startswith=PROGRAM_PREFIX)


def administrators() -> models.QuerySet[User]:
    """Those who can sign in and manage the others."""
    return people().filter(models.Q(role=Role.ADMINISTRATOR) | models.Q(is_superuser=True), is_active=True)


class Token(models.Model):
    """Only the hash is kept: the token itself is shown once."""

    name = models.CharField(max_length=120)
    user = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    sha256 = models.CharField(max_length=64, unique=True)
    scopes = models.JSONField()
    created_at = models.DateTimeField(default=timezone.now)
    revoked_at = models.DateTimeField(null=True, blank=True)
    # The day of its creation or of its last call.
    active_on = models.DateField(default=timezone.localdate)
    # For the rate limit: a minute since 1970, and the calls reported in it.
    minute = models.PositiveIntegerField(default=0)
    calls = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return self.name

    @property
    def is_live(self) -> bool:
        return self.revoked_at is None and self.user.is_active

    @property
    def granted(self) -> list[Ability]:
        return [each for each in Ability if each in self.scopes and each in self.user.abilities]
