"""Lines by REST."""

from django.urls import path

from bulletin.lines.api import networks, profiles, routes, sections
from bulletin.lines.changes import ROUTES, SECTIONS
from bulletin.lines.networks import NETWORKS
from bulletin.records.resources import History

urlpatterns = [
    path("networks/", networks.Networks.as_view(), name="networks"),
    path("networks/<code:code>/history/", History.as_view(kind=NETWORKS.kind), name="network-history"),
    path("networks/<code:code>/", networks.OneNetwork.as_view(), name="network"),
    path("sections/", sections.Sections.as_view(), name="sections"),
    path("sections/<code:code>/history/", History.as_view(kind=SECTIONS.kind), name="section-history"),
    path("sections/<code:code>/profile/", profiles.SectionProfile.as_view(), name="section-profile"),
    path("sections/<code:code>/", sections.OneSection.as_view(), name="section"),
    path("limits/", sections.Limits.as_view(), name="limits"),
    path("limits/<int:id>/", sections.OneLimit.as_view(), name="limit"),
    path("routes/", routes.Routes.as_view(), name="routes"),
    path("routes/<code:code>/history/", History.as_view(kind=ROUTES.kind), name="route-history"),
    path("routes/<code:code>/sections/", routes.Travelled.as_view(), name="route-sections"),
    path("routes/<code:code>/", routes.OneRoute.as_view(), name="route"),
    path("ways/", routes.Ways.as_view(), name="ways"),
    path("lines/", profiles.Lines.as_view(), name="lines"),
]
