"""What each role may do."""

from django.db import models
from django.utils.translation import gettext_lazy as _


class Ability(models.TextChoices):
    READ = "read", _("Read, and check trains")
    COMPOSE = "compose", _("Compose trains and issue bulletins")
    DRIVE = "drive", _("Accept bulletins and declare a failed brake")
    REGISTER = "register", _("Register vehicles and record defects")
    PLAN = "plan", _("Keep the timetable and start runs")
    RULES = "rules", _("Keep rule books, lines and vehicle types")
    ADMINISTER = "administer", _("Manage people, yards and tokens")


class Role(models.TextChoices):
    READER = "reader", _("Reader")
    AGENT = "agent", _("Yard agent")
    DRIVER = "driver", _("Driver")
    PLANNER = "planner", _("Planner")
    RULES_MANAGER = "rules-manager", _("Rules manager")
    ADMINISTRATOR = "administrator", _("Administrator")


ABILITIES: dict[str, frozenset[Ability]] = {
    Role.READER: frozenset({Ability.READ}),
    Role.AGENT: frozenset({Ability.READ, Ability.COMPOSE, Ability.REGISTER}),
    Role.DRIVER: frozenset({Ability.READ, Ability.DRIVE}),
    Role.PLANNER: frozenset({Ability.READ, Ability.PLAN}),
    Role.RULES_MANAGER: frozenset({Ability.READ, Ability.REGISTER, Ability.RULES}),
    Role.ADMINISTRATOR: frozenset(Ability),
}
