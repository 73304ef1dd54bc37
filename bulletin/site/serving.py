"""The start of a process that no `bulletin` command opened: gunicorn's, or Celery's own."""

import logging
import sys
from contextlib import suppress

from django.conf import settings
from django.db import DatabaseError, OperationalError, connection
from django.db.backends.signals import connection_created
from django.utils import translation

from bulletin.site import environment
from bulletin.site.connecting import connect, keep_private
from bulletin.site.upgrading import awaits_upgrade
from vehicles.reading.faults import InputError

# After any other status, gunicorn would start the worker again, without end.
FAILED_TO_BOOT = 3

_log = logging.getLogger(__name__)


def stop_on_later_database() -> None:
    """A database that is down doesn't stop the start. It is looked at when it first answers."""
    with translation.override(environment.system_language()):
        try:
            if _can_connect() and awaits_upgrade():
                _log.warning("The database is not up to date. Run `bulletin migrate`.")
        except InputError as error:
            # Celery's scheduler has already replaced `sys.stderr`, and would lose this.
            print(error, file=sys.__stderr__, flush=True)
            sys.exit(FAILED_TO_BOOT)
        finally:
            # The processes that are forked from this one must not share its connection.
            connection.close()


def _can_connect() -> bool:
    with suppress(InputError):
        connect()
        return True
    refuse_later_database_on_connection()
    return False


def refuse_later_database_on_connection() -> None:
    connection_created.connect(_look_at_database)


def _look_at_database(**_: object) -> None:
    keep_private()
    try:
        awaits_upgrade()
    except (InputError, DatabaseError) as error:
        connection.close()
        _log.error("%s", error)
        raise OperationalError(str(error)) from None
    connection_created.disconnect(_look_at_database)


def warn_of_no_public_address() -> None:
    if not settings.PUBLIC_URL:
        _log.warning("BULLETIN_PUBLIC_URL is not set, so the QR codes of bulletins will open on this machine alone.")
