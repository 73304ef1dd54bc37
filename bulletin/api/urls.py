from django.urls import include, path, re_path

from bulletin.api.checks import Checks
from bulletin.api.problems import unknown_address

APPS = ("register", "lines", "books", "trains", "issued", "exchange", "timetables", "bench")

app_name = "api"
urlpatterns = [
    path("checks/", Checks.as_view(), name="checks"),
    *(path("", include(f"bulletin.{app}.api")) for app in APPS),
    re_path(r"", unknown_address),
]
