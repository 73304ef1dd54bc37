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
    from django.utils import translation

    from bulletin.site.connecting import connect
    from bulletin.site.upgrading import awaits_upgrade, upgrade_lock

    environment.data_dir().mkdir(mode=0o700, parents=True, exist_ok=True)
    django.setup()
    translation.activate(language)
    connect()
    # Asked in any case, since it refuses a later release's database.
    if awaits_upgrade() and migrate:
        from django.core.management import call_command

        with upgrade_lock():
            # Another process may have done it while this one waited.
            if awaits_upgrade():
                call_command("migrate", verbosity=0, skip_checks=True)
