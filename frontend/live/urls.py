from django.urls import path

from frontend.live import views

app_name = "live"
urlpatterns = [
    path("", views.index, name="index"),
    path("pulse/", views.pulse, name="pulse"),
    path("picture/", views.picture, name="picture"),
    path("land/", views.land, name="land"),
]
