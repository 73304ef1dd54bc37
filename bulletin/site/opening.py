"""Opening the site from a command. Django is imported only then, since some commands need none."""

from bulletin.site import environment
from vehicles.i18n import Message
from vehicles.reading.faults import refusal


def require_database() -> None:
    """For a command that would otherwise succeed on a new, empty one."""
    if not environment.has_database():
        message = Message("There is no database here. Set BULLETIN_DATA_DIR or DATABASE_URL.")
        raise refusal(message, str(environment.data_dir()))


def open_site(language: str, *, migrate: bool = True) -> None:
    """Start Django, and bring the database up to date. Import models only after this."""
    import django
    from django.core.management import call_command
    from django.db import OperationalError, connection
    from django.db.migrations.executor import MigrationExecutor
    from django.utils import translation

    environment.data_dir().mkdir(mode=0o700, parents=True, exist_ok=True)
    django.setup()
    translation.activate(language)
    try:
        executor = MigrationExecutor(connection)
    except OperationalError as error:
        raise refusal(Message("The database can't be reached: {cause}", cause=str(error).strip())) from None
    if migrate and executor.migration_plan(executor.loader.graph.leaf_nodes()):
        call_command("migrate", verbosity=0, skip_checks=True)
