from django.urls import include, path, re_path

from bulletin.api.checks import Checks
from bulletin.api.problems import unknown_address
from bulletin.api.reference import Schema, docs

APPS = ("accounts", "register", "lines", "books", "trains", "issued", "exchange", "timetables", "bench", "journal")

app_name = "api"
urlpatterns = [
    path("checks/", Checks.as_view(), name="checks"),
    path("schema/", Schema.as_view(), name="schema"),
    path("docs/", docs, name="docs"),
    *(path("", include(f"bulletin.{app}.api")) for app in APPS),
    re_path(r"", unknown_address),
]
