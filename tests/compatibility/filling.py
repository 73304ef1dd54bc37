"""A row in every table of the project, each stored by the product's own code."""

from django.apps import apps
from django.contrib.sessions.models import Session
from django.utils import timezone

from bulletin.accounts.models import SignInEvent, Token, User, Yard
from bulletin.accounts.tokens import create_token
from bulletin.books.retiring import retire
from bulletin.exchange import on_site
from bulletin.exchange.uploads import keep
from bulletin.issued.handover import accept
from bulletin.issued.issuing import withdraw
from bulletin.issued.models import Restore
from bulletin.lines.profiles import Placing, placed, set_profile
from bulletin.lines.surveys import read_survey
from bulletin.monitoring.models import BadNight
from bulletin.register.changes import record_defect
from bulletin.timetables.runs import perform_next, start_run
from tests.bulletin.bench.test_pages import choose, hidden
from tests.bulletin.books.builders import published
from tests.support import timetables
from tests.support.bulletins import amend, issue_tested
from tests.support.device import Handset
from tests.support.people import make_user, signed_in, with_token
from tests.support.railway import store_lines, store_vehicles, wagon_number
from tests.support.trains import consist, make_train, other_consist, train_data
from tests.support.world import World


def fill():
    agent = make_user("agent", Yard.objects.create(code="VIL", name="Villeneuve"))
    now = timezone.now()
    Restore.objects.create(at=now, backup_taken_at=now, last_numbers={}, first_number=1, feed_offset=0)
    store_vehicles()
    store_lines()
    World()
    published(58)
    set_profile(None, "1-Z", placed(read_survey("Position (m),Gradient (‰)\n0,-4.5\n20000,\n").profile, Placing()))

    train = make_train(agent, number="superseded")
    issue_tested(train, agent)
    withdraw(agent, issue_tested(amend(train, speed_kmh=80), agent).pk, "Train supprimé")

    accept(make_user("driver"), issue_tested(make_train(agent, number="valid"), agent))

    handset = Handset(agent, make_train(agent, number="walked", vehicles=other_consist()))
    handset.tick("handles")
    handset.send()

    manager = make_user("rules-manager")
    retire(manager, "sncf-1947")
    inscribe = choose(signed_in(manager))
    inscribe(approve=hidden(inscribe(), "approve"))
    keep(manager, "vehicles", "wagons.csv", b"Wagon;Type\nK 1;Eaos\n")
    on_site.remember(manager, on_site.read_list("Wagon;Poids\nK 1;20", {"column-B": "load:t"}))
    record_defect(manager, "Unregistered 1", "brake")
    sent = train_data(number="by REST", vehicles=consist(2))
    with_token(create_token("operations")).post(
        "/api/v1/trains/", sent, "application/json", headers={"Idempotency-Key": "first"}
    )

    timetables.store_plans(*(timetables.plan(number, vehicles=timetables.consist(1, 2)) for number in "AB"))
    timetables.check()
    # A run that the upgrade finds under way.
    perform_next(start_run(None, [timetables.day(1)]))

    # A change that the report has yet to follow.
    record_defect(manager, wagon_number(2), "hand-brake")
    BadNight.objects.create(night=timetables.day(-30), mail_due_at=None)
    SignInEvent.objects.create(event="signed-in", method="password", username="agent", address="127.0.0.1")

    User.objects.update(password="!")
    Token.objects.update(revoked_at=timezone.now())
    Session.objects.all().delete()
    ours = [model for model in apps.get_models() if model.__module__.startswith(("bulletin.", "regles.", "vehicles."))]
    if empty := [model.__name__ for model in ours if not model._base_manager.exists()]:
        raise SystemExit(f"Nothing is stored in: {', '.join(empty)}")
