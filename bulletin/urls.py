from django.contrib.auth.decorators import login_not_required
from django.urls import URLPattern, URLResolver, include, path
from django.views.i18n import set_language

from bulletin.accounts import urls as accounts
from bulletin.api import problems
from bulletin.exchange.pasting.view import paste
from bulletin.site import health, metrics
from bulletin.site.first_start import first_administrator
from bulletin.trains import urls as trains

handler400, handler404, handler500 = problems.bad_request, problems.not_found, problems.server_error

# Two views stand on a higher floor than the part whose address they have, so they join it here.
of_trains: list[URLPattern | URLResolver] = [
    *trains.urlpatterns,
    path("trains/<int:train_id>/paste/", paste, name="paste"),
]
of_accounts = [*accounts.urlpatterns, path("first-start/", first_administrator, name="first-start")]

urlpatterns = [
    path("healthz", health.healthz, name="healthz"),
    path("readyz", health.readyz, name="readyz"),
    path("metrics", metrics.metrics, name="metrics"),
    path("language/", login_not_required(set_language), name="set-language"),
    path("api/v1/", include("bulletin.site.rest_routes")),
    path("", include((of_trains, trains.app_name))),
    path("", include("bulletin.issued.urls")),
    path("", include("bulletin.walk.urls")),
    path("accounts/", include((of_accounts, accounts.app_name))),
    path("journal/", include("bulletin.journal.urls")),
    path("register/", include("bulletin.register.urls")),
    path("lines/", include("bulletin.lines.urls")),
    path("rulebooks/", include("bulletin.books.urls")),
    path("timetable/", include("bulletin.timetables.urls")),
    path("webhooks/", include("bulletin.webhooks.urls")),
    path("files/", include("bulletin.exchange.urls")),
    path("bench/", include("bulletin.bench.urls")),
]
