from django.urls import path

from bulletin.accounts import administration, views
from bulletin.accounts.oidc import views as oidc

app_name = "accounts"
urlpatterns = [
    path("sign-in/", views.SignIn.as_view(), name="sign-in"),
    path("sign-out/", views.SignOut.as_view(), name="sign-out"),
    path("oidc/", oidc.start, name="oidc"),
    path("oidc/callback/", oidc.callback, name="oidc-callback"),
    path("password/", views.own_password, name="password"),
    path("people/", administration.users, name="users"),
    path("people/new/", administration.person, name="new-person"),
    path("people/<int:person_id>/", administration.person, name="person"),
    path("yards/", administration.yards, name="yards"),
    path("yards/<int:yard_id>/", administration.yard, name="yard"),
    path("yards/<int:yard_id>/delete/", administration.delete_yard, name="delete-yard"),
    path("tokens/", administration.tokens, name="tokens"),
    path("tokens/<int:token_id>/revoke/", administration.revoke_token, name="revoke-token"),
    path("sign-ins/", administration.sign_ins, name="sign-ins"),
]
