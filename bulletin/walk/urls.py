from django.urls import path

from bulletin.walk.views import app, data

app_name = "walk"
urlpatterns = [
    # A service worker controls only the addresses under its own.
    path("service-worker.js", app.service_worker, name="service-worker"),
    path("manifest.webmanifest", app.manifest, name="manifest"),
    path("walk/worker.js", app.worker, name="worker"),
    path("walk/engine.zip", app.engine, name="engine"),
    path("walk/runtime/<slug:version>/<str:name>", app.runtime_file, name="runtime"),
    path("walk/board/", data.board, name="board"),
    path("walk/stock/", data.stock, name="stock"),
    path("walk/trains/<int:train_id>/", data.train, name="train"),
    path("walk/trains/<int:train_id>/changes/", data.changes, name="changes"),
    path("walk/<slug:language>/", app.app, name="app"),
]
