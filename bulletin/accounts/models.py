import datetime

from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bulletin.accounts.roles import ABILITIES, Ability, Role
from vehicles.constraints import filled, one_of

# No username that can be typed has a colon.
PROGRAM_PREFIX = "token:"
# How long before a token expires the lists warn of it.
EXPIRY_NOTICE = datetime.timedelta(days=14)


class Method(models.TextChoices):
    PASSWORD = "password", _("Password")
    OIDC = "oidc", _("Single sign-on")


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
    # Who this is to an OpenID Connect provider. Both are empty for an account with a password.
    issuer = models.TextField(blank=True, default="", db_default="")
    subject = models.CharField(max_length=255, blank=True, default="", db_default="")
    # The provider's groups gave no role at the last sign-in. Unlike closing, the next sign-in can undo it.
    lacks_role = models.BooleanField(default=False, db_default=False)

    scopes: frozenset[str] | None = None
    """Those of the token that this request came with; None for a person in a browser."""
    driven_train_id: int | None = None
    """The one train that a driver may change, for as long as it takes to declare a failed brake."""

    class Meta:
        ordering = ["username"]
        constraints = [
            one_of("role", Role.values),
            models.UniqueConstraint(fields=["issuer", "subject"], condition=~models.Q(issuer=""), name="one_identity"),
        ]

    def __str__(self) -> str:
        return self.get_full_name() or self.username

    @property
    def is_program(self) -> bool:
        return self.username.startswith(PROGRAM_PREFIX)

    @property
    def is_from_provider(self) -> bool:
        return bool(self.issuer)

    @property
    def method(self) -> Method:
        return Method.OIDC if self.is_from_provider else Method.PASSWORD

    @property
    def is_admitted(self) -> bool:
        return self.is_active and not self.lacks_role

    @property
    def abilities(self) -> frozenset[Ability]:
        """For templates: `{% if "rules" in user.abilities %}`."""
        granted = frozenset(Ability) if self.is_superuser else ABILITIES[self.role]
        return granted if self.scopes is None else frozenset(each for each in granted if each in self.scopes)

    def can(self, ability: Ability) -> bool:
        return self.is_admitted and ability in self.abilities

    def own_yards(self) -> models.QuerySet[Yard]:
        """The yards in which this user may write."""
        if not self.can(Ability.COMPOSE):
            return Yard.objects.none()
        return Yard.objects.all() if self.is_superuser or self.role == Role.ADMINISTRATOR else self.yards.all()

    def works_in(self, yard_id: int) -> bool:
        return self.own_yards().filter(pk=yard_id).exists()

    def end_sign_ins(self) -> None:
        """For someone with no password, once saved. Sessions hold a hash of that column, which this draws anew."""
        self.set_unusable_password()


def people() -> models.QuerySet[User]:
    return User.objects.exclude(username__startswith=PROGRAM_PREFIX)


def administrators() -> models.QuerySet[User]:
    """Those who can sign in and manage the others, whatever becomes of a provider and its groups."""
    return people().filter(models.Q(role=Role.ADMINISTRATOR) | models.Q(is_superuser=True), is_active=True, issuer="")


class Token(models.Model):
    """Only the hash is kept: the token itself is shown once."""

    name = models.CharField(max_length=120)
    user = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    sha256 = models.CharField(max_length=64, unique=True)
    scopes = models.JSONField()
    created_at = models.DateTimeField(default=timezone.now)
    revoked_at = models.DateTimeField(null=True, blank=True)
    # The last day on which it works.
    expires_on = models.DateField(null=True, blank=True)
    # The day of its creation or of its last call.
    active_on = models.DateField(default=timezone.localdate)
    # For the rate limit: a minute since 1970, and the calls reported in it.
    minute = models.PositiveIntegerField(default=0)
    calls = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return self.name

    @property
    def is_live(self) -> bool:
        return self.revoked_at is None and self.user.is_admitted and not self.has_expired

    @property
    def has_expired(self) -> bool:
        return self.expires_on is not None and self.expires_on < timezone.localdate()

    @property
    def expires_soon(self) -> bool:
        return self.is_live and self.expires_on is not None and self.expires_on <= timezone.localdate() + EXPIRY_NOTICE

    @property
    def granted(self) -> list[Ability]:
        return [each for each in Ability if each in self.scopes and each in self.user.abilities]


class Event(models.TextChoices):
    SIGNED_IN = "signed-in", _("Signed in")
    SIGNED_OUT = "signed-out", _("Signed out")
    FAILED = "failed", _("Not let in")
    LOCKED_OUT = "locked-out", _("Locked out")


REFUSALS = (Event.FAILED, Event.LOCKED_OUT)


class Cause(models.TextChoices):
    WRONG_PASSWORD = "wrong-password", _("Wrong password")
    UNKNOWN_NAME = "unknown-name", _("Unknown username")
    NO_PASSWORD = "no-password", _("The account has no password")
    CLOSED = "closed", _("Account closed")
    NO_GROUP = "no-group", _("In no group that gives a role")
    NO_YARD = "no-yard", _("The groups name no known yard")
    DENIED = "denied", _("Turned down at the provider")
    STALE = "stale", _("Too late, or not begun here")
    PROVIDER_DOWN = "provider-down", _("The provider doesn't answer")
    BAD_ANSWER = "bad-answer", _("The provider's answer can't be used: see the server's log")


class SignInEvent(models.Model):
    """Kept apart from the site's log, which is never pruned and to which no stranger can add."""

    at = models.DateTimeField(default=timezone.now, db_index=True)
    event = models.CharField(max_length=20, choices=Event.choices)
    method = models.CharField(max_length=20, choices=Method.choices)
    username = models.CharField(max_length=150, blank=True)
    address = models.CharField(max_length=45, blank=True)
    cause = models.CharField(max_length=20, choices=Cause.choices, blank=True)
    # Like refusals that follow one another share a row.
    times = models.PositiveIntegerField(default=1)

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["event"])]

    def __str__(self) -> str:
        return f"{self.event} {self.username}"

    @property
    def is_refusal(self) -> bool:
        return self.event in REFUSALS
