from django.urls import path

from bulletin.timetables.views import editing, plans, replacing, reports, runs

app_name = "timetables"
urlpatterns = [
    path("", reports.latest, name="report"),
    path("day/", plans.of_day, name="day"),
    path("day/start/", plans.start, name="start-train"),
    path("plans/", plans.plans, name="plans"),
    path("plans/<int:plan_id>/", plans.plan, name="plan"),
    path("plans/replace/", replacing.replace, name="replace-vehicle"),
    path("plans/<int:plan_id>/edit/", editing.edit, name="edit-plan"),
    path("plans/<int:plan_id>/remedy/", editing.apply_remedy, name="remedy-plan"),
    path("plans/<int:plan_id>/delete/", plans.delete, name="delete-plan"),
    path("runs/", runs.history, name="runs"),
    path("runs/start/", runs.start, name="start-run"),
    path("runs/<int:run_id>/", reports.of_run, name="run"),
    path("runs/<int:run_id>/progress/", runs.progress, name="progress"),
    path("runs/<int:run_id>/news/", reports.news, name="news"),
    path("runs/<int:run_id>/cancel/", runs.cancel, name="cancel-run"),
    path("runs/<int:run_id>/causes/", reports.all_causes, name="causes"),
    path("runs/<int:run_id>/clashes/", reports.clashes, name="clashes"),
    path("runs/<int:run_id>/results.csv", reports.export, {"format": "csv"}, name="csv"),
    path("runs/<int:run_id>/results.xlsx", reports.export, {"format": "xlsx"}, name="xlsx"),
    path("results/<int:result_id>/", reports.result, name="result"),
]
