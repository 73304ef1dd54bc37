import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "bulletin.settings")
application = get_wsgi_application()

from bulletin.timetables import alarms  # noqa: E402

alarms.watch_from_the_web()
