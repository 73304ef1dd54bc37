"""Issued bulletins, over the trains of `trains`."""

import io

import pytest
from pypdf import PdfReader

from bulletin.issued.issuing import issue
from bulletin.issued.models import Bulletin
from bulletin.issued.states import state_of
from bulletin.trains.changes import replace_train
from bulletin.trains.records import TrainRecord, as_data
from tests.support.trains import pass_test
from vehicles.reading.validation import validate


def issue_tested(train, user=None, leg=1):
    pass_test(train, leg=leg)
    return issue(user, train.pk, leg, settings_confirmed=True)


def amend(train, **changes):
    train.refresh_from_db()
    return replace_train(None, train.pk, None, validate(TrainRecord, {**as_data(train), **changes})).stored


def state(bulletin):
    return state_of(Bulletin.objects.get(pk=bulletin.pk))


def pdf_pages(pdf):
    """The text of each page, with every run of spaces as one."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(bytes(pdf))).pages]


@pytest.fixture
def bulletin(train, agent):
    """VIL-000001, for the train 04712."""
    return issue_tested(train, agent)
