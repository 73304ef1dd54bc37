from django.urls import path
from django.views.generic import TemplateView

app_name = "trains"
urlpatterns = [
    path("", TemplateView.as_view(template_name="base.html"), name="board"),
    path("trains/<int:train_id>/", TemplateView.as_view(template_name="base.html"), name="composer"),
]
