from django.urls import URLPattern, URLResolver, include, path

from bulletin.trains.views import board, composer, dialogs, entry, line, running, several, sheets

of_a_train = [
    path("", composer.composer, name="composer"),
    path("poll/", composer.poll, name="poll"),
    path("advice/", composer.advice, name="advice"),
    path("physics/", composer.physics, name="physics"),
    path("suggestions/", entry.suggestions, name="suggestions"),
    path("add/", entry.add, name="add"),
    path("act/", composer.act, name="act"),
    path("decide/", composer.decide, name="decide"),
    path("heading/", dialogs.heading, name="heading"),
    path("vehicles/<int:vehicle_id>/", dialogs.vehicle, name="vehicle"),
    path("figures/", several.figures, name="figures"),
    path("selection/", several.selection, name="selection"),
    path("brake-test/", dialogs.brake_test, name="brake-test"),
    path("brake-tests/<int:test_id>/void/", dialogs.voiding, name="void-test"),
    path("running/", running.say, name="running"),
    path("left/", running.left_earlier, name="left"),
    path("issue/", dialogs.issuing, name="issue"),
    path("settings/", sheets.settings, name="settings"),
    path("log/", sheets.log, name="log"),
    path("line/", line.line, name="line"),
    path("line/incidents/", line.declare, name="declare"),
    path("delete/", board.delete, name="delete"),
]

app_name = "trains"
urlpatterns: list[URLPattern | URLResolver] = [
    path("", board.board, name="board"),
    path("trains/new/", board.new, name="new"),
    path("trains/<int:train_id>/", include(of_a_train)),
]
