from django.urls import path

from bulletin.lines.views import networks, profiles, routes, sections

app_name = "lines"
urlpatterns = [
    path("", routes.listing, name="routes"),
    path("new-route/", routes.new, name="new-route"),
    path("routes/<code:code>/edit/", routes.edit, name="edit-route"),
    path("routes/<code:code>/remove/", routes.remove, name="remove-route"),
    path("routes/<code:code>/", routes.detail, name="route"),
    path("sections/", sections.listing, name="sections"),
    path("new-section/", sections.new, name="new-section"),
    path("sections/<code:code>/edit/", sections.edit, name="edit-section"),
    path("sections/<code:code>/remove/", sections.remove, name="remove-section"),
    path("sections/<code:code>/limits/", sections.add_limit, name="add-limit"),
    path("sections/<code:code>/profile/", profiles.for_section, name="import-profile"),
    path("sections/<code:code>/profile.xlsx", profiles.download, name="download-profile"),
    path("sections/<code:code>/remove-profile/", profiles.remove, name="remove-profile"),
    path("sections/<code:code>/", sections.detail, name="section"),
    path("networks/", networks.listing, name="networks"),
    path("new-network/", networks.new, name="new-network"),
    path("networks/<code:code>/edit/", networks.edit, name="edit-network"),
    path("networks/<code:code>/remove/", networks.remove, name="remove-network"),
    path("limits/", sections.limits, name="limits"),
    path("limits/<int:pk>/remove/", sections.remove_limit, name="remove-limit"),
    path("new-line/", profiles.new_line, name="new-line"),
]
