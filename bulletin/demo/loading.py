"""Loading the demo once, and giving its accounts a new password at each start."""

import secrets

from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.utils import timezone

from bulletin.accounts.models import User, Yard
from bulletin.accounts.roles import Role
from bulletin.demo import JOURNAL_KIND, is_loaded, network, stock, timetable, trains
from bulletin.journal.models import Entry
from bulletin.journal.recording import record
from bulletin.timetables.models import Plan
from regles.models import LineSection
from vehicles.i18n import Message
from vehicles.models import Vehicle, VehicleType
from vehicles.reading.faults import refusal

YARDS = ("VLB", "PSV")
# No letter that looks like another, since it is read from a terminal.
_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"


def load_once() -> None:
    """Invented vehicles and lines must never be taken for real ones, so they only go into an empty database."""
    today = timezone.localdate()
    with transaction.atomic():
        if is_loaded():
            return
        if any(
            model._default_manager.exists() for model in (User, Yard, Entry, VehicleType, Vehicle, LineSection, Plan)
        ):
            message = Message(
                "This database already holds data, so the demo was not loaded. Start without --demo, "
                "or set BULLETIN_DATA_DIR to an empty folder and unset DATABASE_URL."
            )
            raise refusal(message)
        record(None, JOURNAL_KIND, "", Message("Loaded the demo: its lines, vehicles and trains are invented"))
        people = {role: User.objects.create_user(role.value, role=role) for role in Role}
        agent, planner, manager = people[Role.AGENT], people[Role.PLANNER], people[Role.RULES_MANAGER]
        agent.yards.set(Yard.objects.create(code=code, name=network.PLACES[code]) for code in YARDS)
        stock.load(manager, agent)
        network.load(manager, today)
        trains.load(agent, today, people[Role.DRIVER])
        timetable.load(planner, today)
    timetable.run_nightly(planner, agent, today)


def new_sign_ins() -> Message:
    """The accounts are named after their roles, and share a password that is not kept."""
    password = "-".join("".join(secrets.choice(_LETTERS) for _ in range(4)) for _ in range(3))
    accounts = User.objects.filter(username__in=Role.values, is_active=True)
    accounts.update(password=make_password(password))
    present = set(accounts.values_list("username", flat=True))
    return Message(
        "The demo's railway is invented. Sign in with the password {password} as one of:{accounts}",
        password=password,
        accounts="".join(f"\n  {role.value:<15}{role.label}" for role in Role if role.value in present),
    )
