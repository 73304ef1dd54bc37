from django.urls import URLPattern

app_name = "trains"
urlpatterns: list[URLPattern] = []
