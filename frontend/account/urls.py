from django.contrib.auth.views import LogoutView
from django.urls import path

from frontend.account import views

app_name = "account"
urlpatterns = [
    path("", views.index, name="index"),
    path("sign-in/", views.SignIn.as_view(), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("password/", views.ChangePassword.as_view(), name="password"),
    path("reset/", views.AskForReset.as_view(), name="reset"),
    path("reset/<uidb64>/<token>/", views.Reset.as_view(), name="reset-confirm"),
]
