from django.contrib.auth.decorators import login_not_required
from django.urls import include, path
from django.views.i18n import set_language

from bulletin import health
from bulletin.api import problems

handler400, handler404, handler500 = problems.bad_request, problems.not_found, problems.server_error

urlpatterns = [
    path("healthz", health.healthz, name="healthz"),
    path("readyz", health.readyz, name="readyz"),
    path("language/", login_not_required(set_language), name="set-language"),
    path("api/v1/", include("bulletin.api.urls")),
    path("", include("bulletin.trains.urls")),
    path("", include("bulletin.issued.urls")),
    path("accounts/", include("bulletin.accounts.urls")),
    path("journal/", include("bulletin.journal.urls")),
    path("register/", include("bulletin.register.urls")),
    path("lines/", include("bulletin.lines.urls")),
    path("rulebooks/", include("bulletin.books.urls")),
    path("timetable/", include("bulletin.timetables.urls")),
    path("files/", include("bulletin.exchange.urls")),
    path("bench/", include("bulletin.bench.urls")),
]
