import os

from django.core.wsgi import get_wsgi_application

from bulletin.site import serving
from bulletin.web.chunked import measuring_forms

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "bulletin.settings")
application = measuring_forms(get_wsgi_application())

# Any other program that imports this module may not be ready for a connection, or for an exit.
if os.environ.get("SERVER_SOFTWARE", "").startswith("gunicorn"):
    serving.stop_on_later_database()
    serving.warn_of_no_public_address()
else:
    serving.refuse_later_database_on_connection()

from bulletin.timetables import alarms  # noqa: E402

alarms.watch_from_the_web()
