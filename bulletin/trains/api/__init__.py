"""A yard's trains by REST. A train's ETag is its revision."""

from django.urls import path

from bulletin.trains.api import figures, legs, running, trains

urlpatterns = [
    path("trains/", trains.Trains.as_view(), name="trains"),
    path("trains/<int:train_id>/", trains.OneTrain.as_view(), name="train"),
    path("trains/<int:train_id>/undo/", trains.Undo.as_view(), name="undo"),
    path("trains/<int:train_id>/departure/", running.Departure.as_view(), name="departure"),
    path("trains/<int:train_id>/arrival/", running.Arrival.as_view(), name="arrival"),
    path("trains/<int:train_id>/brake-tests/<int:test_id>/voiding/", running.TestVoiding.as_view(), name="voiding"),
    path("trains/<int:train_id>/incidents/", trains.Incidents.as_view(), name="incidents"),
    path("trains/<int:train_id>/legs/<int:leg>/", legs.OneLeg.as_view(), name="leg"),
    path("trains/<int:train_id>/legs/<int:leg>/remedies/", legs.Remedies.as_view(), name="remedies"),
    path("trains/<int:train_id>/legs/<int:leg>/settings/", legs.Settings.as_view(), name="settings"),
    path("trains/<int:train_id>/legs/<int:leg>/figures/", figures.Figures.as_view(), name="figures"),
    path("trains/<int:train_id>/legs/<int:leg>/brake-tests/", legs.BrakeTests.as_view(), name="brake-tests"),
    path("trains/<int:train_id>/legs/<int:leg>/holding/", legs.Holding.as_view(), name="holding"),
]
