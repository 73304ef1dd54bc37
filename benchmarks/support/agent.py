"""An agent who is signed in, and a long train of theirs."""

from random import Random

from benchmarks.support.site import moved_to_register
from benchmarks.support.trains import sound_train

VEHICLES, SECTIONS = 60, 6
CSRF_TOKEN = "a" * 32


def agent_at_a_train(random: Random) -> tuple[str, str]:
    """An agent's cookies, and the address of their train."""
    from django.test import Client
    from django.utils import timezone

    from bulletin.accounts.models import User, Yard
    from bulletin.trains.changes import create_train
    from bulletin.trains.records import TrainRecord
    from vehicles.reading.validation import validate

    agent = User.objects.create(username="agent", role="agent")
    agent.yards.add(Yard.objects.create(code="VIL", name="Villeneuve"))
    client = Client()
    client.force_login(agent, "django.contrib.auth.backends.ModelBackend")
    [document] = moved_to_register([sound_train(random, VEHICLES, SECTIONS)])
    given = {name: document[name] for name in ("number", "rulebook", "category", "vehicles")}
    given |= {"yard": "VIL", "departure": timezone.now().isoformat(), "sections": document["route"]}
    train = create_train(agent, validate(TrainRecord, given)).stored
    return f"sessionid={client.cookies['sessionid'].value}; csrftoken={CSRF_TOKEN}", train.get_absolute_url()
