import logging

import pytest

from bulletin.issued import issuing


@pytest.fixture(autouse=True)
def _refusals_unlogged(caplog):
    """The machine asks for many, and tells them in its own story."""
    caplog.set_level(logging.ERROR, "django.request")


@pytest.fixture
def _blank_pdfs(monkeypatch):
    """Drawing takes most of the time of an issue, and the machine reads no PDF. The long run draws them."""
    monkeypatch.setattr(issuing, "issued_pdf", lambda *_: b"%PDF")
    monkeypatch.setattr(issuing, "international_pdf", lambda *_: b"%PDF")
