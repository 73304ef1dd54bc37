"""The first administrator is made by whoever can read the server's console."""

import datetime

from django.core import signing
from django.db import transaction
from django.http import Http404
from django.urls import reverse

from bulletin.accounts.changes import PersonRecord, save_person, take_turn
from bulletin.accounts.models import User, administrators

VALID_FOR = datetime.timedelta(hours=24)


def _signer() -> signing.TimestampSigner:
    return signing.TimestampSigner(salt=__name__, sep=".")


def address(site: str) -> str | None:
    """None once there is an administrator; and the last one can't be removed, so an old address stays dead."""
    if administrators().exists():
        return None
    return f"{site.rstrip('/')}{reverse('accounts:first-start')}?key={_signer().sign('first')}"


def is_open(key: str) -> bool:
    try:
        _signer().unsign(key, max_age=VALID_FOR)
    except signing.BadSignature:
        return False
    return not administrators().exists()


@transaction.atomic
def create_administrator(key: str, given: PersonRecord) -> User:
    take_turn()
    if not is_open(key):
        raise Http404
    return save_person(None, given)
