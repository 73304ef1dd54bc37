from django.urls import path

from bulletin.bench import views

app_name = "bench"
urlpatterns = [
    path("", views.index, name="index"),
    path("ratings/", views.ratings, name="ratings"),
    path("ratings/<int:pk>/report/", views.rating_report, name="report"),
    path("<slug:name>/", views.calculate, name="calculation"),
    path("<slug:name>/inscription/", views.inscribe, name="inscribe"),
]
