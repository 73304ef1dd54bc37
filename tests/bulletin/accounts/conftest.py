import os
import warnings

import pytest
from django.core.cache import cache

from bulletin.accounts.oidc.configuration import from_environment
from tests.support.provider import Provider

GROUPS = "admins=administrator; vil=agent:VIL; man=agent:MAN; lost=agent:NOWHERE; drivers=driver; staff=reader"


@pytest.fixture
def configure(settings, monkeypatch):
    """Sets `BULLETIN_OIDC_…` variables, and has the site read them."""

    def with_variables(**variables):
        for name, value in variables.items():
            monkeypatch.setenv(f"BULLETIN_OIDC_{name}", value)
        settings.OIDC = from_environment()
        return settings.OIDC

    for name in [name for name in os.environ if name.startswith("BULLETIN_OIDC_")]:
        monkeypatch.delenv(name)
    return with_variables


@pytest.fixture(scope="session")
def running_provider():
    with Provider().running() as running:
        yield running


@pytest.fixture
def provider(running_provider, configure, monkeypatch, yard):
    monkeypatch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")
    # A loaded machine must not pass for a provider that is down.
    monkeypatch.setattr("bulletin.accounts.oidc.provider.TIMEOUT_SECONDS", 30)
    warnings.filterwarnings("ignore", category=DeprecationWarning, module="authlib|oidc_provider_mock")
    running_provider.behave()
    cache.clear()
    configure(**running_provider.register("http://testserver"), GROUPS=GROUPS)
    return running_provider
