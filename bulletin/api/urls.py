from django.urls import include, path

from bulletin.api.checks import Checks

APPS = ("register", "lines", "books", "trains", "issued", "exchange", "timetables", "bench")

app_name = "api"
urlpatterns = [
    path("checks/", Checks.as_view(), name="checks"),
    *(path("", include(f"bulletin.{app}.api")) for app in APPS),
]
