from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LogoutView
from django.urls import path

from frontend.account import addresses, colleagues, factors, sso, views

app_name = "account"
urlpatterns = [
    path("", views.index, name="index"),
    path("sign-in/", views.SignIn.as_view(), name="sign-in"),
    path("sign-out/", login_not_required(LogoutView.as_view()), name="sign-out"),
    path("password/", views.ChangePassword.as_view(), name="password"),
    path("reset/", views.AskForReset.as_view(), name="reset"),
    path("reset/<uidb64>/<token>/", views.Reset.as_view(), name="reset-confirm"),
    path("held/", factors.held, name="held"),
    path("verify/", factors.verify, name="verify"),
    path("factors/", factors.index, name="factors"),
    path("factors/app/", factors.add_app, name="add-app"),
    path("factors/passkey/", factors.add_passkey, name="add-passkey"),
    path("factors/codes/", factors.renew_codes, name="recovery-codes"),
    path("factors/<int:factor_id>/remove/", factors.remove, name="remove-factor"),
    path("email/", addresses.change, name="email"),
    path("email/confirm/", addresses.confirm, name="confirm-email"),
    path("sso/", sso.start, name="sso"),
    path("sso/connect/", sso.connect, name="sso-connect"),
    path("sso/disconnect/", sso.disconnect, name="sso-disconnect"),
    path("sso/callback/", sso.callback, name="sso-callback"),
    path("join/", colleagues.join, name="join"),
    path("colleagues/", colleagues.index, name="colleagues"),
    path("colleagues/<int:user_id>/rights/", colleagues.set_rights, name="colleague-rights"),
    path("colleagues/<int:user_id>/invite/", colleagues.invite_again, name="colleague-invite"),
    path("colleagues/<int:user_id>/let-in/", colleagues.let_in, name="colleague-let-in"),
    path("colleagues/<int:user_id>/remove/", colleagues.remove, name="colleague-remove"),
]
