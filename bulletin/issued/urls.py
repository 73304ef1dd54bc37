from django.urls import path

from bulletin.issued import driver_views, views

app_name = "issued"
urlpatterns = [
    path("bulletins/", views.bulletin_list, name="list"),
    path("bulletins/<int:pk>/", views.detail, name="detail"),
    path("bulletins/<int:pk>/pdf/", views.pdf, name="pdf"),
    path("bulletins/<int:pk>/withdraw/", views.withdraw, name="withdraw"),
    path("bulletins/draft/<int:train_id>/<int:leg_number>/", views.draft, name="draft"),
    # Short, so that the QR code's squares stay large.
    path("b/<slug:code>", driver_views.public_state, name="state"),
    path("b/<slug:code>/accept/", driver_views.accept, name="accept"),
    path("b/<slug:code>/failed-brake/", driver_views.declare, name="failed-brake"),
]
