from django.urls import path

from bulletin.register.views import registering, types, vehicles

app_name = "register"
urlpatterns = [
    path("", vehicles.listing, name="vehicles"),
    path("new/", registering.new_vehicle, name="new-vehicle"),
    path("vehicles/<code:key>/edit/", vehicles.edit, name="edit-vehicle"),
    path("vehicles/<code:key>/remove/", vehicles.remove, name="remove-vehicle"),
    path("vehicles/<code:key>/defects/", vehicles.record_defect, name="record-defect"),
    path("vehicles/<code:key>/", vehicles.detail, name="vehicle"),
    path("defects/", vehicles.listing, {"defective": True}, name="defects"),
    path("defects/<int:pk>/clear/", vehicles.clear_defect, name="clear-defect"),
    path("types/", types.listing, name="types"),
    path("new-type/", types.new, name="new-type"),
    path("types/<code:code>/edit/", types.edit, name="edit-type"),
    path("types/<code:code>/remove/", types.remove, name="remove-type"),
    path("types/<code:code>/", types.detail, name="type"),
]
