import pytest

from tests.bulletin.webhooks.support import Listener, subscribe


@pytest.fixture
def listen():
    """Each call starts a `Listener`."""
    started = []

    def start(tls=None):
        started.append(Listener(tls))
        return started[-1]

    yield start
    for listener in started:
        listener.stop()


@pytest.fixture
def listener(listen):
    return listen()


@pytest.fixture
def receiver(railway, listener):
    return subscribe(listener)
