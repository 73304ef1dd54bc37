from django.urls import URLPattern

app_name = "issued"
urlpatterns: list[URLPattern] = []
