from django.urls import path

from bulletin.webhooks import views

app_name = "webhooks"
urlpatterns = [
    path("", views.receivers, name="list"),
    path("<int:receiver_id>/", views.deliveries, name="deliveries"),
    path("<int:receiver_id>/edit/", views.edit, name="edit"),
    path("<int:receiver_id>/secret/", views.rotate_secret, name="rotate-secret"),
    path("<int:receiver_id>/pause/", views.pause, name="pause"),
    path("<int:receiver_id>/resume/", views.resume, name="resume"),
    path("<int:receiver_id>/test/", views.send_test, name="test"),
    path("<int:receiver_id>/retry/", views.retry, name="retry"),
    path("<int:receiver_id>/remove/", views.remove, name="remove"),
    path("deliveries/<int:delivery_id>/", views.delivery, name="delivery"),
    path("deliveries/<int:delivery_id>/skip/", views.skip, name="skip"),
]
