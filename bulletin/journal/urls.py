from django.urls import path

from bulletin.journal import views

app_name = "journal"
urlpatterns = [path("", views.entries, name="list")]
