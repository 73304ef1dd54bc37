from django.contrib.auth.views import LogoutView
from django.urls import path

from bulletin.accounts import administration, views

app_name = "accounts"
urlpatterns = [
    path("sign-in/", views.SignIn.as_view(), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("password/", views.own_password, name="password"),
    path("people/", administration.users, name="users"),
    path("people/new/", administration.person, name="new-person"),
    path("people/<int:person_id>/", administration.person, name="person"),
    path("yards/", administration.yards, name="yards"),
    path("yards/<int:yard_id>/", administration.yard, name="yard"),
    path("yards/<int:yard_id>/delete/", administration.delete_yard, name="delete-yard"),
    path("tokens/", administration.tokens, name="tokens"),
    path("tokens/<int:token_id>/revoke/", administration.revoke_token, name="revoke-token"),
]
